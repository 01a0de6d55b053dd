// The frame of the dashboard: which page is shown, who is looking, and the loop that keeps it up to date.
// A page is { title, crumbs, load(), view() }, and is shown only once it has loaded.

import { call, hasKey, setKey } from "./api.js";
import { batteryPage } from "./battery-page.js";
import { h, render } from "./dom.js";
import { fleetPage } from "./fleet-page.js";
import { fleetsPage } from "./fleets-page.js";
import { duration } from "./format.js";
import { message } from "./parts.js";

const periodMs = 1000;
const retryMs = 3000;
const overdueMs = 10_000;
const main = document.getElementById("page");
const app = { role: null, isBusy: false, refresh, show, act, confirm };
let page, loadedAt, problem, refusal, timer;
let round = 0;

function pageAt(hash) {
  const [path, query] = hash.replace(/^#\/?/, "").split("?");
  try {
    const [first, fleet, second, id] = path.split("/").map(decodeURIComponent);
    if (first === "fleets" && fleet) return second === "batteries" && id ? batteryPage(app, fleet, id) : fleetPage(app, fleet, new URLSearchParams(query));
  } catch (fault) {
    if (!(fault instanceof URIError)) throw fault;
  }

  return fleetsPage(path === "");
}

function navigate() {
  [page, loadedAt, problem, refusal] = [pageAt(location.hash), null, null, null];
  render(main);
  show();
  refresh();
}

async function refresh() {
  const [own, startedAt] = [++round, performance.now()];
  let failure = null;
  clearTimeout(timer);
  try {
    app.role ??= (await call("GET", ["access"])).role;
    if (app.role !== "nobody") await page.load(() => own === round);
  } catch (fault) {
    failure = fault;
  }

  if (own !== round) return;
  problem = failure;
  if (failure?.status === 401) app.role = "nobody";
  if (!failure && app.role !== "nobody") loadedAt = Date.now();

  // A slow server is asked less often, so that open dashboards cannot be what keeps it busy.
  if (app.role !== "nobody" && !document.hidden) timer = setTimeout(refresh, Math.max(failure ? retryMs : periodMs, 3 * Math.min(performance.now() - startedAt, retryMs)));
  show();
}

async function act(method, path) {
  [app.isBusy, refusal] = [true, null];
  show();
  try {
    await call(method, ["fleets", ...path]);
  } catch (fault) {
    refusal = fault.status ? fault.message : "The server did not answer, so this may or may not have taken effect.";
  }

  await refresh();
  app.isBusy = false;
  show();
}

function confirm(question, effect, label) {
  const dialog = document.getElementById("confirm");
  Object.entries({ h2: question, p: effect, ".primary": label }).forEach(([part, text]) => render(dialog.querySelector(part), text));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise(resolve => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}

function useKey(key) {
  setKey(key);
  app.role = null;
  navigate();
}

function signIn() {
  const submit = event => {
    event.preventDefault();
    useKey(event.target.elements.key.value.trim());
  };
  return message("sign-in", "This server needs an API key",
    h("p", {}, "A read-only key shows everything. An operator's key can also pause and resume."),
    h("form", { onsubmit: submit },
      h("input", { name: "key", type: "password", "aria-label": "API key", placeholder: "API key", required: true, pattern: "\\s*[!-~]+\\s*", autocomplete: "current-password", draw: input => document.activeElement.form || input.focus() }),
      h("button.primary", {}, "Sign in")),
    hasKey() && h("p.loss", { role: "alert" }, "The server does not know that key."));
}

function content(isOutdated) {
  if (app.role === "nobody") return signIn();
  if (problem?.status === 404) return message("missing", "Not found", h("p", {}, problem.message), h("a", { href: "#/fleets" }, "See all fleets"));
  if (!loadedAt && problem) return message("failed", "This page cannot be loaded", h("p", {}, problem.message), h("p", {}, "Trying again…"));
  if (!loadedAt) return h("p.loading", { role: "status" }, "Loading…");
  return [
    isOutdated && h("p.notice.bad", { id: "outdated" }, h("strong", { role: "alert" }, problem?.message ?? "The server is slow to answer."), ` These figures are ${duration((Date.now() - loadedAt) / 1000)} old. Trying again…`),
    refusal && h("p.notice.bad", { id: "refusal", role: "alert" }, refusal, " ", h("button.link", { onclick: () => { refusal = null; show(); } }, "Dismiss")),
    h("div", { id: "view", class: isOutdated ? "outdated" : null }, page.view()),
  ];
}

function show() {
  const isOutdated = Boolean(problem) || (Boolean(loadedAt) && Date.now() - loadedAt > overdueMs);
  const [tone, word] = app.role === "nobody" || problem?.status === 404 ? [] : isOutdated ? ["bad", "Not updating"] : loadedAt ? ["good", "Live"] : ["", "Connecting"];
  const isDark = document.documentElement.dataset.theme === "dark";
  document.title = page.title;
  document.body.classList.toggle("keyed", hasKey() || app.role === "nobody");
  render(document.getElementById("bar"), h("div", {},
    h("nav", { "aria-label": "Breadcrumb" },
      h("a.brand", { href: "#/fleets" }, h("img", { src: "assets/icon.svg", alt: "", width: 24, height: 24 }), "Fleet"),
      page.crumbs.map(([text, href]) => h("a", { href }, text))),
    word && h("span.pulse", { id: "pulse", class: tone, role: "status" }, word),
    hasKey() && app.role !== "nobody" && h("button", { id: "sign-out", onclick: () => useKey(null) }, app.role === "reader" ? "Read-only: sign out" : "Sign out"),
    h("button", { id: "theme", "aria-label": `Switch to the ${isDark ? "light" : "dark"} theme`, onclick: () => { toggleTheme(); show(); } }, isDark ? "Light" : "Dark")));
  render(main, content(isOutdated));
}

addEventListener("hashchange", () => {
  navigate();
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
});
document.addEventListener("visibilitychange", () => document.hidden || refresh());
document.addEventListener("keydown", event => {
  if (event.key === "/" && !event.target.matches("input, select") && document.getElementById("search")) {
    event.preventDefault();
    document.getElementById("search").focus();
  }
});

// A request that hangs brings no update, so the page must notice by itself that it has grown old.
setInterval(() => !document.hidden && loadedAt && Date.now() - loadedAt > overdueMs && show(), periodMs);
navigate();

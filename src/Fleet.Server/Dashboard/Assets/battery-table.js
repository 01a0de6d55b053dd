// A fleet's batteries. The server sorts, filters and pages them, and the address keeps the choices, so Back returns to them.

import { get } from "./api.js";
import { h } from "./dom.js";
import { capital, fixed, percent } from "./format.js";
import { batteryLink, fleetLink, flow, meter, pill, profit, table } from "./parts.js";

const pageSize = 20;
const typingPauseMs = 200;
const states = ["active", "paused", "retired"];
const sorts = { id: "Battery", power: "Power", soc: "Charge", gamma: "γ", cumulativeRisk: "Risk", profit: "Profit" };
const sortKeys = Object.keys(sorts).flatMap(key => [key, `-${key}`]);

export function batteryTable(app, fleetName, query) {
  const given = (name, allowed) => (allowed && !allowed.includes(query.get(name)) ? "" : query.get(name) ?? "");
  const chosen = { search: given("search"), zone: given("zone"), group: given("group"), state: given("state", states), sort: given("sort", sortKeys) };
  let offset = /^\d{1,9}$/.test(given("offset")) ? Number(given("offset")) : 0;
  let page, typing;

  function choose(changes, newOffset = 0, delayMs = 0) {
    Object.assign(chosen, changes);
    offset = newOffset;
    const kept = new URLSearchParams(Object.entries({ ...chosen, offset }).filter(([, value]) => value));
    history.replaceState(null, "", `${fleetLink(fleetName)}${kept.size ? "?" : ""}${kept}`);
    clearTimeout(typing);
    typing = setTimeout(app.refresh, delayMs);
  }

  const select = (name, blank, values, label = value => value) => (values.length > 1 || chosen[name] !== "") && h(
    "select", { name, "aria-label": capital(name), onchange: event => choose({ [name]: event.target.value }) },
    ["", ...new Set([...values, chosen[name]].filter(Boolean))].map(value => h("option", { value, selected: value === chosen[name] }, value ? label(value) : blank)));

  // Figures sort from the largest first, and names from the first.
  function sortable(key, cell) {
    const direction = chosen.sort === key ? "ascending" : chosen.sort === `-${key}` ? "descending" : null;
    const next = direction === "descending" || (key === "id" && !direction) ? key : `-${key}`;
    return { title: sorts[key], cell, isNumber: key !== "id", head: { "aria-sort": direction }, content: h("button.sort", { id: `sort-${key}`, onclick: () => choose({ sort: next }) }, sorts[key]) };
  }

  const columns = () => [
    sortable("id", battery => [h("a", { href: batteryLink(fleetName, battery.id), title: battery.id }, battery.id), battery.isWatched && h("small.tag", {}, "watched")]),
    { title: "Zone", cell: battery => battery.zone },
    { title: "Strategy", cell: battery => battery.strategy },
    { title: "State", cell: battery => pill(battery.state === "active" && battery.gamma !== null && battery.gamma <= 0 ? "idled" : battery.state) },
    sortable("power", flow),
    sortable("soc", battery => [meter(battery.soc), h("span.share", {}, percent(battery.soc))]),
    sortable("gamma", battery => fixed(battery.gamma, 3)),
    sortable("cumulativeRisk", battery => fixed(battery.cumulativeRisk, 3)),
    sortable("profit", battery => profit(battery.profit, battery.currency)),
  ];

  const step = (id, label, to) => {
    const isAllowed = to >= 0 && to < page.total;
    return h("button", { id, "aria-disabled": isAllowed ? null : "true", onclick: () => isAllowed && choose({}, to) }, label);
  };

  return {
    async load(isWanted) {
      const found = await get([fleetName, "batteries"], { ...chosen, search: chosen.search.trim(), offset, limit: pageSize });
      if (!isWanted()) return;
      page = found;
      if (offset > 0 && offset >= page.total) choose({});
    },
    view: (fleet, groups) => h("section", { id: "batteries" },
      h("div.title", {}, h("h2", {}, "Batteries"), h("div.controls", { role: "search" },
        h("input", { id: "search", type: "search", placeholder: "Search ids  ( / )", "aria-label": "Search battery ids", maxlength: 200, value: chosen.search, oninput: event => choose({ search: event.target.value }, 0, typingPauseMs) }),
        select("zone", "All zones", fleet.zones.map(zone => zone.name)),
        select("group", "All groups", [...new Set(groups.map(group => group.name).filter(name => name !== "(other)"))]),
        select("state", "In service", states, capital),
        select("sort", "Unsorted", sortKeys, key => `${sorts[key.replace("-", "")]}, ${key.startsWith("-") ? "falling" : "rising"}`))),
      page.total === 0 ? h("p.blank", { id: "no-match", role: "status" }, "No battery matches.") : table("Batteries", columns(), page.items),
      page.total > 0 && h("div.pager", {},
        h("span", { id: "shown", role: "status" }, `${fixed(page.offset + 1, 0)} to ${fixed(page.offset + page.items.length, 0)} of ${fixed(page.total, 0)}`),
        step("previous", "Previous", page.offset > 0 ? Math.max(0, page.offset - pageSize) : -1),
        step("next", "Next", page.offset + pageSize))),
  };
}

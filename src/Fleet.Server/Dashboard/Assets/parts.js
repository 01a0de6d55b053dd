// The pieces that pages share.

import { h } from "./dom.js";
import { amount, capital, cash, none } from "./format.js";

const tones = { running: "good", active: "good", failing: "bad", stale: "bad", detached: "warn", paused: "warn", idled: "warn" };

export const fleetLink = name => `#/fleets/${encodeURIComponent(name)}`;

export const batteryLink = (fleet, id) => `${fleetLink(fleet)}/batteries/${encodeURIComponent(id)}`;

export const pill = state => h("span.pill", { class: tones[state] }, capital(state));

export const profit = (value, currency) => [h("span", { class: value < -0.005 ? "loss" : null }, cash(value)), currency && [" ", h("small", {}, currency)]];

export const tile = (id, title, figure, ...details) => h("div", { id }, h("dt", {}, title), h("dd.figure", {}, figure), h("dd", {}, details));

export const withUnit = (text, unit) => [text, " ", h("small", {}, unit)];

export const meter = share => h("span.meter", { "aria-hidden": "true" }, h("i", { style: `width: ${100 * Math.min(1, Math.max(0, share || 0))}%` }));

export const facts = (...pairs) => h("dl.facts", {}, pairs.map(([title, ...value]) => h("div", {}, h("dt", {}, title), h("dd", {}, value))));

export const heading = (title, badges, subtitle, ...actions) =>
  h("div.heading", {}, h("div", {}, h("div.title", {}, h("h1", {}, title), badges), h("p", {}, subtitle)), h("div.actions", {}, actions));

export const message = (id, title, ...lines) => h("section.message", { id }, h("h1", {}, title), lines);

// An arrow and a word say the direction, so that colour is never the only sign.
export function flow({ chargeMw, dischargeMw }) {
  const net = dischargeMw - chargeMw;
  return net === 0 ? h("span.muted", {}, "Idle") : h("span", { class: net > 0 ? "selling" : "buying" }, net > 0 ? "▲ " : "▼ ", amount(Math.abs(net)), " ", h("small", {}, net > 0 ? "MW out" : "MW in"));
}

// Each column is { title, cell } and may add isNumber, help, or the properties and content of its head.
export function table(label, columns, rows) {
  const classOf = column => (column.isNumber ? "number" : null);
  return h("div.scroll", {}, h("table", { "aria-label": label },
    h("thead", {}, h("tr", {}, columns.map(column => h("th", { scope: "col", class: classOf(column), title: column.help, ...column.head }, column.content ?? column.title)))),
    h("tbody", {}, rows.map(row => h("tr", {}, columns.map(column => h("td", { class: classOf(column), "data-title": column.title }, column.cell(row) ?? none)))))));
}

// Anything that needs an operator's key. It stays focusable while it may not be used, so that its title can say why.
export function command(app, id, label, onUse, properties = {}) {
  const isAllowed = app.role === "operator";
  return h("button", { id, type: "button", "aria-disabled": !isAllowed || app.isBusy ? "true" : null, onclick: () => isAllowed && !app.isBusy && onUse(), ...properties, ...(isAllowed ? {} : { title: "This needs an operator's key." }) }, label);
}

// The question is asked first where many batteries would stop or start trading.
export function pauseButton(app, id, path, noun, isPaused, subject) {
  const verb = isPaused ? "resume" : "pause";
  const label = `${capital(verb)} ${noun}`;
  const effect = isPaused ? "Its batteries trade again from the next interval, except those paused on their own." : "Its batteries idle and withdraw their bids until it is resumed.";
  return command(app, id, label, async () => (!subject || await app.confirm(`${capital(verb)} ${subject}?`, effect, label)) && app.act("POST", [...path, verb]), { class: isPaused ? "primary" : null });
}

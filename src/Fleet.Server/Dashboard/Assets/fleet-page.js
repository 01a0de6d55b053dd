// One fleet: its totals, zones, groups and batteries.

import { get } from "./api.js";
import { batteryTable } from "./battery-table.js";
import { h } from "./dom.js";
import { amount, batteryCount, count, fixed, percent } from "./format.js";
import { notices, troublesOf, verdict } from "./health.js";
import { fleetLink, flow, heading, meter, pauseButton, profit, table, tile, withUnit } from "./parts.js";
import { zoneCards } from "./zone-cards.js";

const total = (rows, name) => rows.reduce((sum, row) => sum + row[name], 0);

// The median, and beneath it the range that holds most of the group.
const spread = (values, format) => values && [format(values.p50), format(values.p10) !== format(values.p90) && h("small.range", {}, `${format(values.p10)} to ${format(values.p90)}`)];

const groupColumns = [
  { title: "Group", cell: group => group.name },
  { title: "Zone", cell: group => group.zone },
  { title: "Batteries", isNumber: true, cell: group => fixed(group.batteries, 0) },
  { title: "Idled", isNumber: true, help: "Batteries whose γ is at or below 0, which the controller keeps from trading", cell: group => h("span", { class: group.idled ? "loss" : "muted" }, fixed(group.idled, 0)) },
  { title: "Charge", isNumber: true, cell: group => spread(group.soc, percent) },
  { title: "γ", isNumber: true, help: "1 trusts the forecast fully; 0 stops trading", cell: group => spread(group.gamma, value => fixed(value, 3)) },
  { title: "Set half-width", isNumber: true, help: "The margin, per MWh, that a trade must clear", cell: group => spread(group.halfWidth, value => fixed(value, 2)) },
  { title: "Risk", isNumber: true, help: "The mean loss so far", cell: group => spread(group.cumulativeRisk, value => fixed(value, 3)) },
  { title: "Forecast error", isNumber: true, help: "How far the last price corrected the forecast, per MWh", cell: group => fixed(group.forecastError, 2) },
];

function tiles(fleet, groups) {
  const [paused, idled] = [total(fleet.zones, "pausedBatteries"), total(groups, "idled")];
  return h("dl.tiles", {},
    tile("profit", "Profit", Object.entries(fleet.profits).map(([currency, sum]) => h("div", {}, profit(sum, currency))),
      fleet.zones.some(zone => zone.hasSyntheticPrices) ? "So far, on synthetic prices" : "Since the fleet began"),
    tile("power", "Power now", flow(fleet), `${amount(fleet.chargeMw)} MW charging, ${amount(fleet.dischargeMw)} MW discharging`),
    tile("stored", "Stored energy", withUnit(amount(fleet.socMwh), `of ${amount(fleet.energyMwh)} MWh`), meter(fleet.socMwh / fleet.energyMwh), " ", percent(fleet.socMwh / fleet.energyMwh || 0)),
    tile("count", "Active batteries", withUnit(fixed(fleet.batteries - paused, 0), `of ${fixed(fleet.batteries, 0)}`), `${fixed(paused, 0)} paused, ${fixed(idled, 0)} idled by the controller`));
}

export function fleetPage(app, name, query) {
  const [zones, batteries] = [zoneCards(app, name), batteryTable(app, name, query)];
  let fleet, groups, troubles = [];
  return {
    get title() {
      return `${troubles.length ? `(${troubles.length}) ` : ""}${name} · Fleet`;
    },
    crumbs: [[name, fleetLink(name)]],
    async load(isWanted) {
      const found = await get([name]);
      const [ownGroups] = await Promise.all([get([name, "groups"]), batteries.load(isWanted), zones.load(found.zones)]);
      if (isWanted()) [fleet, groups, troubles] = [found, ownGroups, troublesOf(found, ownGroups)];
    },
    view: () => [
      heading(name, verdict(fleet, troubles), `${batteryCount(fleet.batteries)} in ${count(fleet.zones.length, "zone", "zones")}`, pauseButton(app, "pause-fleet", [name], "fleet", fleet.isPaused, name)),
      notices(troubles),
      tiles(fleet, groups),
      zones.view(fleet),
      groups.length > 0 && h("section", { id: "groups" }, h("h2", {}, "Groups"), h("p", {}, "The median battery, with the 10th to 90th percentile beneath it where they differ."), table("Groups", groupColumns, groups)),
      batteries.view(fleet, groups),
    ],
  };
}

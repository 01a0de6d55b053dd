// Every fleet of the server.

import { get } from "./api.js";
import { h } from "./dom.js";
import { amount, count, fixed } from "./format.js";
import { troublesOf, verdict } from "./health.js";
import { fleetLink, flow, heading, message, profit, table } from "./parts.js";

const columns = [
  { title: "Fleet", cell: ({ fleet }) => h("a", { href: fleetLink(fleet.name) }, fleet.name) },
  { title: "State", cell: ({ fleet, groups }) => h("span.pills", {}, verdict(fleet, troublesOf(fleet, groups))) },
  { title: "Zones", isNumber: true, cell: ({ fleet }) => fixed(fleet.zones.length, 0) },
  { title: "Batteries", isNumber: true, cell: ({ fleet }) => fixed(fleet.batteries, 0) },
  { title: "Power", isNumber: true, cell: ({ fleet }) => flow(fleet) },
  { title: "Stored, MWh", isNumber: true, cell: ({ fleet }) => `${amount(fleet.socMwh)} of ${amount(fleet.energyMwh)}` },
  { title: "Profit", isNumber: true, cell: ({ fleet }) => Object.entries(fleet.profits).map(([currency, sum]) => h("div", {}, profit(sum, currency))) },
];

// At the server's own address, a lone fleet is opened at once.
export function fleetsPage(opensLoneFleet) {
  let rows = [];
  return {
    title: "Fleet",
    crumbs: [],
    async load(isWanted) {
      const fleets = await get([]);
      if (opensLoneFleet && fleets.length === 1 && isWanted()) location.replace(fleetLink(fleets[0].name));

      // A fleet may be deleted between the two requests.
      rows = await Promise.all(fleets.map(async fleet => ({ fleet, groups: await get([fleet.name, "groups"]).catch(fault => (fault.status === 404 ? [] : Promise.reject(fault))) })));
    },
    view: () => (rows.length === 0
      ? message("empty", "No fleet is running", h("p", {}, "Start the server with a scenario, or post one to /api/fleets. It will appear here."), h("code", {}, "fleet serve scenarios/live-demo.yaml"))
      : [heading("Fleets", [], count(rows.length, "fleet is running", "fleets are running")), h("section", { id: "fleets" }, table("Fleets", columns, rows))]),
  };
}

// A card for each zone: its price over the last day, its power and the health of its feed.

import { get } from "./api.js";
import { h } from "./dom.js";
import { amount, duration, fixed, localTime, percent } from "./format.js";
import { facts, flow, pauseButton, pill, profit, withUnit } from "./parts.js";

// Each drawn day costs a request at every tick, so a fleet of many zones draws only its first.
const mostDrawn = 24;
const dayMs = 86_400_000;

// Each price holds for its interval, and a gap breaks the line. The box is 100 wide and 100 high.
function priceLine(prices) {
  const known = prices.map(row => row.price).filter(price => price !== null);
  if (known.length === 0) return h("p.spark.blank", {}, "No price yet");
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const [x, y] = [index => (100 * index / prices.length).toFixed(2), price => (high === low ? 50 : 96 - 92 * (price - low) / (high - low)).toFixed(2)];
  const line = prices.map(({ price }, index) => (price === null ? "" : `${(prices[index - 1]?.price ?? null) === null ? `M${x(index)} ` : "V"}${y(price)}H${x(index + 1)}`)).join("");
  const area = prices.map(({ price }, index) => `V${price === null ? 100 : y(price)}H${x(index + 1)}`).join("");
  return h("figure.spark", {},
    h("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": "true" }, h("path.area", { d: `M0 100${area}V100Z` }), h("path.line", { d: line })),
    h("figcaption", {}, h("span", {}, "Last 24 hours"), h("span", {}, `low ${fixed(low, 2)}, high ${fixed(high, 2)}`)));
}

function feedHealth({ feed, intervals, isStale, priceAgeSeconds }) {
  return [
    `${feed?.kind ?? "none"}, `,
    h("span", { class: isStale ? "loss" : null }, intervals ? `${duration(priceAgeSeconds)} ago` : "no price yet"),
  ];
}

export function zoneCards(app, fleetName) {
  const days = new Map();
  const card = (zone, index, fleet) => h("section.zone", { key: zone.name, class: zone.state === "failing" || zone.isStale ? "bad" : null },
    h("div.title", {}, h("h2", {}, zone.name), pill(zone.state), zone.isStale && zone.state !== "stale" && pill("stale"),
      !fleet.isPaused && zone.state !== "ended" && pauseButton(app, `pause-zone-${index}`, [fleetName, "zones", zone.name], "zone", zone.isPaused, `zone ${zone.name}`)),
    h("p.price", {}, h("span.figure", {}, withUnit(fixed(zone.price, 2), `${zone.currency}/MWh`)), zone.time && h("span", {}, `${localTime(zone.time, zone.timeZone)} local`)),
    days.has(zone.name) && priceLine(days.get(zone.name).prices),
    facts(
      ["Power", flow(zone)],
      ["Stored", withUnit(percent(zone.socMwh / zone.energyMwh || 0), `of ${amount(zone.energyMwh)} MWh`)],
      ["Profit", profit(zone.profit, zone.currency)],
      ["Feed", feedHealth(zone)],
      ["Gaps, late prices", `${fixed(zone.gaps, 0)}, ${fixed(zone.latePrices, 0)}`],
      ["Feed errors", fixed((zone.feed?.errors ?? 0) + (zone.dayAheadFeed?.errors ?? 0), 0)]));

  return {
    load: zones => Promise.all(zones.slice(0, mostDrawn).filter(zone => days.get(zone.name)?.until !== zone.nextTime).map(async zone => {
      const from = new Date(Date.parse(zone.nextTime) - dayMs).toISOString();
      days.set(zone.name, { until: zone.nextTime, prices: await get([fleetName, "zones", zone.name, "prices"], { from, to: zone.nextTime }) });
    })),
    view: fleet => h("div.zones", {}, fleet.zones.map((zone, index) => card(zone, index, fleet))),
  };
}

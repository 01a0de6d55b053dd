// What in a fleet needs an operator's attention.

import { h } from "./dom.js";
import { batteryCount, count, duration } from "./format.js";

// The level at which config/prometheus-rules.yml raises its alert.
const nearBound = 0.95;

export function zoneTroubles(zone) {
  return [
    zone.fault && ["bad", `is held up, and keeps trying: ${zone.fault}`],
    zone.isStale && ["bad", zone.intervals ? `has a stale feed. Its last price is ${duration(zone.priceAgeSeconds)} old.` : `has a stale feed. No price has come in ${duration(zone.priceAgeSeconds)}.`],
    zone.state === "detached" && ["warn", "has no feed attached."],
    zone.feed?.error && ["warn", `cannot poll its feed: ${zone.feed.error}`],
    zone.dayAheadFeed?.error && ["warn", `cannot poll its day-ahead feed: ${zone.dayAheadFeed.error}`],
    ...zone.warnings.map(warning => ["warn", `warns: ${warning}`]),
  ].filter(Boolean).map(([tone, text]) => ({ tone, subject: `Zone ${zone.name}`, text }));
}

function groupTroubles(group) {
  const text = group.idled > 0 ? `has ${batteryCount(group.idled)} idled by the controller, since the forecast has been poor.`
    : group.riskUtilization?.p90 > nearBound ? "has risk near its bound." : null;
  return text ? [{ tone: "warn", subject: `Group ${group.name} in ${group.zone}`, text }] : [];
}

export const troublesOf = (fleet, groups) =>
  [...fleet.zones.flatMap(zoneTroubles), ...groups.flatMap(groupTroubles)].sort((one, other) => (other.tone === "bad") - (one.tone === "bad"));

export function verdict(fleet, troubles) {
  const all = state => fleet.zones.every(zone => zone.state === state);
  const paused = fleet.zones.filter(zone => zone.state === "paused").length;
  const [tone, text] = troubles.length ? [troubles[0].tone, count(troubles.length, "problem", "problems")]
    : all("ended") ? [null, "Ended"]
    : all("waiting") ? [null, "Waiting"]
    : paused ? [] : ["good", "Healthy"];
  return [text && h("span.pill.verdict", { class: tone }, text), paused > 0 && h("span.pill.warn", {}, fleet.isPaused ? "Paused" : `${count(paused, "zone", "zones")} paused`)];
}

export function notices(troubles) {
  const most = 5;
  return h("div", { id: "troubles" },
    troubles.slice(0, most).map(({ tone, subject, text }) => h("p.notice", { class: tone }, h("strong", {}, subject), " ", text)),
    troubles.length > most && h("p.note", {}, `And ${troubles.length - most} more, in the zones and groups below.`));
}

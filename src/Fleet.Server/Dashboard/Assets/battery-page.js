// One battery: its state, the reason for each recent decision, and its next bids.

import { get } from "./api.js";
import { bidChart, historyChart, loadPlotly, riskChart } from "./battery-charts.js";
import { h } from "./dom.js";
import { amount, capital, fixed, localTime, percent } from "./format.js";
import { notices, zoneTroubles } from "./health.js";
import { batteryLink, command, facts, fleetLink, flow, heading, meter, pauseButton, pill, profit, table, tile, withUnit } from "./parts.js";

const decisionsAtOnce = 12;
const blank = text => h("p.blank", {}, text);

// The price on a scale between the thresholds. It repeats the sentence beside it, so it is hidden from screen readers.
function scale({ price, buyAtOrBelow: buy, sellAbove: sell }) {
  const marks = [price, buy, sell].filter(mark => mark !== null);
  if (price === null || marks.length < 2) return null;
  const margin = 0.35 * (Math.max(...marks) - Math.min(...marks)) || 1;
  const [low, high] = [Math.min(...marks) - margin, Math.max(...marks) + margin];
  const at = value => 100 * (value - low) / (high - low);
  return h("div.scale", { "aria-hidden": "true" },
    buy !== null && h("span.buy", { style: `width: ${at(buy)}%` }, "Buy"),
    sell !== null && h("span.sell", { style: `width: ${100 - at(sell)}%` }, "Sell"),
    h("b", { style: `left: ${at(price)}%` }, h("span", {}, fixed(price, 2))));
}

function decision({ lastStep: step, state, currency }, zone) {
  const perMwh = value => (value === null ? fixed(null) : withUnit(fixed(value, 2), `${currency}/MWh`));
  return h("section", { id: "decision" },
    h("div.title", {}, h("h2", {}, "Last decision"), step && h("span.muted", {}, `${localTime(step.time, zone.timeZone)} local`)),
    !step ? blank(state === "retired" ? "It is retired, and decides no more." : "It has not seen a price yet.") : [
      h("p.reason", {}, step.reason),
      scale(step),
      facts(
        ["Price", perMwh(step.price)],
        ["Forecast value at that charge", perMwh(step.forecastValue)],
        ["Set half-width", step.limit === "controller" ? "Infinite" : perMwh(step.halfWidth)],
        ["Buy at or below", perMwh(step.buyAtOrBelow)],
        ["Sell above", perMwh(step.sellAbove)],
        ["Limit that bound", capital(step.limit)]),
    ]);
}

function tiles(battery, zone) {
  const hasController = battery.gamma !== null;
  const until = localTime(battery.expiresAt, zone.timeZone);
  return h("dl.tiles", {},
    tile("power", "Setpoint", flow(battery), battery.state !== "active" ? capital(battery.state) : !battery.time ? "None yet" : battery.isExpired ? `The last expired ${until}` : `Until ${until}`),
    tile("stored", "Charge", withUnit(amount(battery.socMwh), `of ${amount(battery.energyMwh)} MWh`), meter(battery.soc), " ", percent(battery.soc)),
    tile("profit", "Profit", profit(battery.profit, battery.currency), `${amount(battery.chargedMwh)} MWh bought, ${amount(battery.dischargedMwh)} sold`),
    tile("gamma", "γ", fixed(battery.gamma, 3), !hasController ? "This strategy has no controller" : battery.gamma <= 0 ? "Idled by the controller" : "1 trusts the forecast; 0 idles"),
    tile("risk", "Cumulative risk", fixed(battery.cumulativeRisk, 3), hasController && `Target ${fixed(battery.riskTarget, 3)}, bound ${fixed(battery.riskBound, 3)}`));
}

function bidSection(battery, zone, bids) {
  const steps = [...bids.buy.map(step => ({ ...step, side: "Buy at or below" })), ...bids.sell.map(step => ({ ...step, side: "Sell above" }))];
  return h("section", { id: "bids" }, h("h2", {}, "Value curve and bids"),
    h("p", {}, `${battery.mode === "bid" ? "As committed for" : "What the latest forecast implies for"} ${localTime(bids.time, zone.timeZone)}.`),
    steps.length === 0 ? blank(battery.state === "active" ? "It has no bids for the next interval." : `It is ${battery.state}, so it has no bids.`) : [
      bidChart(battery, bids),
      h("details", {}, h("summary", {}, "The bids as a table"), table("Bids", [
        { title: "Side", cell: step => step.side },
        { title: "Price", isNumber: true, cell: step => fixed(step.pricePerMwh, 2) },
        { title: "From, MWh", isNumber: true, cell: step => fixed(step.fromSocMwh, 3) },
        { title: "To, MWh", isNumber: true, cell: step => fixed(step.toSocMwh, 3) },
      ], steps)),
    ]);
}

const decisionColumns = zone => [
  { title: "Interval", cell: step => localTime(step.time, zone.timeZone) },
  { title: "Price", isNumber: true, cell: step => fixed(step.price, 2) },
  { title: "Power", isNumber: true, cell: flow },
  { title: "Profit", isNumber: true, cell: step => profit(step.profit) },
  { title: "Reason", cell: step => h("span.wrap", {}, step.reason) },
];

export function batteryPage(app, fleetName, id) {
  const path = [fleetName, "batteries", id];
  let battery, zone, history, bids, bidsFor, shown = decisionsAtOnce;

  // The bids wait for a tick in flight, which in a large fleet takes seconds, so the rest of the page does not wait for them.
  function loadBids(stamp) {
    if (bidsFor === stamp) return;
    bidsFor = stamp;
    get([...path, "bids"]).then(found => { if (bidsFor === stamp || !bids) bids = found; }, () => { bids = bidsFor = null; }).then(app.show);
  }

  const actions = () => battery.state !== "retired" && [
    command(app, "watch", battery.isWatched ? "Stop watching" : "Watch", () => app.act(battery.isWatched ? "DELETE" : "PUT", [...path, "watch"]), { title: "A watched battery has its own metrics, spans and decision logs." }),
    pauseButton(app, "pause", path, "battery", battery.isPaused),
  ];

  return {
    title: `${id} · ${fleetName} · Fleet`,
    crumbs: [[fleetName, fleetLink(fleetName)], [id, batteryLink(fleetName, id)]],
    async load(isWanted) {
      const found = await get(path);
      const [ownZone, steps] = await Promise.all([get([fleetName, "zones", found.zone]), history && found.time === battery.time ? history : get([...path, "history"]), loadPlotly()]);
      if (!isWanted()) return;
      [battery, zone, history] = [found, ownZone, steps];
      loadBids(`${battery.time} ${battery.state}`);
    },
    view: () => [
      heading(id, [pill(battery.state), battery.isWatched && h("span.pill", {}, "Watched")],
        `${amount(battery.powerMw)} MW, ${amount(battery.energyMwh)} MWh · group ${battery.group} in zone ${battery.zone} · ${battery.strategy} on forecaster ${battery.forecaster}, in ${battery.mode} mode`,
        actions()),
      notices([...zoneTroubles(zone), ...(battery.state === "paused" && zone.state === "paused" ? [{ tone: "warn", subject: `Zone ${zone.name}`, text: "or its fleet is paused, and this battery with it." }] : [])]),
      tiles(battery, zone),
      decision(battery, zone),
      h("section", { id: "history" }, h("h2", {}, "History"), h("p", {}, `On the zone's clock, ${zone.timeZone}. Drag to zoom, and double-click to return.`),
        history.length ? historyChart(battery, zone, history) : blank("No interval has been dispatched yet.")),
      h("div.pair", {},
        battery.gamma !== null && h("section", { id: "controller" }, h("h2", {}, "γ and risk"), h("p", {}, "The bound holds for any prices. It limits the mean loss, not money."),
          history.length ? riskChart(battery, zone, history) : blank("No interval has been dispatched yet.")),
        bids ? bidSection(battery, zone, bids) : h("section", { id: "bids" }, h("h2", {}, "Value curve and bids"), blank(bids === null ? "The bids cannot be read. Trying again…" : "Loading…"))),
      history.length > 0 && h("section", { id: "decisions" }, h("h2", {}, "Recent decisions"),
        table("Recent decisions", decisionColumns(zone), history.slice(-shown).reverse()),
        shown < history.length && h("div.pager", {}, h("button", { onclick: () => { shown += 4 * decisionsAtOnce; app.show(); } }, "Show earlier ones"))),
    ],
  };
}

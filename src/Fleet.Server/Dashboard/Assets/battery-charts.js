// A battery's charts, drawn with the reports' helpers (charts.js) in the colours of the present theme.

import { Problem } from "./api.js";
import { h } from "./dom.js";
import { wallTime } from "./format.js";

let plotly;

// Plotly is several megabytes, so only a page with charts waits for it.
export function loadPlotly() {
  return plotly ??= new Promise((resolve, reject) => add(document.head, "script", {
    src: "assets/plotly.js",
    onload: resolve,
    onerror: () => {
      plotly = null;
      reject(new Problem(0, "The server does not answer."));
    },
  }));
}

function palette() {
  const style = getComputedStyle(document.documentElement);
  return Object.fromEntries(["ink", "muted", "rule", "grid", "paper", "accent", "buy", "sell", "loss"].map(name => [name, style.getPropertyValue(`--${name}`)]));
}

const drawn = new Set();

// Drawn again only when its data or the theme has changed. `describe` gives [traces, layout].
function chart(label, data, describe) {
  const redraw = host => {
    const theme = document.documentElement.dataset.theme;
    if (!host.isConnected || (host.shown?.data === data && host.shown.theme === theme)) return;
    host.shown = { data, theme };
    const tint = palette();
    const themedAxis = (title, more) => axis(title, { gridcolor: tint.grid, zerolinecolor: tint.rule, linecolor: tint.rule, ...more });
    const [traces, layout] = describe(tint, themedAxis);
    const hidden = [...host.querySelectorAll('.legend [aria-pressed="false"]')].map(button => button.textContent);
    const focused = host.contains(document.activeElement) && document.activeElement.textContent;
    colours.text = tint.muted;
    draw(host, traces.map(trace => ({ ...trace, visible: !hidden.includes(trace.label) })), {
      ...layout,
      uirevision: "kept",
      paper_bgcolor: tint.paper,
      plot_bgcolor: tint.paper,
      hoverlabel: { bgcolor: tint.paper, bordercolor: tint.rule, font: { color: tint.ink }, namelength: 40 },
      modebar: { bgcolor: tint.paper, color: tint.muted, activecolor: tint.accent },
    });

    // The legend is made anew each time, and must come back as the user left it.
    for (const button of host.querySelectorAll(".legend button")) {
      button.setAttribute("aria-pressed", !hidden.includes(button.textContent));
      if (button.textContent === focused) button.focus({ preventScroll: true });
    }

    // Plotly listens to the window for each chart, which would keep those of closed pages in memory all day.
    for (const old of [...drawn.add(host.lastChild)].filter(plot => !plot.isConnected)) {
      Plotly.purge(old);
      drawn.delete(old);
    }
  };
  return h("div.chart", { key: label, role: "group", "aria-label": label, draw: redraw });
}

// One line over the history. A value holds for its interval, unless it is one that stands at the interval's end.
function tracer(zone, history) {
  const times = [...history.map(step => step.time), Date.parse(history.at(-1).time) + 1000 * zone.stepSeconds].map(time => wallTime(time, zone.timeZone));
  return (name, valueOf, colour, { isAtEnd, ...more }) => {
    const values = history.map(valueOf);
    return isAtEnd ? line(name, times.slice(1), values, colour, more) : line(name, times, [...values, values.at(-1)], colour, { shape: "hv", ...more });
  };
}

export const historyChart = (battery, zone, history) => chart("Price, thresholds, power and charge over time", history, (tint, themedAxis) => {
  const trace = tracer(zone, history);
  return [
    [
      trace("Sell above", step => step.sellAbove, tint.sell, { width: 1.5, dash: "dot", format: ",.2f" }),
      trace("Buy at or below", step => step.buyAtOrBelow, tint.buy, { width: 1.5, dash: "dot", format: ",.2f" }),
      trace("Price", step => step.price, tint.ink, { width: 1.5, format: ",.2f" }),
      trace("Discharging", step => step.dischargeMw, tint.sell, { yaxis: "y2", width: 0, fill: "tozeroy", fillcolor: tint.sell, format: ",.3f" }),
      trace("Charging", step => -step.chargeMw, tint.buy, { yaxis: "y2", width: 0, fill: "tozeroy", fillcolor: tint.buy, format: ",.3f" }),
      trace("Charge", step => step.socMwh, tint.accent, { yaxis: "y3", isAtEnd: true, fill: "tozeroy", fillcolor: `${tint.accent}22`, format: ",.3f" }),
    ],
    {
      height: 440,
      xaxis: themedAxis("", { type: "date" }),
      ...stacked([
        [2.2, themedAxis(`${battery.currency}/MWh`)],
        [1, themedAxis("MW", { range: [-1.1 * battery.chargePowerMw, 1.1 * battery.powerMw] })],
        [1, themedAxis("MWh", { range: [0, 1.05 * battery.energyMwh] })],
      ]),
    },
  ];
});

// The bound starts thousands of times above the risk, so only a log scale shows both.
export const riskChart = (battery, zone, history) => chart("γ, and risk against its bound, over time", history, (tint, themedAxis) => {
  const trace = tracer(zone, history);
  const onLog = { yaxis: "y2", format: ",.4f" };
  return [
    [
      trace("γ", step => step.gamma, tint.accent, { format: ".4f" }),
      trace("Bound", step => step.riskBound, tint.loss, { ...onLog, width: 1.5 }),
      trace("Target", () => battery.riskTarget, tint.muted, { ...onLog, width: 1.5, dash: "dot" }),
      trace("Cumulative risk", step => step.cumulativeRisk || null, tint.ink, onLog),
    ],
    { height: 320, xaxis: themedAxis("", { type: "date" }), ...stacked([[1, themedAxis("γ", { range: [-0.08, 1.08] })], [1.6, themedAxis("Risk, log scale", { type: "log", dtick: 1, exponentformat: "none" })]]) },
  ];
});

export const bidChart = (battery, bids) => chart("The value of stored energy, and the bids, by charge", bids, (tint, themedAxis) => {
  const [empty, full] = [battery.minSoc * battery.energyMwh, battery.maxSoc * battery.energyMwh];
  const edges = Array.from({ length: bids.valueCurve.length + 1 }, (_, edge) => empty + (full - empty) * edge / bids.valueCurve.length);
  const stairs = (name, x, y, colour, more) => line(name, x, [...y, y.at(-1)], colour, { shape: "hv", format: ",.2f", xhoverformat: ",.3f", ...more });
  const side = (name, steps, colour) => stairs(name, [...steps.map(step => step.fromSocMwh), full], steps.map(step => step.pricePerMwh), colour, { width: 1.5, dash: "dot" });
  return [
    [side("Sell above", bids.sell, tint.sell), stairs("Forecast value", edges, bids.valueCurve, tint.ink), side("Buy at or below", bids.buy, tint.buy)],
    {
      height: 320,
      xaxis: themedAxis("Charge, MWh"),
      yaxis: themedAxis(`${battery.currency}/MWh`),
      shapes: [{ type: "line", x0: battery.socMwh, x1: battery.socMwh, y0: 0, y1: 1, yref: "paper", line: { color: tint.accent, width: 1.5 } }],
      annotations: [{ x: battery.socMwh, y: 1, yref: "paper", yanchor: "top", text: "now", showarrow: false, bgcolor: tint.paper, font: { color: tint.accent } }],
    },
  ];
});

// Figures for people to read, the same in every locale.

export const none = "–";

const formats = new Map();

function cached(key, make) {
  if (!formats.has(key)) formats.set(key, make());
  return formats.get(key);
}

export function fixed(value, decimals) {
  const format = cached(decimals, () => new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: "negative" }));
  return value === null || value === undefined ? none : format.format(value).replace("-", "−");
}

export const cash = value => fixed(value, Math.abs(value) >= 999.995 ? 0 : 2);

export const amount = value => fixed(value, value === 0 || Math.abs(value) >= 100 ? 0 : Math.abs(value) >= 10 ? 1 : Math.abs(value) >= 0.1 ? 2 : 3);

export const percent = fraction => (fraction === null || fraction === undefined ? none : `${fixed(100 * fraction, 0)}%`);

export const count = (number, one, many) => `${fixed(number, 0)} ${number === 1 ? one : many}`;

export const batteryCount = number => count(number, "battery", "batteries");

export const capital = word => word[0].toUpperCase() + word.slice(1).replaceAll("-", " ");

export function duration(seconds) {
  const [size, unit] = [[86_400, "d"], [3600, "h"], [60, "min"]].find(([length]) => seconds >= 2 * length) ?? [1, "s"];
  return `${Math.floor(seconds / size)} ${unit}`;
}

// A zone's clock may be a fixed offset, which the server writes as UTC+10 and a browser knows as +10.
function clockOf(timeZone, locale, parts) {
  return cached(`${locale} ${timeZone}`, () => new Intl.DateTimeFormat(locale, { ...parts, hourCycle: "h23", timeZone: timeZone.replace(/^UTC(?=[+-])/, "") }));
}

export const localTime = (time, timeZone) =>
  (time ? clockOf(timeZone, "en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" }).format(new Date(time)) : none);

// As 2025-07-01 13:05:00, which a chart reads with no zone of its own.
export const wallTime = (time, timeZone) => clockOf(timeZone, "sv-SE", { dateStyle: "short", timeStyle: "medium" }).format(new Date(time));

// What every script of a player needs: its data, and ways to write text. Times are in seconds.
export const byId = (id) => document.getElementById(id);
export const data = JSON.parse(byId("data").textContent);
export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
export const inMilliseconds = (time) => Math.round(1000 * time);
export const rounded = (time) => inMilliseconds(time) / 1000;

export const make = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);

export function setText(id, text) {
  const element = byId(id);
  if (element && element.textContent !== text) element.textContent = text;
}

export const announce = (text) => setText("status", text);

export function clockText(time, digits = 0) {
  if (time < 0) return `-${clockText(-time, digits)}`;
  const shown = Number(time.toFixed(digits));
  const seconds = (shown % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0");
  return `${Math.floor(shown / 60)}:${seconds}`;
}

// The part of the recording that is shown, where each row lies, and when to draw again.
import { kindOf } from "./events.js";
import { byId, clamp, data } from "./page.js";

export const [detail, overview] = ["detail", "overview"].map(byId);
export const LEFT = 62, RIGHT = 8;
const NARROWEST = 1, WIDEST = 600, PIXELS_A_SECOND = 28;
export const duration = data.end - data.start;
export const hasSpectrogram = data.darker.length > 0;
export const SPECTROGRAM = [6, hasSpectrogram ? 160 : 6];

// A panel has curves, and under them a lane for each kind of event, speaker or system.
function laidOut() {
  const laneHeight = matchMedia("(pointer: coarse)").matches ? 34 : 18;
  let y = hasSpectrogram ? SPECTROGRAM[1] + 14 : 12;
  const panels = data.panels.map((panel) => {
    y += panel.title ? 20 : 0;
    const curveRows = [y, (y += panel.curves.length ? (data.panels.length > 1 ? 72 : 120) : 0)];
    y += 4;
    const lanes = panel.lanes.map((lane) => ({ ...lane, rows: [y, (y += laneHeight + 3) - 3] }));
    return { ...panel, rows: curveRows, lanes };
  });
  return { panels, lanes: panels.flatMap((panel) => panel.lanes), axis: y + 2 };
}

export const layout = laidOut();
detail.style.setProperty("--height", `${layout.axis + 36}px`);

export function laneOf(event) {
  const own = layout.lanes.filter((lane) => lane.kind === kindOf(event) && lane.panel === event.panel);
  return own.find((lane) => lane.speaker === event.speaker) ?? own[0];
}

export const view = { start: data.start, length: duration, cursor: data.start, printWidth: 0 };
export const canvasWidth = () => view.printWidth || detail.clientWidth;
export const plotWidth = () => canvasWidth() - LEFT - RIGHT;
view.length = Math.min(clamp(Math.round(plotWidth() / PIXELS_A_SECOND), 10, 30), duration);

export const xOf = (time) => LEFT + ((time - view.start) / view.length) * plotWidth();
export const timeAt = (x) => view.start + ((x - LEFT) / plotWidth()) * view.length;
export const isInView = (start, end = start) => end >= view.start - 1e-6 && start <= view.start + view.length + 1e-6;

const painters = [];
let isQueued = false;
export const onDraw = (painter) => painters.push(painter);

export function draw() {
  isQueued = false;
  for (const painter of painters) painter();
}

export function redraw() {
  if (!isQueued) requestAnimationFrame(draw);
  isQueued = true;
}

export const allowedLength = (length) => Math.min(clamp(length, NARROWEST, WIDEST), duration);

export function show(start, length = view.length) {
  view.length = length;
  view.start = clamp(start, data.start, data.end - length);
  redraw();
}

// Moves the view only if it has to.
export function reveal(start, end = start) {
  if (!isInView(start) || !isInView(Math.min(end, start + view.length / 2))) show(start - view.length / 3);
  redraw();
}

export function zoom(factor, around = isInView(view.cursor) ? view.cursor : view.start + view.length / 2) {
  const length = allowedLength(view.length * factor);
  show(around - ((around - view.start) * length) / view.length, length);
}

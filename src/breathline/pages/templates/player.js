// The player that a report and a comparison share.
import { onPress } from "./buttons.js";
import { isListed, nameOf, state } from "./events.js";
import { listenToPointers } from "./gestures.js";
import { eventList, listAllEvents } from "./lists.js";
import { announce, clockText, data, setText } from "./page.js";
import { followSound, neighbour, placeCursor, playEvent, togglePlaying } from "./playback.js";
import { drawDetail, drawOverview } from "./plot.js";
import { draw, isInView, onDraw, redraw, show, view, zoom } from "./view.js";

const MOST_IN_VIEW = 80, PRINT_WIDTH = 700, CURSOR_STEP = 0.1;

function step(direction, name, isWanted) {
  const event = neighbour(direction, isWanted);
  announce(event ? nameOf(event) : `There is no ${direction > 0 ? "later" : "earlier"} ${name}.`);
  if (event) playEvent(event);
}

function moveCursor(by) {
  followSound();
  placeCursor((isInView(view.cursor) ? view.cursor : view.start + view.length / 2) + by);
}

// The canvases are drawn for the paper's width, or they would be squeezed into it.
function setPrinting(isPrinting) {
  view.printWidth = isPrinting ? PRINT_WIDTH : 0;
  if (isPrinting) listAllEvents();
  draw();
}

// `notable` names the events that have steps and a list of their own: coughs, or errors.
export function startPlayer(notable, isNotable, grab) {
  const showInView = eventList("events", MOST_IN_VIEW), showNotable = eventList("notable");
  onDraw(() => {
    followSound();
    drawDetail();
    drawOverview();
    showInView(state.events.filter((event) => isListed(event) && isInView(event.start_s, event.end_s)));
    showNotable(state.events.filter(isNotable));
    setText("position", `${clockText(view.cursor, 1)} of ${clockText(data.end, 1)}`);
    setText("span", `Showing ${clockText(view.start, 1)} to ${clockText(view.start + view.length, 1)}`);
  });
  onPress("play", togglePlaying);
  onPress("again", () => playEvent(state.chosen), () => Boolean(state.chosen));
  onPress("previous", () => step(-1, "event", isListed));
  onPress("next", () => step(1, "event", isListed));
  onPress(`previous-${notable}`, () => step(-1, notable, isNotable));
  onPress(`next-${notable}`, () => step(1, notable, isNotable));
  onPress("earlier", () => show(view.start - view.length / 4));
  onPress("later", () => show(view.start + view.length / 4));
  onPress("zoom-in", () => zoom(0.5));
  onPress("zoom-out", () => zoom(2));
  onPress("cursor-earlier", () => moveCursor(-CURSOR_STEP));
  onPress("cursor-later", () => moveCursor(CURSOR_STEP));
  listenToPointers(grab);
  addEventListener("resize", redraw);
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  matchMedia("print").addEventListener("change", ({ matches }) => setPrinting(matches));
  draw();
}

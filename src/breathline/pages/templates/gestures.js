// Mouse, pen and fingers on the canvases.
import { middleOf, state } from "./events.js";
import { data } from "./page.js";
import { placeCursor, playEvent, playFrom } from "./playback.js";
import { LEFT, allowedLength, detail, duration, laneOf, layout, overview, plotWidth, show, timeAt, view, xOf, zoom } from "./view.js";

function pointOf(pointer, canvas) {
  const box = canvas.getBoundingClientRect(), isFinger = pointer.pointerType === "touch";
  const [x, y] = [pointer.clientX - box.left, pointer.clientY - box.top];
  const lane = canvas === detail && layout.lanes.find(({ rows }) => rows[0] - 2 <= y && y <= rows[1] + 2);
  return { x, y, lane, reach: isFinger ? 16 : 6, slack: isFinger ? 8 : 4 };
}

// Within reach across; and the nearer the lane, the better.
export function nearest(events, { x, y, reach }) {
  const beyond = (value, low, high) => Math.max(low - value, value - high, 0);
  const isBelowCurve = y >= layout.lanes[0].rows[0] - 2;
  let best = null, least = Infinity;
  for (const event of events) {
    const across = beyond(x, xOf(event.start_s), xOf(event.end_s));
    if (across > reach) continue;
    const [top, bottom] = laneOf(event).rows;
    const down = isBelowCurve ? beyond(y, top, bottom) : 0.001 * top;
    const distance = across + 2 * down + 0.01 * Math.abs(x - xOf(middleOf(event)));
    if (distance < least) [best, least] = [event, distance];
  }
  return best;
}

// A drag has `move`, and may have `end`, `cancel` and the `cursor` that announces it.
function panning(from) {
  const time = timeAt(from.x);
  return { move: (to) => show(view.start + time - timeAt(to.x)) };
}

function pinching(fingers) {
  const centre = () => [...fingers.values()].reduce((sum, { x }) => sum + x / fingers.size, 0);
  const spread = () => {
    const [a, b] = fingers.values();
    return Math.max(Math.hypot(a.x - b.x, a.y - b.y), 10);
  };
  const time = timeAt(centre()), product = view.length * spread();
  return {
    move() {
      const length = allowedLength(product / spread());
      show(time - ((centre() - LEFT) / plotWidth()) * length, length);
    },
  };
}

function listen(canvas, dragFrom, click) {
  const fingers = new Map();
  let press = null, drag = null;
  canvas.onpointerdown = (pointer) => {
    if (pointer.button !== 0 || pointer.ctrlKey) return; // on a Mac, that is a right click
    if (pointer.isPrimary) fingers.clear();
    fingers.set(pointer.pointerId, pointOf(pointer, canvas));
    canvas.setPointerCapture(pointer.pointerId);
    drag?.cancel?.();
    press = fingers.size === 1 ? pointOf(pointer, canvas) : null;
    drag = fingers.size === 2 && canvas === detail ? pinching(fingers) : null;
  };
  canvas.onpointermove = (pointer) => {
    const point = pointOf(pointer, canvas);
    if (!fingers.has(pointer.pointerId)) {
      canvas.style.cursor = dragFrom(point).cursor ?? "";
      return;
    }
    fingers.set(pointer.pointerId, point);
    if (press && Math.abs(point.x - press.x) > press.slack) [drag, press] = [dragFrom(press), null];
    drag?.move(point);
  };
  canvas.onpointerup = canvas.onpointercancel = (pointer) => {
    if (!fingers.delete(pointer.pointerId)) return;
    if (pointer.type === "pointercancel") drag?.cancel?.();
    else if (press) click(press);
    else drag?.end?.();
    press = drag = null;
  };
}

function clicked(point) {
  const event = nearest([...state.events, ...state.offered], point);
  if (event) return playEvent(event);
  placeCursor(timeAt(Math.max(point.x, LEFT)));
  if (!point.lane) playFrom(view.cursor);
}

// `grab` gives the drag that edits from a point, if there is one.
export function listenToPointers(grab) {
  listen(detail, (point) => grab?.(point) ?? panning(point), clicked);
  const move = ({ x }) => show(data.start + ((x - LEFT) / plotWidth()) * duration - view.length / 2);
  listen(overview, () => ({ move }), move);
  detail.addEventListener("wheel", (wheel) => {
    if (wheel.ctrlKey) zoom(Math.exp(wheel.deltaY / 200), timeAt(wheel.offsetX));
    else if (Math.abs(wheel.deltaX) > Math.abs(wheel.deltaY)) show(timeAt(LEFT + wheel.deltaX));
    else return;
    wheel.preventDefault();
  }, { passive: false });
}

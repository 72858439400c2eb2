// Add, delete, move and resize an event, and change its kind: by a button, or by a drag.
import { kindOf, lengthText, middleOf, nameOf, state, withId } from "./events.js";
import { nearest } from "./gestures.js";
import { commit, currentWork, preview } from "./history.js";
import { announce, clamp, rounded } from "./page.js";
import { followSound, isPlaying, select } from "./playback.js";
import { isInView, laneOf, reveal, timeAt, view, xOf } from "./view.js";
import { SHORTEST, placed, replaced, roomAt } from "./work.js";

const USUAL_LENGTH = { breath: 0.4, cough: 0.3 }, REACTION = 0.3;

// A person's event, cut to the room that there is at `time`; or null if there is none.
function shaped(work, like, start, end, time = middleOf(like)) {
  const [low, high] = roomAt(work, kindOf(like), time, like);
  const span = { start_s: rounded(Math.max(start, low)), end_s: rounded(Math.min(end, high)) };
  if (span.end_s - span.start_s < Math.min(SHORTEST, end - start) - 1e-6) return null;
  return placed({ ...like, ...span, score: 1, evidence: "label", isOffer: false });
}

// `part` is "start", "end" or "whole".
function shifted(work, event, part, by) {
  const { start_s: start, end_s: end } = event;
  if (part === "start") return shaped(work, event, Math.min(start + by, end - SHORTEST), end);
  if (part === "end") return shaped(work, event, start, Math.max(end + by, start + SHORTEST));
  const [low, high] = roomAt(work, kindOf(event), middleOf(event), event), step = clamp(by, low - start, high - end);
  return shaped(work, event, start + step, end + step);
}

function put(verb, old, event, run = null, before = currentWork()) {
  if (!event) {
    announce("There is no room for it here: events of one kind cannot overlap, and shaded turns are left out.");
    return false;
  }
  commit(replaced(before, old, event), old ?? event, run, before);
  select(event);
  announce(`${verb} ${nameOf(event)}, ${lengthText(event)} long.`);
  return true;
}

export function addAtCursor(kind) {
  followSound();
  const time = isInView(view.cursor) ? view.cursor - (isPlaying() ? REACTION : 0) : view.start + view.length / 2;
  const half = USUAL_LENGTH[kind] / 2;
  put("Added", null, shaped(state, withId({ kind }), time - half, time + half, time));
}

export const confirmChosen = () => put("Confirmed", state.chosen, shaped(state, state.chosen, state.chosen.start_s, state.chosen.end_s));

export function deleteChosen() {
  const old = state.chosen;
  commit(replaced(currentWork(), old, null), old);
  select(null);
  announce(`${old.isOffer ? "Declined" : "Deleted"} ${nameOf(old)}.`);
  return true;
}

export function changeKind() {
  const old = state.chosen;
  put("Changed to", old, shaped(state, { ...old, kind: kindOf(old) === "breath" ? "cough" : "breath" }, old.start_s, old.end_s));
}

export function nudge(part, by) {
  const old = state.chosen;
  if (put("Now", old, shifted(state, old, part, by), `${old.id} ${part}`)) reveal(state.chosen.start_s, state.chosen.end_s);
}

// `shape` gives the event for the time that the pointer has reached.
function dragging(cursor, verb, old, shape) {
  const before = currentWork(), chosen = state.chosen;
  let event = null;
  const cancel = () => { preview(before); select(chosen); };
  return {
    cursor,
    cancel,
    move({ x }) {
      event = shape(before, timeAt(x)) ?? event;
      if (!event) return;
      preview(replaced(before, old, event));
      select(event);
    },
    end() { if (!put(verb, old, event, null, before)) cancel(); },
  };
}

// The edges' grips reach outwards, so that a narrow event can still be moved by its middle.
function partAt(event, x) {
  const centre = xOf(middleOf(event)), half = (xOf(event.end_s) - xOf(event.start_s)) / 2;
  if (Math.abs(x - centre) <= Math.max(half - Math.min(5, half / 2), 2)) return "whole";
  return x < centre ? "start" : "end";
}

// In a lane, any event can be grabbed and a new one drawn. Above the lanes, only the chosen one.
export function grab(point) {
  const from = timeAt(point.x);
  const inLane = point.lane && [...state.events, ...state.offered].filter((event) => isInView(event.start_s, event.end_s) && laneOf(event) === point.lane);
  const old = nearest(inLane || (state.chosen ? [state.chosen] : []), point);
  if (old) {
    const part = partAt(old, point.x);
    return dragging(part === "whole" ? "move" : "ew-resize", "Now", old, (work, time) => shifted(work, old, part, time - from));
  }
  if (!point.lane) return null;
  const like = withId({ kind: point.lane.kind });
  return dragging("crosshair", "Added", null, (work, time) =>
    Math.abs(time - from) < SHORTEST ? null : shaped(work, like, Math.min(from, time), Math.max(from, time), from));
}

// Undo and redo, and the copy of the work in the browser's storage that outlives a reload.
import { inOrder, isReviewed, kindOf, spanOf, state, withId } from "./events.js";
import { announce, byId, data } from "./page.js";
import { touches, union } from "./spans.js";
import { redraw } from "./view.js";
import { placed, reviewedShare } from "./work.js";

const STORAGE_KEY = `breathline ${data.labels.id}`, MOST_STEPS = 1000;
export const currentWork = () => ({ events: state.events, reviewed: state.reviewed });
export const original = currentWork();
export const steps = { undo: [], redo: [] };
let savedWork = original, lastRun = null, isStored = true;

export const isSame = (a, b) => a.events === b.events && a.reviewed === b.reviewed;
export const isSaved = () => isSame(currentWork(), savedWork);

// Shows it, and no more: a drag does this as it goes.
export function preview({ events, reviewed }) {
  Object.assign(state, { events, reviewed });
  redraw();
}

function store() {
  const events = state.events.filter((event) => isReviewed(event)).map((event) => [kindOf(event), ...spanOf(event)]);
  const stored = { page: data.labels.page, isSaved: isSaved(), share: reviewedShare(state), reviewed: state.reviewed, events };
  try {
    if (isSame(currentWork(), original)) localStorage.removeItem(STORAGE_KEY);
    else localStorage.setItem(STORAGE_KEY, JSON.stringify(stored));
    isStored = true;
  } catch {
    isStored = false;
  }
  byId("no-storage").hidden = isStored;
}

// `item` is what undo goes back to. Steps in a row with the same `run` are undone together.
export function commit(work, item, run = null, before = currentWork()) {
  if (run === null || run !== lastRun) steps.undo.push({ work: before, item });
  if (steps.undo.length > MOST_STEPS) steps.undo.splice(1, 1);
  [steps.redo, lastRun] = [[], run];
  preview(work);
  store();
}

// Returns the item of the step that was taken back, or again.
export function travel(from, to) {
  const { work, item } = from.pop();
  to.push({ work: currentWork(), item });
  lastRun = null;
  preview(work);
  store();
  return item;
}

export function markSaved() {
  savedWork = currentWork();
  store();
  redraw();
}

// Only reviewed time is stored. So it can be laid over the events of a later model.
function laidOver(stored) {
  const own = stored.events.map(([kind, start_s, end_s]) => placed(withId({ kind, start_s, end_s, score: 1, evidence: "label" }))).filter(Boolean);
  const kinds = data.labels.kinds, taken = Object.fromEntries(kinds.map((kind) => [kind, union(own.filter((event) => kindOf(event) === kind).map(spanOf))]));
  const others = original.events.filter((event) => !isReviewed(event, stored.reviewed) && !touches(taken[kindOf(event)], event.start_s, event.end_s));
  const reviewed = Object.fromEntries(kinds.map((kind) => [kind, union(original.reviewed[kind], stored.reviewed[kind])]));
  return { events: [...others, ...own].sort(inOrder), reviewed };
}

function restore(message) {
  let stored, work;
  try {
    stored = JSON.parse(localStorage.getItem(STORAGE_KEY));
    // A page that was built from labels since then has the newer ones.
    if (!stored || (stored.isSaved && stored.page !== data.labels.page && data.labels.isCorrected)) return;
    work = laidOver(stored);
  } catch {
    return; // the first change says so, if nothing can be stored
  }
  steps.undo.push({ work: currentWork(), item: null });
  [steps.redo, lastRun, state.chosen] = [[], null, null];
  if (stored.isSaved) savedWork = work;
  preview(work);
  announce(message);
}

export function keepWork() {
  restore("Your earlier corrections are back. Undo takes them away.");
  addEventListener("storage", ({ key }) => { if (key === STORAGE_KEY) restore("Another tab has changed the corrections."); });
  addEventListener("beforeunload", (leaving) => { if (!isStored && !isSaved()) leaving.preventDefault(); });
}

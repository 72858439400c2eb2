// Play each open event and likely miss in turn, and take a yes or a no.
import { evidenceOf, inOrder, kindOf, middleOf, nameOf, state } from "./events.js";
import { currentWork } from "./history.js";
import { announce, byId, setText } from "./page.js";
import { playEvent, player, select } from "./playback.js";
import { allowedLength, detail, onDraw, plotWidth, redraw, show } from "./view.js";
import { openItems, openOffers } from "./work.js";

const DOUBTFUL = 0.15, UNHEARD = 0.25, CONTEXT = 0.5;
let isOn = false, putOff = [];

export const isReviewing = () => isOn;

// How likely it is that the answer changes something.
function doubtOf(item) {
  const doubt = item.isOffer ? item.score : 1 - item.score + (item.evidence === "inferred" ? UNHEARD : 0);
  return doubt < DOUBTFUL ? 0 : doubt; // the rest come in order of time, and so join up
}

function queue() {
  const wait = (item) => putOff.lastIndexOf(item.id);
  return openItems(currentWork()).sort((a, b) => wait(a) - wait(b) || doubtOf(b) - doubtOf(a) || inOrder(a, b));
}

export function ask(item) {
  const length = allowedLength(Math.max(plotWidth() > 500 ? 10 : 5, 2 * (item.end_s - item.start_s)));
  show(middleOf(item) - length / 2, length);
  playEvent(item, CONTEXT);
}

export function askNext() {
  const [item] = queue();
  if (item) return ask(item);
  stopReview();
  select(null);
  announce("Nothing is left to review.");
}

export function askLater() {
  if (state.chosen) putOff.push(state.chosen.id);
  askNext();
}

export function stopReview() {
  isOn = false;
  player?.pause();
  if (state.chosen?.isOffer) select(null);
  if (byId("question").contains(document.activeElement)) detail.focus({ preventScroll: true });
  redraw();
}

export function toggleReview() {
  if (isOn) return stopReview();
  [isOn, putOff] = [true, []];
  byId("question").hidden = false;
  byId("question").scrollIntoView({ block: "nearest" });
  askNext();
}

let counted = null, openCount = 0, doubtfulCount = 0;
onDraw(() => {
  byId("question").hidden = !isOn;
  byId("review").ariaPressed = String(isOn);
  if (!isOn) {
    [state.offered, counted] = [[], null];
    return;
  }
  if (counted !== state.reviewed) {
    const open = openItems(state);
    [counted, openCount, doubtfulCount] = [state.reviewed, open.length, open.filter(doubtOf).length];
    state.offered = openOffers(state);
  }
  const item = state.chosen;
  setText("asked", item ? `Is this a ${kindOf(item)}?` : "Choose an event, or go on with Later.");
  setText("about", `${item ? `(${nameOf(item)}, ${evidenceOf(item)}) ` : ""}${openCount} left, ${doubtfulCount} doubtful.`);
});

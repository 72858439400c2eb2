// A person's work, { events, reviewed }, and what each of their actions makes of it.
import { inOrder, isReviewed, kindOf, middleOf, spanOf, withId } from "./events.js";
import { clamp, data, rounded } from "./page.js";
import { holds, total, touches, union, without } from "./spans.js";

export const SHORTEST = 0.02;
const HEARD_AROUND = 0.3, LONGEST_BRIDGE = 12;
const KINDS = data.labels.kinds;
const offers = data.labels.misses.map((miss) => withId({ ...miss, isOffer: true })).map((miss) => placed(miss)).filter(Boolean);

// With its speaker, as analysis/speakers.py finds them; or null in time that is left out.
export function placed(event) {
  const kind = kindOf(event), middle = middleOf(event);
  if (!data.voices.length || (kind === "breath" && data.hasBelt)) return { ...event, kind };
  const voice = data.voices.find((voice) => holds(kind === "breath" ? voice.heard : voice.turns, middle));
  if (voice) return { ...event, kind, speaker: voice.name };
  const isBetweenTurns = kind === "cough" && !holds(data.labels.taken, middle);
  return isBetweenTurns ? { ...event, kind: "cough_between_turns", speaker: "" } : null;
}

export function openOffers({ events, reviewed }) {
  const taken = union(events.map(spanOf));
  return offers.filter((offer) => !isReviewed(offer, reviewed) && !touches(taken, offer.start_s, offer.end_s));
}

export const openItems = (work) => [...work.events.filter((event) => !isReviewed(event, work.reviewed)), ...openOffers(work)];

export function reviewedShare({ reviewed }) {
  const whole = data.labels.reviewable.length ? data.labels.reviewable : [[data.start, data.end]];
  return 1 - total(without(whole, union(...Object.values(reviewed)))) / total(whole);
}

function tidied(spans, kind) {
  const own = without(spans, kind === "breath" && data.hasBelt ? [] : data.leftOut);
  return union(own.map((span) => span.map((time) => rounded(clamp(time, data.start, data.end)))));
}

// These items are settled, and with them what was played around each, up to the next open item.
// So is the talk from there to other reviewed time, if no open item lies in it: every pause is an
// item, and nobody breathes in a run of words.
function settled(work, items) {
  const own = (kind) => items.filter((item) => kindOf(item) === kind).map((item) => [item.start_s, Math.max(item.end_s, item.start_s + 0.002)]);
  const reviewed = Object.fromEntries(KINDS.map((kind) => [kind, union(work.reviewed[kind], own(kind))]));
  const open = openItems({ events: work.events, reviewed }), anyOpen = union(open.map(spanOf));
  const played = union(items.map((item) => [item.start_s - HEARD_AROUND, item.end_s + HEARD_AROUND]));
  for (const kind of KINDS) {
    const heard = union(reviewed[kind], without(played, union(open.filter((item) => kindOf(item) === kind).map(spanOf))));
    const bridges = without(data.labels.reviewable, heard).filter(([start, end]) =>
      end - start <= LONGEST_BRIDGE && touches(played, start - 0.01, end + 0.01) && !touches(anyOpen, start, end));
    reviewed[kind] = tidied(union(heard, bridges), kind);
  }
  return { events: work.events, reviewed };
}

// All that has its middle in this time is right as it stands.
export function withReviewed(work, start, end) {
  const open = openItems(work), isWithin = (item) => start <= middleOf(item) && middleOf(item) <= end;
  const reviewed = KINDS.map((kind) => {
    const own = open.filter((item) => kindOf(item) === kind), beyond = union(own.filter((item) => !isWithin(item)).map(spanOf));
    return [kind, tidied(union(work.reviewed[kind], without([[start, end]], beyond), own.filter(isWithin).map(spanOf)), kind)];
  });
  return { events: work.events, reviewed: Object.fromEntries(reviewed) };
}

// `event` takes the place of `old`. Either may be null.
export function replaced(work, old, event) {
  const events = [...work.events.filter((other) => other.id !== old?.id), ...(event ? [event] : [])].sort(inOrder);
  return settled({ events, reviewed: work.reviewed }, [old, event].filter(Boolean));
}

// [start, end] of the free time around a moment, since events of one kind may not overlap.
export function roomAt({ events }, kind, time, own) {
  const others = events.filter((event) => kindOf(event) === kind && event.id !== own?.id);
  const before = others.findLast((event) => middleOf(event) <= time), after = others.find((event) => middleOf(event) > time);
  return [before?.end_s ?? rounded(data.start), after?.start_s ?? rounded(data.end)];
}

// What the labels did not cover stays left out of the rate, until a review has worked its way in.
export function unsureTime({ reviewed }, kind) {
  const unsure = data.labels.unsure[kind];
  const isIsland = (start, end) => end - start < LONGEST_BRIDGE && holds(unsure, start - 0.01) && holds(unsure, end + 0.01);
  const added = without(reviewed[kind], data.reviewed[kind]);
  return without(unsure, added.filter(([start, end]) => !isIsland(start, end)));
}

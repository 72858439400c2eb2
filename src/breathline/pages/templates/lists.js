// Events as text: buttons that play them, and the table of a printout.
import { evidenceOf, isListed, isReviewed, lengthText, nameOf, state } from "./events.js";
import { byId, clockText, make } from "./page.js";
import { playEvent } from "./playback.js";
import { colourOf } from "./plot.js";
import { detail } from "./view.js";

function describe(button, event) {
  button.textContent = `${nameOf(event)}${isReviewed(event) ? " ✓" : ""}`;
  button.title = `${evidenceOf(event)}, ${lengthText(event)} long`;
  button.className = `event ${event.evidence === "inferred" && !isReviewed(event) ? "inferred" : ""}`;
  button.style.borderLeftColor = colourOf(event);
  button.onclick = () => playEvent(event);
}

// Gives a function that shows events in this list. A button stays as long as its event does, and so
// keeps the focus.
export function eventList(id, most = Infinity) {
  const list = byId(id), rest = make("span");
  let buttons = new Map(), listed = null, reviewed = null;
  return (events) => {
    if (reviewed === state.reviewed && listed?.length === events.length && listed.every((event, i) => event === events[i])) return;
    [listed, reviewed] = [events, state.reviewed];
    const kept = new Map(events.slice(0, most).map((event) => [event.id, buttons.get(event.id) ?? make("button")]));
    const hadFocus = list.contains(document.activeElement);
    for (const [eventId, button] of buttons) if (!kept.has(eventId)) button.remove();
    buttons = kept;
    events.slice(0, most).forEach((event, place) => {
      const button = kept.get(event.id);
      describe(button, event);
      if (list.children[place] !== button) list.insertBefore(button, list.children[place] ?? null);
    });
    rest.textContent = events.length > most ? `and ${events.length - most} more` : "There are none.";
    if (events.length > most || !events.length) list.append(rest);
    else rest.remove();
    if (hadFocus && !list.contains(document.activeElement)) detail.focus({ preventScroll: true });
  };
}

export function listAllEvents() {
  byId("all-events").replaceChildren(...state.events.filter(isListed).map((event) =>
    make("li", { textContent: [`${nameOf(event)} to ${clockText(event.end_s, 1)}`, evidenceOf(event)].filter(Boolean).join(", ") })));
}

// Search and filters.

import { flightNumber, plain, shortFlight } from "./text.js";

const LAST_HOUR = 60; // minutes
const LONGEST_SHIFT = 12 * 60;

/** name → [its text in the menu, whether it shows a shift] */
export const VIEWS = {
  ahead: ["Now and later", (day, shift, now) => shift.end > now || mayReturn(shift, now)],
  duty: ["On duty now", (day, shift, now) => isOnDuty(shift, now)],
  free: [
    "Free now",
    (day, shift, now) => isOnDuty(shift, now) && !day.agenda(shift).some((i) => isRunning(i, now)),
  ],
  unseen: ["Change not seen", (day, shift, now) => day.isUnseen(shift, now)],
  forced: ["With a forced rule", (day, shift) => shift.waived.length > 0],
  pinned: ["With a pinned task", (day, shift) => day.agenda(shift).some((item) => item.pinned)],
  absent: ["Absent", (day, shift) => shift.absent],
  all: ["All shifts", () => true],
};

export const isRunning = (item, now) => item.start <= now && now < item.end;

const isOnDuty = (shift, now) => isRunning(shift, now) && !shift.absent;

/** Someone who went home has lost their rostered end, so the longest likely one is taken. */
const mayReturn = (shift, now) =>
  shift.absent && !shift.rostered && now < shift.start + LONGEST_SHIFT;

const SEARCHED = "id name employee person flight type location stand destination aircraft crew";

const searchTexts = new WeakMap();

function searchText(item) {
  if (!searchTexts.has(item)) {
    const texts = SEARCHED.split(" ").map((field) => item[field]);
    texts.push(shortFlight(item.flight ?? item.id ?? ""), item.registration, tail(item));
    searchTexts.set(item, plain(texts.join(" ")));
  }
  return searchTexts.get(item);
}

const tail = ({ registration = "" }) => registration.replace(/\W/g, "").toUpperCase();

/** The flights that `query` names in full, by their number or their aircraft's registration. */
export function flightsNamed(day, query) {
  const [number, registration] = [shortFlight(query), tail({ registration: query })];
  return day.flightsInOrder.filter(
    (flight) =>
      [flight.id, flightNumber(flight.id)].map(shortFlight).includes(number) ||
      (registration && tail(flight) === registration),
  );
}

/**
 * A test for a task, shift, flight or person that holds every word of `query`. Null if there is
 * none. Where it names flights of `day` in full, only they and their tasks pass.
 */
export function matcher(query, day = null) {
  const words = plain(query).split(/\s+/).filter(Boolean);
  if (!words.length) return null;
  const named = new Set(day && flightsNamed(day, query).map(({ id }) => id));
  if (named.size) return (item) => named.has("scheduled" in item ? item.id : item.flight);
  return (item) => words.every((word) => searchText(item).includes(word));
}

/** The rows of the chart. A search also finds shifts that have ended. */
export function visibleShifts(day, now, { view, skill, query, only }) {
  if (only) return day.shiftsInOrder.filter((shift) => only.has(shift.id));
  const matches = matcher(query, day);
  const [, shows] = VIEWS[matches && view === "ahead" ? "all" : view];
  const shifts = day.shiftsInOrder.filter(
    (shift) =>
      shows(day, shift, now) &&
      (!skill || shift.skills.includes(skill)) &&
      (!matches || matches(shift) || day.row(shift.id).some(matches)),
  );
  // The earliest shifts have the least still to do, and would fill a wall screen by themselves.
  const windingDown = (shift) => Number(shift.end - now <= LAST_HOUR);
  return view === "ahead" ? shifts.sort((a, b) => windingDown(a) - windingDown(b)) : shifts;
}

export const skillsOf = (day) =>
  [...new Set(day.shiftsInOrder.flatMap((shift) => shift.skills))].sort();

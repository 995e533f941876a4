// Search and filters.

const LAST_HOUR = 60; // minutes

/** name → [its text in the menu, whether it shows a shift] */
export const VIEWS = {
  ahead: ["Now and later", (day, shift, now) => shift.end > now],
  duty: ["On duty now", (day, shift, now) => isOnDuty(shift, now)],
  free: [
    "Free now",
    (day, shift, now) => isOnDuty(shift, now) && !day.agenda(shift).some((i) => isRunning(i, now)),
  ],
  unseen: ["Change not seen", (day, shift, now) => day.isUnseen(shift, now)],
  forced: ["With a forced rule", (day, shift) => shift.waived.length > 0],
  pinned: ["With a pinned task", (day, shift) => day.row(shift.id).some((task) => task.pinned)],
  all: ["All shifts", () => true],
};

export const isRunning = (item, now) => item.start <= now && now < item.end;

const isOnDuty = (shift, now) => isRunning(shift, now) && !shift.absent;

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

const searchTexts = new WeakMap();

function searchText(item) {
  if (!searchTexts.has(item)) {
    const { id, name, employee, flight, type, location, destination } = item;
    searchTexts.set(
      item,
      plain([id, name, employee, flight, type, location, destination].join(" ")),
    );
  }
  return searchTexts.get(item);
}

/** A test for a task, shift or flight that holds every word of `query`. Null if there is none. */
export function matcher(query) {
  const words = plain(query).split(/\s+/).filter(Boolean);
  return words.length ? (item) => words.every((word) => searchText(item).includes(word)) : null;
}

/** The rows of the chart. A search also finds shifts that have ended. */
export function visibleShifts(day, now, { view, skill, query, only }) {
  if (only) return day.shiftsInOrder.filter((shift) => only.has(shift.id));
  const matches = matcher(query);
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

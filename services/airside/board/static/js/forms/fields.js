// The kinds of field in a form. `read(text, values)` gives a field's value or throws a RangeError.
// `values` holds the form's subject and the fields before this one.
import { state } from "../board/state.js";
import { shiftName } from "../model/words.js";

const fail = (text) => {
  throw new RangeError(text);
};

/** `near(values)` is the time that the text is taken to be close to. */
export const timeField = (name, label, near, more = {}) => ({
  name,
  label,
  placeholder: "14:05, or +20",
  read: (text, values) => state.day.clock.read(text, near(values)),
  note: (minute) => `${state.day.clock.date(minute)}, ${state.day.clock.time(minute)}`,
  ...more,
});

export const numberField = (name, label, least, most, initial) => ({
  name,
  label,
  inputmode: "numeric",
  initial: () => String(initial),
  read(text) {
    const number = Number(text.normalize("NFKC"));
    const fits = Number.isInteger(number) && least <= number && number <= most;
    return fits ? number : fail(`Write a whole number from ${least} to ${most}.`);
  },
});

export const checkField = (name, label, initial = false) => ({
  name,
  label,
  check: true,
  initial: () => initial,
});

export const forceField = checkField("force", "Force it: accept an overlap or a broken rule");

export const pinField = checkField("pin", "Pin it, so that repairs leave it there", true);

const squeezed = (text) => text.replace(/\s/g, "").toLowerCase();

/** A field that names one of `all()`. It takes an id or any of `names(item)`, in any case. */
function lookUp({ what, all, names, hint }) {
  return (name, label, more = {}) => ({
    name,
    label,
    choices: () => all().map((item) => [item.id, hint(item)]),
    note: hint,
    read(text) {
      const exact = all().filter((item) => item.id === text);
      const loose = (item) =>
        [item.id, ...names(item)].some((n) => n && squeezed(n) === squeezed(text));
      const found = exact.length ? exact : all().filter(loose);
      if (found.length > 1) fail(`That could be ${found.map((item) => item.id).join(" or ")}.`);
      return found[0] ?? fail(`This day has no ${what} “${text}”.`);
    },
    ...more,
  });
}

export const flightField = lookUp({
  what: "flight",
  all: () => state.day.flightsInOrder,
  names: () => [],
  hint: (flight) =>
    [state.day.clock.time(flight.time), flight.destination, flight.location, flight.held && "held"]
      .filter(Boolean)
      .join(" · "),
});

export const shiftField = lookUp({
  what: "shift",
  all: () => state.day.shiftsInOrder,
  names: (shift) => [shift.name, shift.employee],
  hint: (shift) => `${shiftName(shift)} · ${state.day.clock.span(shift)}`,
});

const allTasks = (day) => [...day.tasks.values()];

export const taskField = lookUp({
  what: "task",
  all: () => state.day.derive(allTasks),
  names: (task) => [task.flight && `${task.flight} ${task.type}`],
  hint: (task) => `${state.day.clock.span(task)} · ${task.location}`,
});

/** A location that the day lacks is allowed, as it is for a feed, but the note says so. */
export const locationField = (name, label) => ({
  name,
  label,
  choices: () => state.day.locations.map((place) => [place, ""]),
  read(text) {
    const { locations } = state.day;
    if (locations.includes(text)) return text;
    return locations.find((place) => squeezed(place) === squeezed(text)) ?? text;
  },
  note: (place) =>
    state.day.locations.includes(place) ? "" : "A new location: the longest walk is assumed.",
});

// The kinds of field in a form. `read(text, values)` gives a field's value or throws a RangeError.
// `values` holds the form's subject and the fields before this one.
import { state } from "../board/state.js";
import { flightNumber, plain, shortFlight } from "../model/text.js";
import { shiftName, taskName } from "../model/words.js";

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

const squeezed = (text) => plain(text).replace(/\s/g, "");

/**
 * A field that names one of `all(day)`, by its id or any of `names(item)`, in any case. It also
 * gives `textOf(id)`: the first name or, where two share it, the name with the id.
 */
function lookUp({ what, all, names, hint, same = squeezed }) {
  const byName = (day) => Map.groupBy(all(day), (item) => same(names(item)[0] || item.id));
  const text = (item) => {
    const name = names(item)[0] || item.id;
    return state.day.derive(byName).get(same(name)).length > 1 ? `${name} (${item.id})` : name;
  };
  const field = (name, label, { only = () => true, ...more } = {}) => ({
    name,
    label,
    choices: () =>
      all(state.day)
        .filter(only)
        .map((item) => [text(item), hint(item)]),
    note: hint,
    read(typed) {
      const [items, wanted] = [all(state.day), same(typed)];
      const exact = items.filter((item) => text(item) === typed);
      const byId = items.filter((item) => item.id === typed);
      const loose = (item) => [item.id, ...names(item)].some((n) => n && same(n) === wanted);
      const found = [exact, byId].find((some) => some.length) ?? items.filter(loose);
      if (found.length > 1) fail(`That could be ${found.map(text).join(" or ")}.`);
      return found[0] ?? fail(`This day has no ${what} “${typed}”.`);
    },
    ...more,
  });
  return [field, (id) => text(all(state.day).find((item) => item.id === id))];
}

export const [flightField] = lookUp({
  what: "flight",
  all: (day) => day.flightsInOrder,
  names: ({ id }) => [id, flightNumber(id)],
  same: shortFlight,
  hint: (flight) =>
    [state.day.clock.time(flight.time), flight.destination, flight.location, flight.held && "held"]
      .filter(Boolean)
      .join(" · "),
});

export const [shiftField, shiftText] = lookUp({
  what: "shift",
  all: (day) => day.shiftsInOrder,
  names: (shift) => [shift.name, shift.employee],
  hint: (shift) => `${shiftName(shift)} · ${state.day.clock.span(shift)}`,
});

const allTasks = (day) => [...day.tasks.values()];

export const [taskField, taskText] = lookUp({
  what: "task",
  all: (day) => day.derive(allTasks),
  names: (task) => [taskName(task)],
  hint: (task) => `${state.day.clock.span(task)} · ${task.location}`,
});

/** Flights are far more often late than early, so a time is looked for mostly ahead. */
export const flightTimeField = (name, label, more = {}) =>
  timeField(name, label, null, {
    read(text, { flight }) {
      if (/^[+−-]/.test(text)) return state.day.clock.read(text, flight.time);
      const earliest = Math.max(flight.scheduled - 180, Math.min(flight.time, state.now) - 360);
      return state.day.clock.read(text, Math.min(earliest, flight.time - 180) + 12 * 60);
    },
    ...more,
  });

export const textField = (name, label, more = {}) => ({
  name,
  label,
  read: (text) => text,
  ...more,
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

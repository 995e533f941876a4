// Reports about flights and staff, and commands about the whole day.
import { myName, said, state, stationNow } from "../board/state.js";
import { minuteOf } from "../model/clock.js";
import {
  checkField,
  flightField,
  flightTimeField,
  locationField,
  numberField,
  shiftField,
  textField,
  timeField,
} from "./fields.js";

const iso = (minute) => state.day.clock.iso(minute);

/** Events go as a batch, which unlike a bare event has an author and can be undone. */
const batch = (...events) => ({ type: "batch", events });

const flight = flightField("flight", "Flight");
const shift = shiftField("shift", "Shift or name");

const shiftTime = (name, label) =>
  timeField(name, label, (values) => values.shift[name], {
    initial: (values) => state.day.clock.time(values.shift[name]),
  });

const stormStart = () => Math.max(state.now, state.day.span.start);

function storm({ from, to, minutes }) {
  const hit = state.day.flightsInOrder.filter(
    (one) => from <= one.time && one.time < to && !(one.cancelled || one.held || one.departed),
  );
  if (!hit.length) throw new RangeError("No flight is due between those times.");
  const delayed = (one) => ({
    type: "flight_retimed",
    flight: one.id,
    time: iso(one.time + minutes),
  });
  return { type: "batch", events: hit.map(delayed) };
}

const pastTime = (text) =>
  state.day.clock.read(text, state.day.now - (/^[+−-]/.test(text) ? 0 : 12 * 60));

/** Someone who never began is added again. Someone who left has their hours lengthened. */
function comeBack({ shift, end }) {
  if (!shift.absent) throw new RangeError("They are not absent.");
  const start = Math.max(shift.start, state.now);
  if (end <= start) throw new RangeError("That time has passed.");
  if (!shift.rostered) return batch({ type: "shift_changed", shift: shift.id, end: iso(end) });
  const breaks = shift.rostered.breaks?.filter(
    ({ earliest, latest, minutes }) =>
      Math.max(minuteOf(earliest), start) + minutes <= Math.min(minuteOf(latest), end),
  );
  const hours = { start: iso(start), end: iso(end), breaks };
  return batch({ type: "shift_added", shift: { ...shift.rostered, ...hours } });
}

export const DAY_FORMS = {
  delay: {
    title: () => "Report a delay",
    fields: [
      flight,
      flightTimeField("time", "New time"),
      checkField("departed", "It has left: this is the actual time"),
    ],
    command({ flight, time, departed }) {
      if (departed && time > stationNow()) {
        throw new RangeError("That time is still ahead, so it cannot have left. Untick the box.");
      }
      return batch({ type: "flight_retimed", flight: flight.id, time: iso(time), departed });
    },
  },
  gate: {
    title: () => "Report a gate change",
    fields: [flight, locationField("location", "New gate")],
    command: ({ flight, location }) => batch({ type: "flight_moved", flight: flight.id, location }),
  },
  stand: {
    title: () => "Report a stand change",
    about: "Work at the aircraft moves. Work at the gate stays.",
    fields: [flight, locationField("stand", "New stand")],
    command: ({ flight, stand }) => batch({ type: "flight_moved", flight: flight.id, stand }),
  },
  aircraft: {
    title: () => "Report an aircraft change",
    about: "What you leave blank stays as it is.",
    fields: [
      flight,
      textField("registration", "Registration", { optional: true }),
      textField("aircraft", "Aircraft type", { optional: true, placeholder: "320" }),
      flightField("inbound", "Comes in as", {
        optional: true,
        only: ({ direction }) => direction === "arrival",
      }),
    ],
    command({ flight, registration, aircraft, inbound }) {
      if (!registration && !aircraft && !inbound) return null;
      const news = { registration: registration?.toUpperCase(), aircraft, inbound: inbound?.id };
      return batch({ type: "flight_changed", flight: flight.id, ...news });
    },
  },
  diverted: {
    title: () => "Report a diversion",
    about: "Its people are freed until it has a new time.",
    fields: [flight, textField("to", "Diverted to", { optional: true })],
    command: ({ flight, to }) => batch({ type: "flight_diverted", flight: flight.id, to }),
  },
  returned: {
    title: () => "Report a return to stand",
    fields: [
      flightField("flight", "Flight", { only: ({ departed }) => departed }),
      flightTimeField("time", "New time", { optional: true, placeholder: "not known yet" }),
    ],
    command: ({ flight, time }) =>
      batch({ type: "flight_returned", flight: flight.id, time: time && iso(time) }),
  },
  cancel: {
    title: () => "Report a cancellation",
    fields: [flight],
    command: ({ flight }) => batch({ type: "flight_cancelled", flight: flight.id }),
  },
  absence: {
    title: () => "Report an absence",
    about: "The person does not come, or leaves now. Their later tasks go to others.",
    fields: [shift],
    command: ({ shift }) => batch({ type: "shift_absent", shift: shift.id }),
  },
  back: {
    title: () => "Back from an absence",
    fields: [
      shiftField("shift", "Shift or name", { only: ({ absent }) => absent }),
      timeField("end", "Works until", ({ shift }) => shift.start + 12 * 60, {
        initial: ({ shift }) => (shift.rostered ? state.day.clock.time(shift.end) : ""),
      }),
    ],
    command: comeBack,
  },
  hours: {
    title: () => "Report changed hours",
    about: "The person comes late, leaves early or works overtime.",
    fields: [shift, shiftTime("start", "Start"), shiftTime("end", "End")],
    command({ shift, start, end }) {
      if (end <= start) throw new RangeError("The shift must end after it starts.");
      if (start === shift.start && end === shift.end) return null;
      return batch({ type: "shift_changed", shift: shift.id, start: iso(start), end: iso(end) });
    },
  },
  storm: {
    title: () => "Delay many flights",
    about: "Every flight due in this period moves by the same time, with one repair and one undo.",
    fields: [
      timeField("from", "Due from", stormStart, {
        initial: () => state.day.clock.time(stormStart()),
      }),
      timeField("to", "Until", ({ from }) => from, {
        initial: ({ from }) => state.day.clock.time(from + 40),
        // The next such time after `from`, not the nearest.
        read: (text, { from }) =>
          state.day.clock.read(text, text[0] === "+" ? from : from + 12 * 60),
      }),
      numberField("minutes", "Delay in minutes", 1, 720, 40),
    ],
    command: storm,
  },
  hold: {
    title: () => "Hold a flight",
    about: "Its new time is unknown. Its people are freed until you release it.",
    fields: [flight],
    command: ({ flight }) => ({ type: "hold_flight", flight: flight.id }),
  },
  release: {
    title: () => "Release a flight",
    fields: [
      flightField("flight", "Flight", { only: ({ held }) => held }),
      flightTimeField("time", "New time", {
        optional: true,
        placeholder: "its last estimate",
      }),
    ],
    command: ({ flight, time }) => ({
      type: "release_flight",
      flight: flight.id,
      time: time && iso(time),
    }),
  },
  resume: {
    title: () => "Resume automatic switches",
    command: () => ({ type: "resume" }),
  },
  search: {
    title: () => "Search again",
    about: "Events wait while it runs. The preview searches for one second only.",
    fields: [numberField("seconds", "Seconds", 1, 20, 5)],
    command: ({ seconds }) => ({ type: "search", seconds }),
  },
  remedy: {
    title: ({ title }) => `Remedy: ${title}`,
    command: ({ remedy }) => ({ type: "remedy", remedy }),
  },
  now: {
    title: () => "Set now back",
    about: "For when an event with a wrong time has moved the day ahead of the real time.",
    fields: [
      timeField("time", "The real time", null, { read: pastTime, placeholder: "14:05, or -90" }),
    ],
    command: ({ time }) => ({ type: "set_now", time: iso(time) }),
  },
  undo: {
    title: ({ change }) => `Undo ${change.by === myName() ? "your" : `${change.by}'s`} command`,
    about: ({ change }) =>
      `At ${state.day.clock.time(minuteOf(change.now))}: ${said(change.explanation?.summary ?? "")}`,
    command: ({ change }) => ({ type: "undo", target: change.version }),
  },
};

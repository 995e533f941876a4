// Reports about flights and staff, and commands about the whole day.
import { state } from "../board/state.js";
import {
  checkField,
  flightField,
  locationField,
  numberField,
  shiftField,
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
    (one) => from <= one.time && one.time < to && !one.cancelled && !one.held,
  );
  if (!hit.length) throw new RangeError("No flight is due between those times.");
  const delayed = (one) => ({
    type: "flight_retimed",
    flight: one.id,
    time: iso(one.time + minutes),
  });
  return { type: "batch", events: hit.map(delayed) };
}

export const DAY_FORMS = {
  delay: {
    title: () => "Report a delay",
    fields: [
      flight,
      timeField("time", "New time", (values) => values.flight.time),
      checkField("departed", "It has left: this is the actual time"),
    ],
    command: ({ flight, time, departed }) =>
      batch({ type: "flight_retimed", flight: flight.id, time: iso(time), departed }),
  },
  gate: {
    title: () => "Report a gate change",
    fields: [flight, locationField("location", "New gate or stand")],
    command: ({ flight, location }) => batch({ type: "flight_moved", flight: flight.id, location }),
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
      flightField("flight", "Flight", {
        choices: () => flight.choices().filter(([id]) => state.day.flights.get(id).held),
      }),
      timeField("time", "New time", (values) => values.flight.time, {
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
  undo: {
    title: () => "Undo",
    command: ({ change }) => ({ type: "undo", target: change.version }),
  },
};

// Tasks, shifts and flights from the wire, with defaults filled in and times as minutes.
import { minuteOf } from "./clock.js";

export const readTask = (doc) => ({
  skills: [],
  weight: 1,
  ...doc,
  shift: doc.shift ?? null,
  start: minuteOf(doc.start),
  end: minuteOf(doc.end),
});

export const breakAt = (break_, start) => ({
  ...break_,
  start,
  end: start === null ? null : start + break_.minutes,
});

const readBreak = (doc, shift) =>
  breakAt(
    { ...doc, shift, earliest: minuteOf(doc.earliest), latest: minuteOf(doc.latest) },
    minuteOf(doc.start),
  );

export const readShift = (doc) => ({
  skills: [],
  waived: [],
  ...doc,
  start: minuteOf(doc.start),
  end: minuteOf(doc.end),
  rostered_end: minuteOf(doc.rostered_end),
  breaks: (doc.breaks ?? []).map((break_) => readBreak(break_, doc.id)),
});

export const readFlight = (doc) => ({
  ...doc,
  scheduled: minuteOf(doc.scheduled),
  time: minuteOf(doc.estimated ?? doc.scheduled),
  own_time: minuteOf(doc.own_time),
  inbound_time: minuteOf(doc.inbound_time),
});

/** "X+2" is piece number 2 of the work "X". The first piece, "X", is number 0. */
export function pieceOf({ id }) {
  const [, work = id, number = 0] = id.match(/^(.+)\+(\d+)$/) ?? [];
  return { work, number: Number(number) };
}

/** Whose shift it is, as in web/people.py. */
export const personOf = (key, shift) => {
  const { team, date, shift: id } = shift.borrowed_from ?? { ...key, shift: shift.id };
  return shift.employee || shift.name || `${team}/${date}/${id}`;
};

export const isBreak = (item) => "earliest" in item;

export const placedBreaks = (shift) => shift.breaks.filter((break_) => break_.start !== null);

/** Too little of it is left for anyone to get there. */
export const isNearlyOver = (task, now) => task.start < now && task.end - now <= 10;

export const overlap = (a, b) => a.start < b.end && b.start < a.end;

export const byId = (a, b) => (a.id < b.id ? -1 : Number(a.id > b.id));

export const inOrder = (a, b) => a.start - b.start || a.end - b.end || byId(a, b);

// The browser's copy of a timetable. `apply` follows `advance` in messages/changes.py.
import { Clock, minuteOf } from "./clock.js";
import {
  breakAt,
  byId,
  inOrder,
  isNearlyOver,
  pieceOf,
  placedBreaks,
  readFlight,
  readShift,
  readTask,
} from "./nouns.js";
import { walksOf } from "./walks.js";

const TOLD = ["shift", "start", "end", "location"]; // what a person must hear about

export class Day {
  tasks = new Map();
  shifts = new Map();
  flights = new Map();
  breaks = new Map();
  work = new Map(); // when and where each task is wanted
  absentees = new Map(); // shifts whose people called in sick before they began
  #rows = new Map(); // shift id, or null for the open tasks → tasks in order of time
  #derived = new Map();

  constructor(doc) {
    this.key = { station: doc.station, team: doc.team, date: doc.date };
    this.clock = new Clock(doc.timezone);
    this.walk = walksOf(doc);
    this.locations = Object.keys(doc.zones);
    this.version = doc.version ?? 0;
    this.paused = doc.paused ?? false;
    this.changed = new Map(Object.entries(doc.changed ?? {}));
    this.acknowledged = new Map(Object.entries(doc.acknowledged ?? {}));
    for (const flight of doc.flights) this.flights.set(flight.id, readFlight(flight));
    for (const shift of doc.shifts) this.#putShift(readShift(shift));
    for (const task of doc.tasks) this.#putTask(readTask(task));
    for (const task of this.tasks.values()) if (!pieceOf(task).number) this.work.set(task.id, task);
    this.#takeWorkAndAbsentees(doc);
    this.calls = new Map(Object.entries(doc.calls ?? {}));
    this.now = minuteOf(doc.now) ?? this.span.start - 24 * 60; // as the server takes it
  }

  apply(change) {
    const disturb = (shift) => shift && this.changed.set(shift, change.version);
    for (const id of change.removed_flights ?? []) this.flights.delete(id);
    for (const doc of change.flights ?? []) this.flights.set(doc.id, readFlight(doc));
    for (const id of change.removed_shifts ?? []) {
      this.#dropShift(id);
      disturb(id);
    }
    for (const doc of change.shifts ?? []) {
      this.#putShift(readShift(doc));
      disturb(doc.id);
    }
    for (const { id, start } of change.breaks ?? []) disturb(this.#moveBreak(id, minuteOf(start)));
    for (const id of change.removed ?? []) disturb(this.#dropTask(id)?.shift);
    for (const task of (change.tasks ?? []).map(readTask)) {
      const old = this.#dropTask(task.id);
      this.#putTask(task);
      if (TOLD.some((field) => task[field] !== old?.[field])) {
        disturb(task.shift);
        disturb(old?.shift);
      }
    }
    for (const [shift, version] of Object.entries(change.acknowledged ?? {})) {
      this.acknowledged.set(shift, version);
    }
    this.#takeWorkAndAbsentees(change);
    for (const { shift } of change.calls ?? []) {
      this.calls.set(shift, (this.calls.get(shift) ?? 0) + 1);
    }
    this.version = change.version;
    this.now = minuteOf(change.now);
    this.paused = change.paused ?? false;
    this.#derived.clear();
  }

  /** `compute(day)`, worked out once for each version. */
  derive(compute) {
    if (!this.#derived.has(compute)) this.#derived.set(compute, compute(this));
    return this.#derived.get(compute);
  }

  /** `kind` is "task", "shift", "flight" or "break". */
  find({ kind, id }) {
    return this[`${kind}s`].get(id) ?? (kind === "shift" ? this.absentees.get(id) : undefined);
  }

  row(shiftId) {
    return this.#rows.get(shiftId) ?? [];
  }

  /** A shift's tasks and placed breaks, in order of time. */
  agenda(shift) {
    return [...this.row(shift.id), ...placedBreaks(shift)].sort(inOrder);
  }

  /**
   * Open tasks that have not ended: the soonest first and, among equals, the weightiest. One
   * that someone is to take over yields to the next half hour's. Those nearly over come last.
   */
  openTasks(now) {
    const settled = (task) => Number(isNearlyOver(task, now));
    const due = (task) => Math.max(task.start, this.reliefFor(task) ? now + 30 : now);
    return this.row(null)
      .filter((task) => task.end > now)
      .sort((a, b) => settled(a) - settled(b) || due(a) - due(b) || b.weight - a.weight);
  }

  pieces(workId) {
    const found = [];
    for (let piece = this.tasks.get(workId); piece; piece = this.nextPiece(piece))
      found.push(piece);
    return found;
  }

  nextPiece(task) {
    const { work, number } = pieceOf(task);
    return this.tasks.get(`${work}+${number + 1}`) ?? null;
  }

  /** The next piece, if someone has it and it follows at once. Otherwise null. */
  reliefFor(task) {
    const next = this.nextPiece(task);
    return next?.shift && next.start <= task.end ? next : null;
  }

  tasksOf(flightId) {
    return this.derive(tasksByFlight).get(flightId) ?? [];
  }

  /** Whether the person has yet to acknowledge a change. Once they have gone home it is moot. */
  isUnseen(shift, now) {
    const changed = this.changed.get(shift.id) ?? 0;
    return changed > (this.acknowledged.get(shift.id) ?? 0) && shift.end > now && !shift.absent;
  }

  /** Before its first event, a day's now lies well before any work. */
  hasBegun(now) {
    return now > this.span.start - 12 * 60;
  }

  isOver(now) {
    return now >= this.span.end;
  }

  waiversOn(task) {
    return this.shifts.get(task.shift)?.waived.filter((w) => w.items?.includes(task.id)) ?? [];
  }

  get span() {
    return this.derive(span);
  }

  get shiftsInOrder() {
    return this.derive(shiftsInOrder);
  }

  get flightsInOrder() {
    return this.derive(flightsInOrder);
  }

  #takeWorkAndAbsentees({ work = [], removed_work = [], absentees = [], removed_absentees = [] }) {
    for (const id of removed_absentees) this.absentees.delete(id);
    for (const id of removed_work) this.work.delete(id);
    for (const doc of work) this.work.set(doc.id, readTask(doc));
    for (const doc of absentees) {
      this.absentees.set(doc.id, { ...readShift(doc), breaks: [], absent: true, rostered: doc });
    }
  }

  #putShift(shift) {
    this.#dropShift(shift.id);
    this.shifts.set(shift.id, shift);
    for (const break_ of shift.breaks) this.breaks.set(break_.id, break_);
  }

  #dropShift(id) {
    for (const break_ of this.shifts.get(id)?.breaks ?? []) this.breaks.delete(break_.id);
    this.shifts.delete(id);
  }

  #moveBreak(id, start) {
    const shift = this.shifts.get(this.breaks.get(id)?.shift);
    if (!shift) return null;
    const breaks = shift.breaks.map((old) => (old.id === id ? breakAt(old, start) : old));
    this.#putShift({ ...shift, breaks });
    return shift.id;
  }

  #putTask(task) {
    const row = this.row(task.shift);
    row.splice(row.findLastIndex((other) => inOrder(other, task) < 0) + 1, 0, task);
    this.#rows.set(task.shift, row);
    this.tasks.set(task.id, task);
  }

  #dropTask(id) {
    const task = this.tasks.get(id);
    if (task) this.row(task.shift).splice(this.row(task.shift).indexOf(task), 1);
    this.tasks.delete(id);
    return task;
  }
}

function span(day) {
  let [start, end] = [Infinity, -Infinity];
  for (const item of [...day.tasks.values(), ...day.shifts.values()]) {
    start = Math.min(start, item.start);
    end = Math.max(end, item.end);
  }
  if (start < end) return { start, end };
  const noon = minuteOf(`${day.key.date}T12:00Z`) || minuteOf(new Date().toISOString());
  return { start: noon, end: noon + 60 };
}

const shiftsInOrder = (day) =>
  [...day.shifts.values(), ...day.absentees.values()].sort(
    (a, b) => a.start - b.start || byId(a, b),
  );

const flightsInOrder = (day) =>
  [...day.flights.values()].sort((a, b) => a.time - b.time || byId(a, b));

const tasksByFlight = (day) =>
  Map.groupBy([...day.tasks.values()].sort(inOrder), (task) => task.flight);

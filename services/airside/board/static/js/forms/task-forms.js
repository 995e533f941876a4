// Commands about one task or break. The subject is {task} or {break_}.
import { state } from "../board/state.js";
import { holderName, taskName } from "../model/words.js";
import { checkField, forceField, pinField, shiftField, taskField, timeField } from "./fields.js";

const iso = (minute) => state.day.clock.iso(minute);

const titled = (verb) => (subject) => `${verb} ${taskName(subject.task)}`;

/** A time field that starts out as `near`. */
const filledTime = (name, label, near, more) =>
  timeField(name, label, near, {
    initial: (values) => state.day.clock.time(near(values)),
    ...more,
  });

/** A report names the shift, so that it concerns only that person's piece. */
const taskEvent = (type, title) => ({
  title,
  command: ({ task }) => {
    const shift = type === "task_cancelled" ? undefined : task.shift;
    return { type: "batch", events: [{ type, task: task.id, shift }] };
  },
});

export const TASK_FORMS = {
  assign: {
    title: titled("Assign"),
    fields: [shiftField("shift", "To shift"), pinField, forceField],
    command: ({ task, shift, pin, force }) => ({
      type: "assign",
      task: task.id,
      shift: shift.id,
      pin,
      force,
    }),
  },
  unassign: {
    title: titled("Unassign"),
    fields: [checkField("pin", "Keep it open, so that no repair covers it", true)],
    command: ({ task, pin }) => ({ type: "unassign", task: task.id, pin }),
  },
  swap: {
    title: titled("Swap"),
    fields: [taskField("other", "With task"), checkField("pin", "Pin them both", true), forceField],
    command: ({ task, other, pin, force }) => ({
      type: "swap",
      task: task.id,
      other: other.id,
      pin,
      force,
    }),
  },
  retime: {
    title: titled("Retime"),
    fields: [
      filledTime("start", "Start", ({ task }) => task.start),
      filledTime("end", "End", ({ task, start }) => start + task.end - task.start),
      forceField,
    ],
    command: ({ task, start, end, force }) => ({
      type: "retime_task",
      task: task.id,
      start: iso(start),
      end: iso(end),
      force,
    }),
  },
  shorten: {
    title: titled("Shorten"),
    fields: [
      filledTime("start", "Start", ({ task }) => task.start),
      filledTime("end", "End", ({ task }) => task.end),
    ],
    command: ({ task, start, end }) => ({
      type: "shorten_task",
      task: task.id,
      start: iso(start),
      end: iso(end),
    }),
  },
  split: {
    title: titled("Split"),
    fields: [
      filledTime("time", "At", ({ task }) => (Math.max(task.start, state.now) + task.end) >> 1),
      shiftField("shift", "The rest goes to", {
        optional: true,
        placeholder: "whoever is best placed",
      }),
      forceField,
    ],
    command: ({ task, time, shift, force }) => ({
      type: "split_task",
      task: task.id,
      time: iso(time),
      shift: shift?.id,
      force,
    }),
  },
  started: taskEvent("task_started", ({ task }) => `${taskName(task)} has started`),
  done: taskEvent("task_done", ({ task }) => `${taskName(task)} is done`),
  unwanted: taskEvent("task_cancelled", titled("Cancel")),
  break: {
    title: ({ break_ }) => `Move the break of ${holderName(state.day, break_.shift)}`,
    fields: [
      filledTime("start", "Start", ({ break_ }) => break_.start ?? break_.earliest),
      checkField("force", "Force it: let it leave its window"),
    ],
    command: ({ break_, start, force }) => ({
      type: "move_break",
      break: break_.id,
      start: iso(start),
      force,
    }),
  },
  noBreak: {
    title: ({ break_ }) => `Take away the break of ${holderName(state.day, break_.shift)}`,
    fields: [checkField("force", "Force it, even if it is mandatory")],
    command: ({ break_, force }) => ({ type: "move_break", break: break_.id, start: null, force }),
  },
};

// How things are named to people.
import { isBreak, pieceOf } from "./nouns.js";

export const count = (number, one, many = `${one}s`) =>
  `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

export const sentence = (text) =>
  text.charAt(0).toUpperCase() + text.slice(1) + (/[.!?…]$/.test(text) ? "" : ".");

export function duration(minutes) {
  if (minutes < 60) return `${minutes} min`;
  const hours = `${Math.floor(minutes / 60)} h`;
  return minutes % 60 ? `${hours} ${minutes % 60} min` : hours;
}

export function whenDue({ start, end }, now) {
  if (end <= now) return "ended";
  if (start < now) return `began ${duration(now - start)} ago`;
  if (start - now > 18 * 60) return "later";
  return start === now ? "starts now" : `in ${duration(start - now)}`;
}

export const shiftName = (shift) => shift.name || shift.employee || shift.id;

export function taskName(task) {
  const { work, number } = pieceOf(task);
  const name = task.flight ? `${task.flight} ${task.type}` : work;
  return number ? `${name}, part\u00a0${number + 1}` : name;
}

export const breakName = (break_) => (break_.type ? `Break (${break_.type})` : "Break");

export const itemName = (item) => (isBreak(item) ? breakName(item) : taskName(item));

export const holderName = (day, shiftId) =>
  shiftId === null ? "nobody" : shiftName(day.shifts.get(shiftId) ?? { id: shiftId });

const WAIVERS = {
  hours: (task) => `${task} lies outside the shift's hours`,
  skill: (task) => `${task} needs a skill that this person lacks`,
  overlap: (task, other) => `${task} overlaps ${other}`,
  walk: (task, other) => `Too little time to walk between ${task} and ${other}`,
  break: () => "A mandatory break is not placed",
  rest: () => "The rest rule is not met",
};

export function waiverText(day, { rule, items = [] }) {
  const names = items.map((id) => (day.tasks.has(id) ? taskName(day.tasks.get(id)) : id));
  return WAIVERS[rule]?.(...names) ?? `The ${rule} rule is broken`;
}

/** All that a bar shows, for a tooltip or a screen reader. */
export function describe(day, item) {
  const facts = [itemName(item), day.clock.span(item), item.location];
  facts.push(item.shift === null ? "open" : holderName(day, item.shift));
  facts.push(item.pinned && "pinned", item.reported, day.waiversOn(item).length && "forced");
  return facts.filter(Boolean).join(", ");
}

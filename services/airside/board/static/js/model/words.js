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
  if (task.lent_to) return `Lent to ${task.lent_to.team}`;
  const { work, number } = pieceOf(task);
  const name = task.flight ? `${task.flight} ${task.type}` : work;
  return number ? `${name}, part\u00a0${number + 1}` : name;
}

export const breakName = (break_) => (break_.type ? `Break (${break_.type})` : "Break");

export const itemName = (item) => (isBreak(item) ? breakName(item) : taskName(item));

export const holderName = (day, shiftId) =>
  shiftId === null
    ? "nobody"
    : shiftName(day.find({ kind: "shift", id: shiftId }) ?? { id: shiftId });

const WAIVERS = {
  hours: (task) => `${task} lies outside the shift's hours`,
  skill: (task) => `${task} needs a skill that this person lacks`,
  overlap: (task, other) => `${task} overlaps ${other}`,
  walk: (task, other) => `Too little time to walk between ${task} and ${other}`,
  break: () => "A mandatory break is not placed",
  rest: () => "The rest rule is not met",
};

export function waiverText(day, { rule, items = [] }) {
  const names = items.map((id) => nameOf(day, id) ?? id);
  return WAIVERS[rule]?.(...names) ?? `The ${rule} rule is broken`;
}

/** All that a bar shows, for a tooltip or a screen reader. */
export function describe(day, item) {
  const facts = [itemName(item), day.clock.span(item), item.location];
  facts.push(item.shift === null ? "open" : holderName(day, item.shift));
  facts.push(item.pinned && "pinned", item.reported, day.waiversOn(item).length && "forced");
  return facts.filter(Boolean).join(", ");
}

/** What people call the task, break or shift with this id, if that is another thing. */
function nameOf(day, id) {
  const task = day.tasks.get(id) ?? day.work.get(id);
  if (task) return taskName(task);
  const [, flight, rest] = id.match(/^([^/]+)\/([^\s/]+)$/) ?? [];
  if (day.breaks.has(id)) return `${holderName(day, day.breaks.get(id).shift)}'s break`;
  if (day.flights.has(flight)) return taskName({ id: rest, flight, type: rest.split("+")[0] });
  // A short number may be a count, and S1 may be a stand.
  const clear = /\d/.test(id) && !/^\d{1,3}$/.test(id) && !day.locations.includes(id);
  return clear && !day.flights.has(id) ? day.find({ kind: "shift", id })?.name : undefined;
}

/** A sentence from the server, with names in place of its ids. */
export function inWords(day, text) {
  const withoutShifts = text.replace(/ \(([^()]+)\)/g, (bracket, id, at) => {
    const name = day.find({ kind: "shift", id })?.name;
    return name && text.slice(0, at).endsWith(name) ? "" : bracket;
  });
  const named = withoutShifts.replace(/(the break )?([^\s,;:()]*[^\s,;:().])/g, (all, lead, id) => {
    const name = nameOf(day, id);
    return name ? (lead && day.breaks.has(id) ? "their break" : (lead ?? "") + name) : all;
  });
  return sentence(named);
}

/** The same for a page that has no day to look names up in. */
export const withoutIds = (text) =>
  sentence(
    text
      .replace(/(?<!Undone) \([^()]+\)/g, "")
      .replace(/the break \S+/, "their break")
      .replace(/(\w)\/(\S+?)(\+\d+)?(?=[\s,;:]|$)/g, "$1 $2"),
  );

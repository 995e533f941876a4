// What differs between a shift as its person last saw it and as it is now.
import { inOrder, isBreak, placedBreaks, readShift, readTask } from "../model/nouns.js";
import { itemName } from "../model/words.js";
import { SOON } from "../model/worklist.js";

const SMALL = 10; // minutes by which a time may slip without a call, as in domain/calls.py

export function readDuty(doc) {
  const shift = doc.shift && readShift(doc.shift);
  const items = [...doc.tasks.map(readTask), ...(shift ? placedBreaks(shift) : [])];
  return { shift, items: items.sort(inOrder) };
}

const same = (item) => (other) => other.id === item.id && isBreak(other) === isBreak(item);

/** Whether they must know of it now. A later change becomes urgent as its time comes near. */
export const isUrgent = ({ urgentFrom }, now) => now >= urgentFrom;

function urgentFrom(old, item) {
  const start = Math.min(old?.start ?? Infinity, item?.start ?? Infinity);
  if (isBreak(old ?? item)) return start - SMALL;
  const moves = old && item ? [item.start - old.start, item.end - old.end] : [Infinity];
  const isSmall = old?.location === item?.location && moves.every((by) => Math.abs(by) <= SMALL);
  if (!isSmall) return start - SOON + 1;
  return moves[0] < 0 ? start - 2 * SMALL : Infinity; // being early is no harm; being late is
}

/** A list of {word, title, text, why, item, urgentFrom, until}. After `until` it is history. */
export function newsOf(seen, current, clock, reasons) {
  const place = (item) => clock.span(item) + (item.location ? ` at ${item.location}` : "");
  const entry = (word, old, item, text) => ({
    word,
    item: item ?? old,
    title: itemName(item ?? old),
    text,
    why: reasons.findLast(({ items }) => items.includes((item ?? old).id)),
    urgentFrom: urgentFrom(old, item),
    until: Math.max(old?.end ?? 0, item?.end ?? 0),
  });
  const gone = seen.items.filter((old) => !current.items.some(same(old)));
  const news = gone.map((old) => entry("Removed", old, null, `It was ${place(old)}.`));
  for (const item of current.items) {
    const old = seen.items.find(same(item));
    if (!old) news.push(entry("New", null, item, `${place(item)}.`));
    else if (place(old) !== place(item)) {
      news.push(entry("Changed", old, item, `Now ${place(item)}. It was ${place(old)}.`));
    }
  }
  const theirOwn = ({ word, why, item }) => why?.own && (word === "Removed" || item.reported);
  return [
    ...hoursNews(seen.shift, current.shift, clock).map((it) => ({ ...it, why: reasons.at(-1) })),
    ...news.filter((it) => !theirOwn(it)).sort((a, b) => inOrder(a.item, b.item)),
  ];
}

function hoursNews(old, shift, clock) {
  const [was, is] = [old, shift].map((one) => one && clock.span(one));
  if (was === is) return [];
  const edges = ["start", "end"]
    .filter((edge) => old?.[edge] !== shift?.[edge])
    .flatMap((edge) => [old?.[edge] ?? Infinity, shift?.[edge] ?? Infinity]);
  const when = { urgentFrom: Math.min(...edges) - SOON + 1, until: Infinity };
  if (!is) return [{ word: "Removed", title: "Your shift", text: `It was ${was}.`, ...when }];
  const from = shift.borrowed_from ? "A loan to another team" : "Your shift";
  if (!was) return [{ word: "New", title: from, text: `${is}.`, ...when }];
  return [{ word: "Changed", title: "Your hours", text: `Now ${is}. They were ${was}.`, ...when }];
}

// What differs between a shift as its person last saw it and as it is now.
import { inOrder, isBreak, placedBreaks, readShift, readTask } from "../model/nouns.js";
import { itemName } from "../model/words.js";

export function readDuty(doc) {
  const shift = doc.shift && readShift(doc.shift);
  const items = [...doc.tasks.map(readTask), ...(shift ? placedBreaks(shift) : [])];
  return { shift, items: items.sort(inOrder) };
}

const same = (item) => (other) => other.id === item.id && isBreak(other) === isBreak(item);

/** A list of {word, title, text, item, until}, in order of time. After `until` it is history. */
export function newsOf(seen, current, clock) {
  const place = (item) => clock.span(item) + (item.location ? ` at ${item.location}` : "");
  const entry = (word, item, text, until = item.end) => ({
    word,
    item,
    title: itemName(item),
    text,
    until,
  });
  const gone = seen.items.filter((old) => !current.items.some(same(old)));
  const news = gone.map((old) => entry("Removed", old, `It was ${place(old)}.`));
  for (const item of current.items) {
    const old = seen.items.find(same(item));
    if (!old) news.push(entry("New", item, `${place(item)}.`));
    else if (place(old) !== place(item)) {
      news.push(
        entry(
          "Changed",
          item,
          `Now ${place(item)}. It was ${place(old)}.`,
          Math.max(item.end, old.end),
        ),
      );
    }
  }
  return [
    ...hoursNews(seen.shift, current.shift, clock),
    ...news.sort((a, b) => inOrder(a.item, b.item)),
  ];
}

function hoursNews(old, shift, clock) {
  const [was, is] = [old, shift].map((one) => one && clock.span(one));
  if (was === is) return [];
  if (!is) return [{ word: "Removed", title: "Your shift", text: `It was ${was}.` }];
  if (!was) return [{ word: "New", title: "Your shift", text: `${is}.` }];
  return [{ word: "Changed", title: "Your hours", text: `Now ${is}. They were ${was}.` }];
}

/** Stacks overlapping items, given in order of time. Returns item → lane, and how many lanes. */
export function stack(items) {
  const ends = [];
  const lanes = new Map();
  for (const item of items) {
    const free = ends.findIndex((end) => end <= item.start);
    const lane = free < 0 ? ends.length : free;
    ends[lane] = item.end;
    lanes.set(item, lane);
  }
  return { lanes, depth: ends.length };
}

import { overlap } from "./nouns.js";

/** Puts each item in turn into the first lane with room. Returns item → lane, and how many. */
export function stack(items) {
  const filled = [];
  const lanes = new Map();
  for (const item of items) {
    let lane = filled.findIndex((others) => !others.some((other) => overlap(item, other)));
    if (lane < 0) lane = filled.push([]) - 1;
    filled[lane].push(item);
    lanes.set(item, lane);
  }
  return { lanes, depth: filled.length };
}

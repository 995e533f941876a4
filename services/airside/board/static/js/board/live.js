// Loads the day into the board's state and keeps it current.
import { minuteOf } from "../model/clock.js";
import { Day } from "../model/day.js";
import { chooseDay, keyText } from "../net/days.js";
import { follow } from "../net/follow.js";
import { dayPath, get, getLines } from "../net/http.js";
import { identify } from "../net/session.js";
import { state, update } from "./state.js";

const LOG_LENGTH = 200;
const FRESH_MS = 4_000;
const DAYS_MS = 60_000;

let freshness = null;
let shown = null; // the key of the day to stay with

async function load() {
  const [me, { days, key }] = [await identify(), await chooseDay(shown)];
  const day = new Day(await get(dayPath(key)));
  if (state.day && keyText(state.day.key) !== keyText(key)) {
    update({ selected: null, move: null, proposal: null, preview: null, toast: null });
  }
  shown = key;
  document.title = `${key.station} ${key.team} · airside`;
  update({ me, days, day, now: day.now, log: [], problem: null });
  loadLog(day);
  return { key: day.key, version: day.version };
}

/** The chart does not wait for the log. */
async function loadLog(day) {
  const query = { after: 0, last: LOG_LENGTH, bases: false };
  const earlier = await getLines(dayPath(day.key, "/changes", query)).catch(() => []);
  if (state.day === day) record(earlier.filter((change) => change.version <= day.version));
}

function record(changes) {
  const byVersion = new Map([...state.log, ...changes].map((change) => [change.version, change]));
  const log = [...byVersion.values()].sort((a, b) => b.version - a.version);
  update({ log: log.slice(0, LOG_LENGTH) });
}

function onChange({ timetable, ...change }) {
  if (timetable) state.day = new Day(timetable);
  else state.day.apply(change);
  record([change]);
  const fresh = new Set(change.tasks?.map((task) => task.id));
  update({ now: Math.max(state.now, state.day.now), fresh });
  clearTimeout(freshness);
  freshness = setTimeout(() => update({ fresh: new Set() }), FRESH_MS);
}

function onNow(iso) {
  const now = Math.max(minuteOf(iso), state.day.now);
  if (now !== state.now) update({ now });
}

export function goLive() {
  const { startOver } = follow({
    load,
    onChange,
    onNow,
    onLink: (link) => link !== state.link && update({ link }),
    onProblem: (problem) => update(problem.status === 401 ? { problem, day: null } : { problem }),
  });

  // A screen on the wall learns of new days, and moves on once its own is over.
  setInterval(async () => {
    const choice = state.link === "live" && state.day && (await chooseDay().catch(() => null));
    if (!choice) return;
    update({ days: choice.days });
    const over = Date.now() / 60_000 > state.day.span.end && !state.proposal && !state.selected;
    const onward =
      choice.key.date > shown.date &&
      choice.key.team === shown.team &&
      choice.key.station === shown.station;
    if (over && onward) {
      shown = choice.key;
      startOver();
    }
  }, DAYS_MS);
}

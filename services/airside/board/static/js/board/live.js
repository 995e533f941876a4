// Loads the day into the board's state and keeps it current.
import { minuteOf } from "../model/clock.js";
import { Day } from "../model/day.js";
import { chooseDay, keyText, liveDays, pinDay } from "../net/days.js";
import { follow } from "../net/follow.js";
import { dayPath, get, getLines } from "../net/http.js";
import { identify } from "../net/session.js";
import { state, update } from "./state.js";

const FIRST_LOG = 200; // change sets; the rest of the day comes when it is asked for
const FRESH_MS = 4_000;
const DAYS_MS = 2_500;
const SILENCE_MS = 12_000; // heartbeats come every 5 s

let freshness = null;

const isShown = (key) => state.day && keyText(state.day.key) === keyText(key);

async function load() {
  update({ me: await identify() });
  if (state.me.person) location.replace("shift");
  const [days, terms] = await Promise.all([liveDays(), get("policy")]);
  update({ days, terms });
  const chosen = chooseDay(days);
  const key = state.proposal || state.selected ? (days.find(isShown) ?? chosen) : chosen;
  const day = new Day(await get(dayPath(key)));
  if (!isShown(key)) {
    update({ selected: null, move: null, proposal: null, preview: null, toast: null });
  }
  pinDay(key);
  document.title = `${key.station} ${key.team} · airside`;
  update({ day, now: day.now, log: [], wholeLog: false, retired: false, problem: null });
  loadLog(FIRST_LOG);
}

/** The chart does not wait for the log. */
export async function loadLog(last = state.day.version) {
  const { log } = state;
  const { key } = state.day;
  const query = { after: 0, last, bases: false };
  const earlier = await getLines(dayPath(key, "/changes", query)).catch(() => null);
  if (!earlier || !isShown(key) || (log.length && !state.log.length)) return;
  const known = earlier.filter((change) => change.version <= state.day.version);
  const byVersion = new Map([...known, ...state.log].map((change) => [change.version, change]));
  update({
    log: [...byVersion.values()].sort((a, b) => b.version - a.version),
    wholeLog: state.wholeLog || last >= state.day.version || earlier.length < last,
  });
}

function onChange({ timetable, ...change }) {
  if (timetable) state.day = new Day(timetable);
  else if (change.version === state.day.version + 1) state.day.apply(change);
  else return "afresh";
  const fresh = new Set(change.tasks?.map((task) => task.id));
  const now = change.type === "set_now" ? state.day.now : Math.max(state.now, state.day.now);
  update({ now, fresh, log: [change, ...state.log] });
  clearTimeout(freshness);
  freshness = setTimeout(() => update({ fresh: new Set() }), FRESH_MS);
}

function onNow(iso) {
  const now = Math.max(minuteOf(iso), state.day.now);
  if (now !== state.now) update({ now });
}

function onProblem(problem) {
  if (problem.barsEntry) update({ problem, day: null });
  else if (problem.status === 404) update({ problem, retired: true, proposal: null, move: null });
  else update({ problem });
}

export function goLive() {
  const { startOver } = follow({
    async connect(afresh) {
      if (afresh) await load();
      return dayPath(state.day.key, "/stream", { after: state.day.version });
    },
    events: { change: onChange, base: onChange, reload: () => "afresh" },
    silenceMs: SILENCE_MS,
    onNow,
    onLink: (link) => link !== state.link && update({ link }),
    onProblem,
  });

  // The board learns of the other days, and a screen on the wall moves on to its team's next one.
  setInterval(async () => {
    const days = state.link === "live" && state.day && (await liveDays().catch(() => null));
    if (!days) return;
    if (JSON.stringify(days) !== JSON.stringify(state.days)) update({ days });
    const inUse = state.proposal || state.selected;
    if (!inUse && days.some(isShown) && !isShown(chooseDay(days))) startOver();
  }, DAYS_MS);
}

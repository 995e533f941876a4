// Loads one person's shift and keeps it current.
import { Clock, minuteOf } from "../model/clock.js";
import { readFlight, readShift } from "../model/nouns.js";
import { shiftName } from "../model/words.js";
import { chooseDay } from "../net/days.js";
import { follow } from "../net/follow.js";
import { dayPath, get, newId, post } from "../net/http.js";
import { identify } from "../net/session.js";
import { createStore } from "../ui/store.js";
import { newsOf, readDuty } from "./news.js";

export const shiftId = new URLSearchParams(location.search).get("shift");

export const { state, update, mount } = createStore({
  problem: null,
  link: "connecting",
  key: null,
  clock: null,
  now: -Infinity,
  everyone: null, // the day's shifts, while none is chosen
  page: null, // {version, shift, items, flights, walks, unseen, news}
  failure: null, // why an acknowledgement was not taken
});

async function loadPage(key) {
  const doc = await get(dayPath(key, "/shift", { id: shiftId }));
  const [clock, current] = [new Clock(doc.timezone), readDuty(doc.current)];
  const page = {
    ...current,
    version: doc.version,
    flights: new Map(doc.flights.map((flight) => [flight.id, readFlight(flight)])),
    walks: new Map(Object.entries(doc.walks)),
    unseen: doc.unseen,
    news: doc.seen ? newsOf(readDuty(doc.seen), current, clock) : null,
  };
  return { key, clock, page, problem: null, now: minuteOf(doc.now) ?? -Infinity };
}

async function load() {
  await identify();
  const { key } = await chooseDay(state.key);
  update(await loadPage(key));
  return { key, version: state.page.version };
}

/** Most change sets are about other people. A false alarm costs only a request. */
function mayConcernMe(change) {
  const { items = [], flights } = state.page;
  const mine = new Set([shiftId, ...items.map(({ id }) => id), ...flights.keys()]);
  const named = [
    ...["tasks", "breaks", "shifts", "flights"]
      .flatMap((list) => change[list] ?? [])
      .flatMap((doc) => [doc.id, doc.shift]),
    ...["removed", "removed_shifts"].flatMap((list) => change[list] ?? []),
    ...Object.keys(change.acknowledged ?? {}),
  ];
  return change.timetable || named.some((id) => mine.has(id));
}

export function goLive() {
  let loading = 0;

  async function onChange(change) {
    // While a request is out, what is "mine" is not known for sure.
    if (change.version <= state.page.version || !(loading || mayConcernMe(change))) return;
    loading++;
    try {
      const loaded = await loadPage(state.key);
      if (loaded.page.version < state.page.version) return;
      if (loaded.page.unseen && !state.page.unseen) buzz();
      update({ ...loaded, now: Math.max(state.now, loaded.now) });
    } catch {
      update({ link: "lost" });
      startOver();
    } finally {
      loading--;
    }
  }

  const { startOver } = follow({
    load,
    onChange,
    onNow: (iso) => update({ now: minuteOf(iso) }),
    onLink: (link) => update({ link }),
    onProblem: (problem) => update(problem.status === 401 ? { problem, page: null } : { problem }),
  });
}

/** A browser lets a page vibrate only once it has been touched. */
const buzz = () => navigator.userActivation?.hasBeenActive && navigator.vibrate?.([200, 100, 200]);

export async function loadEveryone() {
  try {
    await identify();
    const { key } = await chooseDay();
    const doc = await get(dayPath(key));
    update({ key, clock: new Clock(doc.timezone), everyone: doc.shifts.map(readShift) });
  } catch (problem) {
    update({ problem });
    if (problem.status !== 401) setTimeout(loadEveryone, 3_000);
  }
}

/** It names the version on view, so a change that arrives meanwhile stays unseen. */
export async function acknowledge() {
  const { version, shift } = state.page;
  const by = shiftName(shift ?? { id: shiftId }).slice(0, 200);
  const { station, team, date } = state.key;
  const command = { station, team, date, type: "acknowledge", id: newId("seen"), shift: shiftId };
  const failure = await post("commands", { ...command, version, by }).then(
    () => null,
    (problem) => problem.message,
  );
  update({ failure });
}

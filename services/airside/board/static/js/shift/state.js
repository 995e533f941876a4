// Follows one person's working day, whichever team and date it lies in.
import { Clock, minuteOf } from "../model/clock.js";
import { readFlight } from "../model/nouns.js";
import { shiftName } from "../model/words.js";
import { follow } from "../net/follow.js";
import { get, newId, post, withQuery } from "../net/http.js";
import { identify } from "../net/session.js";
import { savedValue, saveValue } from "../ui/saved.js";
import { createStore } from "../ui/store.js";
import { isUrgent, newsOf, readDuty } from "./news.js";

const SILENCE_MS = 25_000; // heartbeats come every 10 s

const FAILURE_MS = 15_000;

const query = new URLSearchParams(location.search);

export const whose = Object.fromEntries(
  [...query].filter(([name]) => ["day", "person", "shift"].includes(name)),
);

export const { state, update, mount } = createStore({
  me: null,
  problem: null,
  link: "connecting",
  clock: null,
  now: -Infinity,
  everyone: null, // the people to choose from, while nobody is chosen
  duties: null, // for each part of the working day: {key, version, shift, items, news, …}
  later: [],
  outbox: savedValue("outbox") ?? [], // reports that the server has not confirmed
  sent: [], // those that it has, until the page shows them
  failure: null, // why the last button press was not taken
});

function readPart({ station, team, date, ...doc }) {
  const [clock, current] = [new Clock(doc.timezone), readDuty(doc.current)];
  const reasons = doc.reasons ?? [];
  return {
    ...current,
    key: { station, team, date },
    clock,
    version: doc.version,
    flights: new Map(doc.flights.map((flight) => [flight.id, readFlight(flight)])),
    walks: new Map(Object.entries(doc.walks)),
    unseen: doc.unseen,
    reasons,
    news: doc.seen ? newsOf(readDuty(doc.seen), current, clock, reasons) : null,
  };
}

function show(doc) {
  const duties = doc.shifts.map(readPart);
  const now = minuteOf(doc.now) ?? -Infinity;
  update({ duties, clock: duties[0]?.clock, later: doc.later, now, sent: [] });
}

function onPage(doc) {
  show(doc);
  saveValue("page", { whose, me: state.me, doc });
  alertIfUrgent();
  // What their own Done changed is no news to them.
  const own = ({ unseen, news, reasons }) =>
    unseen && news?.length === 0 && reasons.every((reason) => reason.own);
  acknowledge(state.duties.filter(own));
}

function onNow(iso) {
  if (minuteOf(iso) === state.now) return;
  update({ now: minuteOf(iso) });
  alertIfUrgent();
}

/** What is still ahead of them, of all that they have not acknowledged. */
export const currentNews = () =>
  state.duties
    .flatMap(({ unseen, news }) => (unseen && news) || [])
    .filter((it) => it.until > state.now);

const alerted = new Set();

/** A browser lets a page vibrate only once it has been touched. */
function alertIfUrgent() {
  const urgent = state.duties ? currentNews().filter((news) => isUrgent(news, state.now)) : [];
  const fresh = urgent.map(({ title, text }) => title + text).filter((key) => !alerted.has(key));
  for (const key of fresh) alerted.add(key);
  if (fresh.length && navigator.userActivation?.hasBeenActive) navigator.vibrate?.([200, 100, 200]);
}

export function goLive(onConnected) {
  // With no connection, the page opens as it was last seen.
  const kept = savedValue("page");
  const isSame = JSON.stringify(kept?.whose) === JSON.stringify(whose);

  follow({
    async connect() {
      const me = await identify();
      update({ me, problem: null, failure: null });
      if (!me.person && !whose.person && !whose.shift) {
        update({ everyone: await get(withQuery("people", whose)) });
        return null;
      }
      onPage(await get(withQuery("person", whose)));
      onConnected();
      return withQuery("person/stream", whose);
    },
    events: { page: onPage },
    silenceMs: SILENCE_MS,
    onNow,
    onLink: (link) => link !== state.link && update({ link }),
    onProblem(problem) {
      update({ problem });
      if (problem.barsEntry) {
        saveValue("page", null);
        update({ duties: null });
      } else if (!state.duties && isSame) {
        show(kept.doc);
        update({ me: kept.me });
      }
    },
  });
}

let fading = null;

export function fail(text) {
  clearTimeout(fading);
  fading = setTimeout(() => update({ failure: null }), FAILURE_MS);
  update({ failure: text });
}

/** It names the versions on view, so a change that arrives meanwhile stays unseen. */
export async function acknowledge(duties) {
  for (const { key, version, shift } of duties) {
    const by = shiftName(shift).slice(0, 200);
    const command = {
      ...key,
      type: "acknowledge",
      id: newId("seen"),
      shift: shift.id,
      version,
      by,
    };
    await post("commands", command).then(
      () => update({ failure: null }),
      (problem) => fail(`Not sent. ${problem.message}`),
    );
  }
}

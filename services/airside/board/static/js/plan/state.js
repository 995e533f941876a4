// From files to a published day: what has been dropped in, what was understood, and the draft.
import { keyText, pageLink } from "../net/days.js";
import { get, post, postForLines, put, withQuery } from "../net/http.js";
import { identify } from "../net/session.js";
import { createStore } from "../ui/store.js";

const TYPING_MS = 400;
const MOST_BYTES = 45 * 2 ** 20; // the server takes 64 MiB, and base64 adds a third

const NO_OPTIONS = { station: "", date: "", team: "", timezone: "", date_order: "" };

export const { state, update, mount } = createStore({
  me: null,
  problem: null, // why the page cannot be used
  kept: [], // the sets of files from earlier days
  files: [], // {name, data, kind, kept}, with the data in base64
  options: NO_OPTIONS,
  mapping: {},
  reading: null, // what the server understood
  waiting: false,
  failure: null,
  seconds: "10",
  keep: true,
  planning: null, // {day, step, stop} from the click on Plan until something is changed
  publishing: false,
});

export const keptName = ({ station, team }) => (team ? `${station}/${team}` : station);

const upload = () => ({
  ...Object.fromEntries(Object.entries(state.options).filter(([, text]) => text.trim())),
  files: state.files,
  mapping: state.mapping,
});

export async function start() {
  const query = new URLSearchParams(location.search);
  try {
    const me = await identify();
    const kept = await get("kept");
    const [station = "", team = "", date = ""] = (query.get("day") ?? me.scope?.[0] ?? "").split(
      "/",
    );
    update({ me, kept, options: { ...NO_OPTIONS, station, team, date } });
    const own = [team, ""].map((t) =>
      kept.find((set) => keptName(set) === keptName({ station, team: t })),
    );
    const set = query.has("day") && own.find(Boolean);
    if (query.has("example")) await useExample(query.get("example"));
    else if (set) await useKept(set, date);
  } catch (problem) {
    update({ problem });
  }
}

function use({ files, mapping = {}, ...options }, date = "") {
  change({ files, mapping, options: { ...NO_OPTIONS, ...options, date } }, 0);
}

const failed = (problem) => update({ failure: problem.message });

export const useExample = (name) => get(`examples/${encodeURIComponent(name)}`).then(use, failed);

export const useKept = (set, date = state.options.date) =>
  get(withQuery("kept", { for: keptName(set) })).then(
    (all) =>
      use(
        all.find((one) => keptName(one) === keptName(set)),
        date,
      ),
    failed,
  );

export const forgetKept = (set) =>
  put("kept", { ...set, files: [] }).then(
    () => update({ kept: state.kept.filter((other) => other !== set) }),
    failed,
  );

export const base64Of = (blob) =>
  new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), {
      onload: () => resolve(reader.result.split(",")[1] ?? ""),
      onerror: () => reject(new Error(`${blob.name} cannot be read. Is it a folder?`)),
    });
    reader.readAsDataURL(blob);
  });

export async function addFiles(chosen) {
  if (chosen.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) {
    return update({ failure: "These files have more than 45 MiB together. Use airside import." });
  }
  const read = chosen.map(async (file) => ({ name: file.name, data: await base64Of(file) }));
  const added = (await Promise.all(read).catch(failed)) ?? [];
  const others = state.files.filter((file) => !added.some(({ name }) => name === file.name));
  if (added.length) change({ files: [...others, ...added] }, 0);
}

export const changeFile = (file, changes) =>
  change({
    files: state.files.flatMap((it) => (it !== file ? it : changes ? { ...it, ...changes } : [])),
  });

/** `section` is "columns" or "words", as in a mapping file. */
export function explain(section, scope, theirs, ours) {
  const table = structuredClone(state.mapping[section] ?? {});
  const entries = scope ? (table[scope] ??= {}) : table;
  if (ours) entries[theirs] = ours;
  else delete entries[theirs];
  change({ mapping: { ...state.mapping, [section]: table } }, 0);
}

let timer = null;
let changes = 0;

/** Any change is read again, and makes the draft out of date. */
export function change(parts, pause = TYPING_MS) {
  cancelPlan();
  update({ ...parts, failure: null });
  const ready = state.files.length > 0 && state.options.station.trim().length >= 3;
  update({ waiting: ready, reading: ready ? state.reading : null });
  clearTimeout(timer);
  const mine = ++changes;
  if (ready) timer = setTimeout(() => read(() => mine === changes), pause);
}

async function read(isLatest) {
  try {
    const reading = await post("imports", upload());
    const files = state.files.filter(({ name }) => reading.files.includes(name));
    if (isLatest()) update({ reading, files, waiting: false });
  } catch (problem) {
    if (isLatest()) update({ reading: null, waiting: false, failure: problem.message });
  }
}

export function cancelPlan() {
  state.planning?.stop.abort();
  update({ planning: null });
}

export async function plan(day) {
  cancelPlan();
  const stop = new AbortController();
  const onStep = (step) => !stop.signal.aborted && update({ planning: { day, step, stop } });
  onStep({ stage: "waiting", limit: Number(state.seconds) });
  const body = { ...upload(), seconds: Number(state.seconds) };
  try {
    await postForLines(withQuery("drafts", { day: keyText(day) }), body, onStep, stop.signal);
    const { draft, error } = state.planning?.step ?? {};
    if (!draft && !error) onStep({ error: "The server stopped before the plan was done." });
  } catch (problem) {
    onStep({ error: problem.message });
  }
}

export async function publish() {
  const { day, step } = state.planning;
  const { days } = state.reading;
  update({ publishing: true, failure: null });
  try {
    // Files that hold several teams are the whole station's.
    const team = days.every((other) => other.team === day.team) ? day.team : undefined;
    if (state.keep) await put("kept", { ...upload(), team });
    await post("timetables", step.draft.timetable);
    if (days.length === 1) return location.assign(pageLink("./", day));
    Object.assign(day, { live: true, published: true });
    update({ planning: null });
  } catch (problem) {
    update({ failure: `Not published: ${problem.message}` });
  }
  update({ publishing: false });
}

// Requests to /v1. Paths are relative, so that the board also works under a proxy's prefix.

const PATIENCE_MS = 45_000; // longer than the server waits for a command's answer

export class Problem extends Error {
  /** `status` is 0 if the server gave no answer. */
  constructor(status, { error, code }) {
    super(error);
    Object.assign(this, { status, code });
  }

  /** Trying again is of no use until someone signs in. */
  get barsEntry() {
    return this.status === 401 || this.status === 403;
  }
}

const unreachable = () =>
  new Problem(0, { error: "The server cannot be reached.", code: "unreachable" });

function problemOf(response, text) {
  const fromUs = response.headers.get("Content-Type")?.includes("json");
  const unexplained = { error: `The server answered with status ${response.status}.` };
  return new Problem(response.status, fromUs ? JSON.parse(text) : unexplained);
}

async function request(method, path, { body, signal } = {}) {
  const patience = AbortSignal.timeout(PATIENCE_MS);
  let response, text;
  try {
    response = await fetch(`v1/${path}`, {
      method,
      body: body && JSON.stringify(body),
      headers: body && { "Content-Type": "application/json" },
      signal: signal ? AbortSignal.any([signal, patience]) : patience,
      cache: "no-store",
    });
    text = await response.text();
  } catch {
    throw unreachable();
  }
  if (response.ok) return text;
  throw problemOf(response, text);
}

export const get = async (path, signal) => JSON.parse(await request("GET", path, { signal }));

export const post = async (path, body) => JSON.parse(await request("POST", path, { body }));

export const put = (path, body) => request("PUT", path, { body });

export const getText = (path) => request("GET", path);

/** Post, and hand each line of the answer to `onLine` as it comes. */
export async function postForLines(path, body, onLine, signal) {
  const lost = () => Promise.reject(unreachable());
  const options = { method: "POST", body: JSON.stringify(body), signal };
  const response = await fetch(`v1/${path}`, options).catch(lost);
  if (!response.ok) throw problemOf(response, await response.text());
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", part; !(part = await reader.read().catch(lost)).done;) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    for (const line of lines) onLine(JSON.parse(line));
  }
}

export const withQuery = (path, query) =>
  Object.keys(query).length ? `${path}?${new URLSearchParams(query)}` : path;

export const remove = (path) => request("DELETE", path);

export async function getLines(path) {
  const lines = (await request("GET", path)).split("\n");
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

export const dayPath = ({ station, team, date }, rest = "", query = {}) =>
  withQuery(`timetables/${[station, team, date].map(encodeURIComponent).join("/")}${rest}`, query);

/** crypto.randomUUID exists only on https and loopback. */
export function newId(prefix) {
  const bytes = crypto.getRandomValues(new Uint8Array(10));
  return `${prefix}-${Array.from(bytes, (n) => n.toString(16).padStart(2, "0")).join("")}`;
}

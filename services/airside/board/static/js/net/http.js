// Requests to /v1. Paths are relative, so that the board also works under a proxy's prefix.

const PATIENCE_MS = 45_000; // longer than the server waits for a command's answer

export class Problem extends Error {
  /** `status` is 0 if the server gave no answer. */
  constructor(status, { error, code }) {
    super(error);
    Object.assign(this, { status, code });
  }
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
    throw new Problem(0, { error: "The server cannot be reached.", code: "unreachable" });
  }
  if (response.ok) return text;
  const fromUs = response.headers.get("Content-Type")?.includes("json");
  const unexplained = { error: `The server answered with status ${response.status}.` };
  throw new Problem(response.status, fromUs ? JSON.parse(text) : unexplained);
}

export const get = async (path, signal) => JSON.parse(await request("GET", path, { signal }));

export const post = async (path, body) => JSON.parse(await request("POST", path, { body }));

export const remove = (path) => request("DELETE", path);

export async function getLines(path) {
  const lines = (await request("GET", path)).split("\n");
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

export const dayPath = ({ station, team, date }, rest = "", query = {}) =>
  `timetables/${[station, team, date].map(encodeURIComponent).join("/")}${rest}` +
  (Object.keys(query).length ? `?${new URLSearchParams(query)}` : "");

/** crypto.randomUUID exists only on https and loopback. */
export function newId(prefix) {
  const bytes = crypto.getRandomValues(new Uint8Array(10));
  return `${prefix}-${Array.from(bytes, (n) => n.toString(16).padStart(2, "0")).join("")}`;
}

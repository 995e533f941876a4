// Keeps a page current: loads it, follows the pushed changes, and recovers from any failure.
import { dayPath } from "./http.js";

const SILENCE_MS = 12_000; // heartbeats come every 5 s
const RETRY_MS = 1_500;

/**
 * `load()` fetches everything and resolves to the day's key and version. `onChange` then gets each
 * later change set in order, `onNow` the server's time, and `onLink` the connection's state:
 * "connecting", "live", "behind" or "lost".
 */
export function follow({ load, onChange, onNow, onLink, onProblem }) {
  let place = null; // the key and the version reached; null when everything must be loaded again
  let source = null;
  let timer = null;
  let loading = false;

  function close() {
    source?.close();
    source = null;
    clearTimeout(timer);
  }

  function retry() {
    close();
    onLink("lost");
    timer = setTimeout(open, RETRY_MS);
  }

  function expectMore() {
    clearTimeout(timer);
    timer = setTimeout(retry, SILENCE_MS);
  }

  function startOver() {
    place = null;
    open();
  }

  function listen(name, handle) {
    source.addEventListener(name, (event) => {
      expectMore();
      handle(JSON.parse(event.data));
    });
  }

  function take(change) {
    if (!change.timetable && change.version !== place.version + 1) return startOver();
    place.version = change.version;
    onChange(change);
  }

  async function open() {
    if (loading) return;
    close();
    loading = true;
    try {
      place ??= await load();
    } catch (problem) {
      onProblem(problem);
      if (problem.status !== 401) retry();
      return;
    } finally {
      loading = false;
    }
    if (document.hidden) return;
    source = new EventSource(`v1/${dayPath(place.key, "/stream", { after: place.version })}`);
    listen("change", take);
    listen("base", take);
    listen("reload", startOver);
    listen("heartbeat", ({ now, current }) => {
      if (now) onNow(now);
      onLink(current === false ? "behind" : "live");
    });
    // A restarted server may hold another history under the same version numbers.
    source.onerror = () => {
      place = null;
      retry();
    };
    expectMore();
  }

  // A browser allows six connections to a server, so hidden tabs give theirs up.
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden) return open();
    close();
    onLink("connecting");
  });
  open();
  return { startOver };
}

// Keeps a page current: loads it, follows what the server pushes, and recovers from any failure.

const RETRY_MS = 1_500;

/**
 * `connect(afresh)` loads what the page needs and resolves to the stream's path, if any. It need load
 * nothing unless `afresh`. `events` maps each event's name to its handler, which may return
 * "afresh". `onLink` gets the state: "live", "behind", "lost", or "away" after the page was hidden.
 */
export function follow({ connect, events, silenceMs, onNow, onLink, onProblem }) {
  let afresh = true;
  let source = null;
  let timer = null;
  let loading = false;

  function close() {
    source?.close();
    source = null;
    clearTimeout(timer);
  }

  // A restarted server may hold another history under the same version numbers.
  function retry() {
    close();
    afresh = true;
    onLink("lost");
    timer = setTimeout(open, RETRY_MS * (0.7 + 0.6 * Math.random()));
  }

  function expectMore() {
    clearTimeout(timer);
    timer = setTimeout(retry, silenceMs);
  }

  function startOver() {
    afresh = true;
    open();
  }

  function heartbeat({ now, current }) {
    if (now) onNow(now);
    onLink(current === false ? "behind" : "live");
  }

  async function open() {
    if (loading) return;
    close();
    loading = true;
    let path;
    try {
      path = await connect(afresh);
      afresh = false;
    } catch (problem) {
      onProblem(problem);
      if (!problem.barsEntry) retry();
      return;
    } finally {
      loading = false;
    }
    if (document.hidden || !path) return;
    source = new EventSource(`v1/${path}`);
    for (const [name, handle] of Object.entries({ ...events, heartbeat })) {
      source.addEventListener(name, (event) => {
        expectMore();
        if (handle(JSON.parse(event.data)) === "afresh") startOver();
      });
    }
    source.onerror = retry;
    expectMore();
  }

  // A browser allows six connections to a server, so hidden tabs give theirs up.
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden) return open();
    close();
    onLink("away");
  });
  addEventListener("offline", retry);
  open();
  return { startOver };
}

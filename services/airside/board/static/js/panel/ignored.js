// The station's events and feed messages that were taken, and changed nothing.
import { said, state } from "../board/state.js";
import { minuteOf } from "../model/clock.js";
import { get, getText, withQuery } from "../net/http.js";
import { Tag } from "../ui/controls.js";
import { html, useEffect, useState } from "../ui/preact.js";

const TYPING_MS = 200;
const REFRESH_MS = 5_000;
const MOST_CHARACTERS = 20_000;

const STATUSES = { applied: "Partly applied", waiting: "Waiting", refused: "Refused" };

const path = () => `ignored/${encodeURIComponent(state.day.key.station)}`;

const placeText = ({ topic, partition, offset }) => `${topic}:${partition}:${offset}`;

export function Ignored({ query }) {
  const [{ found, failure }, setAnswer] = useState({});
  useEffect(() => {
    const wanted = new AbortController();
    let timer = setTimeout(async function ask() {
      const answer = await get(withQuery(path(), { q: query }), wanted.signal).then(
        (list) => ({ found: list }),
        (problem) => ({ failure: problem.message }),
      );
      if (wanted.signal.aborted) return;
      setAnswer(answer);
      timer = setTimeout(ask, REFRESH_MS);
    }, TYPING_MS);
    return () => {
      clearTimeout(timer);
      wanted.abort();
    };
  }, [query]);

  if (!found?.length)
    return html`<p class="empty">${failure ?? (found ? "None." : "Looking…")}</p>`;
  return html`<ol class="log" aria-label="Messages without effect">
    ${found.map((one) => html`<${Entry} key=${placeText(one.place) + one.id} ...${one} />`)}
  </ol>`;
}

function Entry({ place, id, time, status, reason, skipped = [] }) {
  const [original, setOriginal] = useState(null);
  const { clock } = state.day;

  async function toggle() {
    if (original !== null) return setOriginal(null);
    setOriginal(await getText(`${path()}/${placeText(place)}`).catch(({ message }) => message));
  }

  const legs = skipped.filter((leg) => leg.reason !== reason);
  return html`<li>
    <button class="entry" aria-expanded=${original !== null} onClick=${toggle}>
      <time title=${clock.date(minuteOf(time))}>${clock.digits(minuteOf(time))}</time>
      <span>${said(reason || legs[0].reason)}</span>
      <span class="tags">
        <${Tag}>${place.topic === "feed" ? "Feed" : `Event ${id ?? ""}`}<//>
        <${Tag} tone=${status === "refused" ? "bad" : ""}>${STATUSES[status] ?? "Skipped"}<//>
        ${skipped.length > 1 && html`<${Tag}>${skipped.length} legs<//>`}
      </span>
    </button>
    ${
      original !== null &&
      html`<div class="more">
        ${legs.map((leg) => html`<p>${said(leg.reason)}</p>`)}
        <pre>${original.slice(0, MOST_CHARACTERS)}</pre>
      </div>`
    }
  </li>`;
}

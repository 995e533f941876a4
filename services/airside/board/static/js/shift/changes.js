// What has changed for the person: loudly if it needs them now, and quietly if it can wait.
import { withoutIds } from "../model/words.js";
import { Button, Icon, Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { isUrgent } from "./news.js";
import { acknowledge, currentNews, state } from "./state.js";

const WORDS = { New: ["plus", "good"], Changed: ["clock", "warn"], Removed: ["minus", "bad"] };

export const wordTag = (word) =>
  html`<${Tag} icon=${WORDS[word][0]} tone=${WORDS[word][1]}>${word}<//>`;

/** Where what they had seen is no longer known, they must look for themselves. */
export const needsThemNow = () =>
  state.duties.some(({ unseen, news }) => unseen && !news) ||
  currentNews().some((news) => isUrgent(news, state.now));

const line = ({ word, title, text, why }) =>
  html`<li>
    <b>${title}</b>${wordTag(word)}
    <p>${text}</p>
    ${why?.text && html`<p class="muted">${withoutIds(why.text)}</p>`}
  </li>`;

export function Changes() {
  const unseen = state.duties.filter(({ unseen, shift }) => unseen && shift && !shift.absent);
  const all = currentNews();
  const reasons = unseen.flatMap((duty) => duty.reasons).filter(({ own, text }) => text && !own);
  const urgent = needsThemNow();
  if (!urgent && !all.length && !reasons.length) {
    return html`<p class="calm"><${Icon} name="check" />No new changes</p>`;
  }
  const [now, later] = [true, false].map((is) =>
    all.filter((it) => isUrgent(it, state.now) === is),
  );
  const seen =
    unseen.length > 0 &&
    html`<${Button}
      kind=${urgent ? "primary wide" : "wide"}
      icon="check"
      onClick=${() => acknowledge(unseen)}
    >
      I have seen this
    <//>`;
  if (urgent) {
    return html`<section class="news" aria-labelledby="news">
      <h2 id="news">Your shift has changed</h2>
      ${now.length ? html`<ul role="list" aria-live="assertive">${now.map(line)}</ul>` : html`<p>Check your tasks below.</p>`}
      ${later.length > 0 && html`<h3>For later</h3><ul>${later.map(line)}</ul>`}
      ${seen}
    </section>`;
  }
  return html`<details class="news quiet">
    <summary>${later.length ? `Changes for later (${later.length})` : "Nothing ahead is different"}</summary>
    <ul>
      ${later.map(line)}
      ${!later.length && reasons.slice(-3).map(({ text }) => html`<li><p>${withoutIds(text)}</p></li>`)}
    </ul>
    ${seen}
  </details>`;
}

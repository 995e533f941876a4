// One person's shift, for a phone.
import { isRunning } from "../model/filter.js";
import { isBreak } from "../model/nouns.js";
import { duration, itemName, sentence, shiftName, whenDue } from "../model/words.js";
import { Button, Icon, Notice, Tag } from "../ui/controls.js";
import { Gate } from "../ui/gate.js";
import { classes, html } from "../ui/preact.js";
import { Staleness } from "../ui/staleness.js";
import { ThemeButton } from "../ui/theme.js";
import { Picker } from "./picker.js";
import { acknowledge, goLive, loadEveryone, mount, shiftId, state } from "./state.js";

const WORDS = { New: ["plus", "good"], Changed: ["clock", "warn"], Removed: ["minus", "bad"] };

function Page() {
  const { page, key, clock, now } = state;
  if (state.everyone) return html`<${Picker} />`;
  if (!page) return html`<${Gate} problem=${state.problem} />`;
  const { shift, items } = page;
  const name = shiftName(shift ?? { id: shiftId });
  const next = items.find((item) => item.start > now);
  document.title = `${page.unseen ? "Changed · " : ""}${name}`;
  return html`<main class="page" data-link=${state.link}>
    <${Staleness} link=${state.link} asOf=${Number.isFinite(now) ? clock.time(now) : "last sight"} />
    <header>
      <h1>${name}</h1>
      <${ThemeButton} />
      <p class="muted">
        ${`${key.station} ${key.team}`}
        ${shift && ` · ${clock.date(shift.start)} · ${clock.span(shift)}`}
      </p>
    </header>
    <div aria-live="assertive">${page.unseen && html`<${News} />`}</div>
    ${!shift && html`<${Notice} icon="user-x">This shift is no longer on the timetable.<//>`}
    ${shift?.absent && html`<${Notice} icon="user-x">You are reported absent.<//>`}
    ${shift && !page.unseen && html`<p class="calm"><${Icon} name="check" />No new changes</p>`}
    ${shift && !items.length && html`<p class="muted">No tasks.</p>`}
    <ol class="duties">
      ${items.map((item) => html`<${Item} key=${item.id} item=${item} next=${item === next} />`)}
    </ol>
  </main>`;
}

const wordTag = (word) => html`<${Tag} icon=${WORDS[word][0]} tone=${WORDS[word][1]}>${word}<//>`;

function News() {
  const { shift } = state.page;
  const news = state.page.news?.filter(({ until = Infinity }) => until > state.now);
  const vague = news ? "Nothing still ahead is different." : "Check your tasks below.";
  return html`<section class="news" aria-labelledby="news">
    <h2 id="news">Your shift has changed</h2>
    ${
      news?.length
        ? html`<ul>
          ${news.map(
            ({ word, title, text }) => html`<li><b>${title}</b>${wordTag(word)}<p>${text}</p></li>`,
          )}
        </ul>`
        : html`<p>${vague}</p>`
    }
    ${state.failure && html`<${Notice} tone="bad">Not sent. ${sentence(state.failure)}<//>`}
    ${shift && html`<${Button} kind="primary wide" icon="check" onClick=${acknowledge}>I have seen this<//>`}
  </section>`;
}

function Item({ item, next }) {
  const { page, clock, now } = state;
  const running = isRunning(item, now);
  const walk = !isBreak(item) && item.start > now && page.walks.get(item.id);
  const flight = page.flights.get(item.flight);
  const word = page.unseen && page.news?.find((entry) => entry.item === item)?.word;
  const forced = page.shift.waived.some((waiver) => waiver.items?.includes(item.id));
  const looks = { past: item.end <= now, running, break: isBreak(item) };
  return html`<li class=${classes("duty", looks)}>
    ${walk > 0 && html`<p class="walk"><${Icon} name="footprints" />${walk} min walk</p>`}
    <div>
      <p class="times"><b>${clock.time(item.start)}</b>${clock.time(item.end)}</p>
      <div>
        <h2>${itemName(item)}</h2>
        <p class="muted">${flight ? flightText(flight) : duration(item.end - item.start)}</p>
        <p class="tags">
          ${running && html`<${Tag} tone="accent" icon="play">Now<//>`}
          ${next && html`<${Tag}>${item.start - now > 600 ? "Next" : `Next, ${whenDue(item, now)}`}<//>`}
          ${word && wordTag(word)}
          ${forced && html`<${Tag} tone="warn" icon="triangle-alert">Forced by dispatch<//>`}
        </p>
      </div>
      <p class="where">${item.location ?? html`<${Icon} name="coffee" />`}</p>
    </div>
  </li>`;
}

function flightText(flight) {
  const [verb, way] = flight.direction === "arrival" ? ["Arrives", "from"] : ["Departs", "to"];
  const when = flight.cancelled
    ? "Cancelled"
    : flight.held
      ? "Held"
      : `${verb} ${state.clock.time(flight.time)}`;
  return flight.destination ? `${when} ${way} ${flight.destination}` : when;
}

mount(Page);
if (shiftId) goLive();
else loadEveryone();

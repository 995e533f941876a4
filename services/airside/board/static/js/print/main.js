// The timetable on paper: open tasks first, then each shift. It does not change once it is loaded.
import { Day } from "../model/day.js";
import { isBreak } from "../model/nouns.js";
import { count, itemName, shiftName, waiverText } from "../model/words.js";
import { chooseDay, liveDays, pinDay } from "../net/days.js";
import { dayPath, get } from "../net/http.js";
import { identify } from "../net/session.js";
import { Button, Icon } from "../ui/controls.js";
import { Gate } from "../ui/gate.js";
import { html } from "../ui/preact.js";
import { SignOut } from "../ui/sign-in.js";
import { createStore } from "../ui/store.js";

const only = new URLSearchParams(location.search).get("shift");
const { state, update, mount } = createStore({
  day: null,
  now: 0,
  me: null,
  problem: null,
  ended: true,
});

function Sheet() {
  const { day, now, ended } = state;
  if (!day) return html`<${Gate} problem=${state.problem} me=${state.me} />`;
  const { station, team, date } = day.key;
  const shifts = day.shiftsInOrder.filter((shift) =>
    only ? shift.id === only : ended || shift.end > now,
  );
  const open = only ? [] : day.row(null);
  const asOf = day.hasBegun(now) ? `, as of ${day.clock.time(now)}` : "";
  document.title = `${station} ${team} ${date}`;
  return html`<main class="sheet">
    <header>
      <h1>${`${station} ${team} · ${date}`}</h1>
      <p>
        ${`Version ${day.version}${asOf} · ${count(shifts.length, "shift")} · `}
        ${`station time (${day.clock.zoneName(day.span.start)} at the start)`}
      </p>
      <div class="controls">
        ${
          !only &&
          html`<label class="check">
          <input type="checkbox" checked=${ended} onChange=${() => update({ ended: !ended })} />
          Shifts that have ended
        </label>`
        }
        <${Button} kind="primary" icon="printer" onClick=${() => print()}>Print<//>
        <${SignOut} me=${state.me} />
      </div>
    </header>
    ${only && !shifts.length && html`<p>This day has no shift ${only}.</p>`}
    <div class="blocks">
      ${
        open.length > 0 &&
        html`<section class="open">
        <h2>Open: nobody has these</h2>
        <${Items} items=${open} />
      </section>`
      }
      ${shifts.map((shift) => html`<${Shift} key=${shift.id} shift=${shift} />`)}
    </div>
  </main>`;
}

const Shift = ({ shift }) =>
  html`<section>
    <h2>
      ${shiftName(shift)}
      <span>${shift.borrowed_from && `from ${shift.borrowed_from.team} · `}${shift.absent && "absent · "}${state.day.clock.span(shift)}</span>
    </h2>
    <${Items} items=${state.day.agenda(shift)} />
    ${shift.waived.map(
      (waiver) =>
        html`<p><${Icon} name="triangle-alert" /> Forced: ${waiverText(state.day, waiver)}</p>`,
    )}
  </section>`;

function Items({ items }) {
  if (!items.length) return html`<p>No tasks</p>`;
  const line = (item) =>
    html`<tr class=${isBreak(item) ? "break" : ""}>
      <td>${state.day.clock.span(item)}</td>
      <th scope="row">${itemName(item)}</th>
      <td>${item.location}${item.shift === null && item.end <= state.now && " (missed)"}</td>
    </tr>`;
  return html`<table><tbody>${items.map(line)}</tbody></table>`;
}

async function load() {
  try {
    update({ me: await identify() });
    const key = chooseDay(await liveDays());
    const day = new Day(await get(dayPath(key)));
    pinDay(key);
    update({ day, now: Math.max(day.now, key.clock ?? day.now) });
  } catch (problem) {
    update({ problem });
    if (!problem.barsEntry) setTimeout(load, 3_000);
  }
}

mount(Sheet);
load();

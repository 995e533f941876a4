// One person's working day, for a phone.
import { Clock, minuteOf } from "../model/clock.js";
import { sentence, shiftName } from "../model/words.js";
import { Button, Notice, Splash } from "../ui/controls.js";
import { Gate } from "../ui/gate.js";
import { html } from "../ui/preact.js";
import { SignOut } from "../ui/sign-in.js";
import { Staleness } from "../ui/staleness.js";
import { ThemeButton } from "../ui/theme.js";
import { Agenda } from "./agenda.js";
import { Changes, needsThemNow } from "./changes.js";
import { install, makeInstallable, mayInstall } from "./install.js";
import { flush } from "./outbox.js";
import { Picker } from "./picker.js";
import { goLive, mount, state } from "./state.js";

function Page() {
  const { duties, clock, now, me, link, failure } = state;
  if (state.everyone) return html`<${Picker} />`;
  if (!duties) return html`<${Gate} problem=${state.problem} me=${me} />`;
  const own = duties.filter(({ shift }) => shift && !shift.borrowed_from);
  const shift = (own[0] ?? duties[0])?.shift;
  if (!shift) {
    document.title = "My shift";
    return html`<${Splash} title="No shift yet">
      <${Staleness} link=${link} asOf="last sight" />
      <p>You are on no published timetable. Your next shift appears here as soon as you are.</p>
      <${SignOut} me=${me} />
    <//>`;
  }
  const over = duties.every((duty) => duty.shift?.end <= now);
  document.title = `${needsThemNow() ? "Changed · " : ""}${shiftName(shift)}`;
  return html`<main class="page" data-link=${link}>
    <${Staleness} link=${link} asOf=${Number.isFinite(now) ? clock.time(now) : "last sight"} />
    <header>
      <h1>${shiftName(shift)}</h1>
      <${ThemeButton} />
      ${own.map((duty) => html`<p class="muted">${hoursText(duty.key, duty.shift, clock)}</p>`)}
    </header>
    ${failure && html`<${Notice} tone="bad" role="alert">${sentence(failure)}<//>`}
    ${own.some((duty) => duty.shift.absent) && html`<${Notice} icon="user-x">You are reported absent.<//>`}
    ${over && !shift.absent ? html`<${Notice} icon="check">This shift is over.<//>` : html`<${Changes} />`}
    <${Agenda} />
    <footer>
      ${state.later.slice(0, 3).map((next) => html`<p class="muted">Later: ${laterText(next)}</p>`)}
      ${mayInstall() && html`<${Button} icon="smartphone" onClick=${install}>Add to home screen<//>`}
      <${SignOut} me=${me} />
    </footer>
  </main>`;
}

function hoursText({ station, team }, shift, clock) {
  const rostered = shift.rostered_end ? ` (rostered to ${clock.time(shift.rostered_end)})` : "";
  return `${station} ${team} · ${clock.date(shift.start)} · ${clock.span(shift)}${rostered}`;
}

const laterText = (next) =>
  hoursText(
    next,
    { start: minuteOf(next.start), end: minuteOf(next.end) },
    new Clock(next.timezone),
  );

mount(Page);
goLive(flush);
makeInstallable();

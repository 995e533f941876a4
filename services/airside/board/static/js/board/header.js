import { propose } from "../forms/proposal.js";
import { keyText, pageLink } from "../net/days.js";
import { signOut } from "../net/session.js";
import { Button, Icon, Select, Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { save } from "../ui/saved.js";
import { ThemeButton } from "../ui/theme.js";
import { order } from "./commands.js";
import { Menu } from "./menu.js";
import { Player } from "./player.js";
import { lastUndoable, proposeUndo } from "./shortcuts.js";
import { mayEdit, state, update } from "./state.js";

const LINKS = {
  connecting: ["refresh-cw", "", "Connecting"],
  live: ["check", "good", "Live"],
  behind: ["wifi-off", "bad", "Stale"],
  lost: ["wifi-off", "bad", "Stale"],
};

export function Header() {
  const { day, now } = state;
  const dated = day.hasBegun(now) ? now : day.span.start;
  const [icon, tone, text] = LINKS[state.link];
  return html`<header class="header">
    <img src="static/favicon.svg" alt="airside" width="28" height="28" />
    <${DayChoice} />
    <p class="clock">
      ${
        day.hasBegun(now)
          ? html`<time datetime=${day.clock.iso(now)}>${day.clock.digits(now)}</time>`
          : html`<b>Not begun</b>`
      }
      <small>${day.clock.date(dated)}<br />${day.clock.zoneName(dated)}</small>
    </p>
    <span title="Version ${day.version}"><${Tag} icon=${icon} tone=${tone}>${text}<//></span>
    ${state.me.player && html`<${Player} />`}
    <div class="actions">
      ${mayEdit() ? html`<${Actions} />` : html`<${Tag} icon="lock">View only<//>`}
      <${ThemeButton} />
      <${More} />
    </div>
  </header>`;
}

function DayChoice() {
  const { day, days } = state;
  const open = (text) =>
    location.assign(
      pageLink(
        "./",
        days.find((d) => keyText(d) === text),
      ),
    );
  return html`<div class="day">
    <h1>${day.key.station} <span>${day.key.team}</span></h1>
    ${
      days.length > 1 &&
      html`<${Select}
      aria-label="Day"
      options=${days.map((key) => [keyText(key), `${key.station} ${key.team} ${key.date}`])}
      value=${keyText(day.key)}
      onPick=${open}
    />`
    }
  </div>`;
}

const item = (form, text) => html`<${Button} onClick=${() => propose(form)}>${text}<//>`;

const Actions = () => html`
  <${Menu} id="report" icon="plus" text="Report">
    ${item("delay", "Delay…")} ${item("gate", "Gate change…")} ${item("cancel", "Cancellation…")}
    <hr />
    ${item("absence", "Absence…")} ${item("hours", "Changed hours…")}
  <//>
  <${Menu} id="storm" icon="cloud-lightning" text="Storm">
    ${item("storm", "Delay many flights…")} ${item("hold", "Hold a flight…")}
    ${item("release", "Release a flight…")}
    <hr />
    ${
      state.day.paused
        ? item("resume", "Resume automatic switches…")
        : html`<${Button} onClick=${() => order({ type: "pause" })}>Pause automatic switches<//>`
    }
  <//>
  <${Button} icon="undo-2" kind="shrinks" disabled=${!lastUndoable()} onClick=${proposeUndo}>
    Undo
  <//>
`;

function rename(event) {
  save("name", event.target.value);
  update({ name: event.target.value });
}

function More() {
  const { day, me } = state;
  const link = (page, icon, text) =>
    html`<a class="button" href=${pageLink(page, day.key)} target="_blank">
      <${Icon} name=${icon} />${text}
    </a>`;
  return html`<${Menu} id="more" icon="ellipsis" label="More">
    ${link("print", "printer", "Print view")} ${link("shift", "smartphone", "Pages for staff")}
    <${Button} icon="circle-help" popovertarget="help">Keys and symbols<//>
    ${(me.name || mayEdit()) && html`<hr />`}
    ${
      me.name
        ? html`<${Button} icon="user" onClick=${signOut}>Sign out ${me.name}<//>`
        : mayEdit() &&
          html`<label class="field">
          Your name in the log
          <input value=${state.name} placeholder="dispatcher" maxlength="60" onInput=${rename} />
        </label>`
    }
  <//>`;
}

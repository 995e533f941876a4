import { propose } from "../forms/proposal.js";
import { callCount, missedMinutes, overtimeMinutes } from "../model/costs.js";
import { needsOf } from "../model/worklist.js";
import { keyText, link, pageLink } from "../net/days.js";
import { dayPath } from "../net/http.js";
import { Button, Icon, Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { save } from "../ui/saved.js";
import { SignOut } from "../ui/sign-in.js";
import { ThemeButton } from "../ui/theme.js";
import { lastUndoable, order } from "./commands.js";
import { Menu } from "./menu.js";
import { Player } from "./player.js";
import { proposeUndo } from "./shortcuts.js";
import { mayEdit, myName, said, state, update } from "./state.js";

const LINKS = {
  connecting: ["refresh-cw", "", "Connecting"],
  away: ["refresh-cw", "", "Connecting"],
  retired: ["lock", "", "Retired"],
  live: ["check", "good", "Live"],
  behind: ["wifi-off", "bad", "Stale"],
  lost: ["wifi-off", "bad", "Stale"],
};

export function Header() {
  const { day, now } = state;
  const dated = day.hasBegun(now) ? now : day.span.start;
  const [icon, tone, text] = LINKS[state.retired ? "retired" : state.link];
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
    <${Figures} />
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
  const others = days.filter((other) => keyText(other) !== keyText(day.key));
  const urgent = others.filter((other) => other.urgent > 0).length;
  const choice = (other) =>
    html`<a
      class="button"
      href=${pageLink("./", other)}
      aria-current=${others.includes(other) ? null : "page"}
    >
      <span>${`${other.station} ${other.team} ${other.date}`}</span>
      <small class=${other.urgent ? "refused" : "muted"}>${needsOf(other)}</small>
    </a>`;
  return html`<div class="day">
    <h1>${day.key.station} <span>${day.key.team}</span></h1>
    <${Menu} id="days" icon="chevron-down" text=${day.key.date} kind="">
      ${days.map(choice)}
      ${
        state.me.role === "dispatcher" &&
        html`<hr />
          <a class="button" href="plan"><${Icon} name="calendar-plus" />Plan another day</a>`
      }
    <//>
    ${
      urgent > 0 &&
      html`<${Button}
        kind="quiet elsewhere"
        icon="circle-alert"
        title="Other days with an open task within the hour"
        onClick=${() => update({ panel: true, tab: "todo" })}
      >
        ${`${urgent} other`}
      <//>`
    }
  </div>`;
}

function Figures() {
  const { day, now, terms } = state;
  const { past, ahead } = missedMinutes(day, now);
  const figure = (number, text, title) =>
    html`<span title=${title}><b>${number.toLocaleString("en")}</b> <small>${text}</small></span>`;
  return html`<button
    class="figures"
    title="How the day is going"
    onClick=${() => update({ summary: !state.summary })}
  >
    ${figure(past, "min missed", `Open work until now. Another ${ahead} min ahead are open.`)}
    ${terms.policy === "live" && figure(day.derive(callCount), "calls", "Changes to tell at once")}
    ${figure(day.derive(overtimeMinutes), "min overtime", "Worked and planned past rostered ends")}
  </button>`;
}

const item = (form, text) => html`<${Button} onClick=${() => propose(form)}>${text}<//>`;

const Actions = () => html`
  <${Menu} id="report" icon="plus" text="Report">
    ${item("delay", "Delay…")} ${item("gate", "Gate change…")} ${item("stand", "Stand change…")}
    ${item("aircraft", "Aircraft change…")} ${item("diverted", "Diversion…")}
    ${item("returned", "Return to stand…")} ${item("cancel", "Cancellation…")}
    <hr />
    ${item("absence", "Absence…")} ${item("back", "Back from an absence…")}
    ${item("hours", "Changed hours…")}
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
  <${Undo} />
`;

function Undo() {
  const change = lastUndoable();
  const whose = change?.by === myName() ? "your" : `${change?.by}'s`;
  const title = change && `Undo ${whose} command: ${said(change.explanation?.summary ?? "")}`;
  return html`<${Button}
    icon="undo-2"
    kind="shrinks"
    title=${title}
    disabled=${!change}
    onClick=${proposeUndo}
  >
    Undo
  <//>`;
}

function rename(event) {
  save("name", event.target.value);
  update({ name: event.target.value });
}

function More() {
  const { day, me } = state;
  const opens = (href, icon, text) =>
    html`<a class="button" href=${href} target="_blank"><${Icon} name=${icon} />${text}</a>`;
  const saves = (query, text) =>
    html`<a class="button" href="v1/${dayPath(day.key, "/export", query)}" download>
      <${Icon} name="download" />${text}
    </a>`;
  return html`<${Menu} id="more" icon="ellipsis" label="More">
    ${opens(pageLink("print", day.key), "printer", "Print view")}
    ${opens(link("shift", { day: day.key.station }), "smartphone", "Pages for staff")}
    ${opens(`v1/${dayPath(day.key, "/report")}`, "file-text", "Plan report")}
    ${opens(`v1/${dayPath(day.key, "/demand")}`, "chart-column", "Demand by skill")}
    ${opens(pageLink("records", day.key), "file-text", "Records")}
    <${Button} icon="chart-column" onClick=${() => update({ summary: true })}>
      How the day is going
    <//>
    <hr />
    ${saves({ format: "xlsx" }, "Export for Excel")} ${saves({ format: "csv" }, "Export as CSV")}
    ${saves({ format: "csv", sheet: "roster" }, "Export the roster")}
    <hr />
    ${
      mayEdit() &&
      html`${opens(pageLink("plan", day.key), "calendar-plus", "Plan this day again")}
        ${me.name && opens("access", "key-round", "Tokens and links")}
        <${Button} icon="clock" onClick=${() => propose("now")}>Set now back…<//>`
    }
    <${Button} icon="circle-help" popovertarget="help">Keys and symbols<//>
    <${SignOut} me=${me} />
    ${
      !me.name &&
      mayEdit() &&
      html`<label class="field">
        Your name in the log
        <input value=${state.name} placeholder="dispatcher" maxlength="60" onInput=${rename} />
      </label>`
    }
  <//>`;
}

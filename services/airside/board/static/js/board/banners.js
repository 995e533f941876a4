// States of the whole day that nobody should overlook.
import { propose } from "../forms/proposal.js";
import { pageLink } from "../net/days.js";
import { Button, Notice } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { Staleness } from "../ui/staleness.js";
import { goTo } from "./selection.js";
import { mayEdit, state } from "./state.js";

const MOST_NAMED = 12;

const heldFlights = (day) =>
  day.flightsInOrder.filter((flight) => flight.held && !flight.cancelled);

export function Banners() {
  const { day } = state;
  const held = day.derive(heldFlights);
  const heldLink = ({ id }) =>
    html`<${Button} kind="link" onClick=${() => goTo({ kind: "flight", id })}>${id}<//>`;
  return html`
    ${
      state.retired
        ? html`<${Notice} tone="warn banner" icon="lock" role="alert">
            <strong>This day has been retired.</strong>
            <span>This is how it ended, and it can no longer be changed.</span>
            <a href="./">Go to a live day</a>
            <a href=${pageLink("records", day.key)}>See its record</a>
          <//>`
        : html`<${Staleness} link=${state.link} asOf=${day.clock.time(state.now)} />`
    }
    ${
      day.paused &&
      html`<${Notice} tone="warn banner" icon="pause">
      <strong>Automatic switches are paused.</strong>
      <span>Tasks that an event pushes out go only to people who are free.</span>
      ${mayEdit() && html`<${Button} kind="link" onClick=${() => propose("resume")}>Resume…<//>`}
    <//>`
    }
    ${
      held.length > 0 &&
      html`<${Notice} tone="warn banner" icon="clock">
      <strong>Held, new time unknown:</strong>
      ${held.slice(0, MOST_NAMED).map(heldLink)}
      ${held.length > MOST_NAMED && html`<span>and ${held.length - MOST_NAMED} more</span>`}
    <//>`
    }
  `;
}

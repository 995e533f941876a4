import { state } from "../board/state.js";
import { risksOf, turnaroundOf } from "../model/turnarounds.js";
import { holderName } from "../model/words.js";
import { Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { Actions, Agenda, Facts, opens } from "./parts.js";
import { Turnaround } from "./turnaround.js";

/** The one thing most worth knowing about a flight. */
export function FlightStatus({ flight }) {
  const late = flight.time - flight.scheduled;
  const open = state.day.tasksOf(flight.id).filter((t) => t.shift === null && t.end > state.now);
  if (flight.cancelled) return html`<${Tag} icon="x">Cancelled<//>`;
  if (flight.diverted) return html`<${Tag} tone="warn" icon="arrow-right">Diverted<//>`;
  if (flight.held) return html`<${Tag} tone="warn" icon="pause">Held<//>`;
  if (open.length) return html`<${Tag} tone="bad" icon="circle-alert">${open.length} open<//>`;
  if (flight.departed) {
    return html`<${Tag} icon="check">${flight.direction === "arrival" ? "Arrived" : "Left"}<//>`;
  }
  const turnaround = turnaroundOf(state.day, flight.id);
  if (turnaround && risksOf(turnaround, state.now).length) {
    return html`<${Tag} tone="warn" icon="triangle-alert">At risk<//>`;
  }
  return late !== 0 && html`<${Tag}>${late > 0 ? "+" : "−"}${Math.abs(late)} min<//>`;
}

export function FlightDetails({ item: flight }) {
  const { day } = state;
  const texts = { flight: flight.id };
  const turnaround = turnaroundOf(day, flight.id);
  const facts = {
    [flight.direction === "arrival" ? "Arrives from" : "Departs to"]: flight.destination,
    Scheduled: day.clock.time(flight.scheduled),
    [flight.departed ? "Actual" : "Expected"]:
      flight.time !== flight.scheduled && day.clock.time(flight.time),
    Gate: flight.location,
    Stand: flight.stand,
    Aircraft: [flight.aircraft, flight.registration].filter(Boolean).join(" · "),
    Seats: flight.seats && String(flight.seats),
  };
  return html`
    <h2>${flight.id} <${FlightStatus} flight=${flight} /></h2>
    <${Facts} facts=${facts} />
    ${
      !flight.cancelled &&
      html`<${Actions}>
      ${flight.departed ? opens("Back on stand", "returned", {}, texts) : opens("Delay", "delay", {}, texts)}
      ${opens("Change gate", "gate", {}, texts)} ${opens("Change stand", "stand", {}, texts)}
      ${opens("Change aircraft", "aircraft", {}, texts)}
      ${!flight.diverted && opens("Diverted", "diverted", {}, texts)}
      ${flight.held ? opens("Release", "release", {}, texts) : opens("Hold", "hold", {}, texts)}
      ${opens("Cancel flight", "cancel", {}, texts)}
    <//>`
    }
    ${turnaround && html`<${Turnaround} turnaround=${turnaround} />`}
    <h3>${turnaround ? "Tasks of both legs" : "Tasks"}</h3>
    <${Agenda} items=${turnaround?.tasks ?? day.tasksOf(flight.id)} aside=${(task) => holderName(day, task.shift)} />
  `;
}

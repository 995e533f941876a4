import { state } from "../board/state.js";
import { holderName } from "../model/words.js";
import { Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { Actions, Agenda, Facts, opens } from "./parts.js";

/** The one thing most worth knowing about a flight. */
export function FlightStatus({ flight }) {
  const late = flight.time - flight.scheduled;
  const open = state.day.tasksOf(flight.id).filter((t) => t.shift === null && t.end > state.now);
  if (flight.cancelled) return html`<${Tag} icon="x">Cancelled<//>`;
  if (flight.held) return html`<${Tag} tone="warn" icon="pause">Held<//>`;
  if (open.length) return html`<${Tag} tone="bad" icon="circle-alert">${open.length} open<//>`;
  return late !== 0 && html`<${Tag}>${late > 0 ? "+" : "−"}${Math.abs(late)} min<//>`;
}

export function FlightDetails({ item: flight }) {
  const { day } = state;
  const texts = { flight: flight.id };
  const facts = {
    [flight.direction === "arrival" ? "Arrives from" : "Departs to"]: flight.destination,
    Scheduled: day.clock.time(flight.scheduled),
    Expected: flight.time !== flight.scheduled && day.clock.time(flight.time),
    Gate: flight.location,
    Seats: flight.seats && String(flight.seats),
  };
  return html`
    <h2>${flight.id} <${FlightStatus} flight=${flight} /></h2>
    <${Facts} facts=${facts} />
    ${
      !flight.cancelled &&
      html`<${Actions}>
      ${opens("Delay", "delay", {}, texts)} ${opens("Change gate", "gate", {}, texts)}
      ${flight.held ? opens("Release", "release", {}, texts) : opens("Hold", "hold", {}, texts)}
      ${opens("Cancel flight", "cancel", {}, texts)}
    <//>`
    }
    <h3>Tasks</h3>
    <${Agenda} items=${day.tasksOf(flight.id)} aside=${(task) => holderName(day, task.shift)} />
  `;
}

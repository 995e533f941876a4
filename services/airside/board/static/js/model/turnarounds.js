// An arrival and the departure that takes its aircraft, as one thing.
import { inOrder } from "./nouns.js";

const byLeg = (day) => {
  const legs = new Map();
  for (const departure of day.flightsInOrder.filter((flight) => flight.inbound)) {
    const arrival = day.flights.get(departure.inbound);
    const turnaround = turnaroundFrom(day, arrival, departure);
    legs.set(departure.id, turnaround);
    if (arrival) legs.set(arrival.id, turnaround);
  }
  return legs;
};

/** `arrival` is missing if another day holds it. */
function turnaroundFrom(day, arrival, departure) {
  const arrives = arrival?.time ?? departure.inbound_time;
  const planned = arrival ? departure.scheduled - arrival.scheduled : 0;
  const least = departure.min_ground ?? null;
  return {
    arrival,
    departure,
    arrives,
    ground: arrives === null ? null : departure.time - arrives,
    // As in domain/turnarounds.py: a turn that is scheduled shorter has that as its minimum.
    least: least !== null && planned > 0 ? Math.min(least, planned) : least,
    tasks: [...(arrival ? day.tasksOf(arrival.id) : []), ...day.tasksOf(departure.id)].sort(
      inOrder,
    ),
  };
}

export const turnaroundOf = (day, flightId) => day.derive(byLeg).get(flightId);

export const turnarounds = (day) => [...new Set(day.derive(byLeg).values())];

/** Why the departure may not leave on time. With no reason it is not at risk. */
export function risksOf({ arrival, departure, ground, least, tasks }, now) {
  if (departure.departed || departure.cancelled || departure.time < now) return [];
  const open = tasks.filter((task) => task.shift === null && task.end > now).length;
  const carried = departure.own_time !== null && departure.time - departure.own_time;
  return [
    arrival?.cancelled && "its inbound is cancelled",
    arrival?.diverted && "its inbound is diverted",
    carried > 0 && `its late inbound holds it up by ${carried} min`,
    ground !== null && ground <= 0 && "it is due to leave before its aircraft arrives",
    ground > 0 && ground < least && `it has ${ground} min on the ground, and needs ${least}`,
    open > 0 && (open === 1 ? "a task is open" : `${open} tasks are open`),
  ].filter(Boolean);
}

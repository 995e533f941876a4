// The flight list, in order of expected time. The toolbar's search applies to it too.
import { goTo } from "../board/selection.js";
import { state } from "../board/state.js";
import { matcher } from "../model/filter.js";
import { classes, html, useLayoutEffect, useRef } from "../ui/preact.js";
import { useVisibleRange } from "../ui/visible-range.js";
import { FlightStatus } from "./flight.js";

const LINE = 34; // pixels

export function Flights() {
  const { day, now, filter, following } = state;
  const scroller = useRef();
  const [first, last] = useVisibleRange(scroller, LINE);
  const matches = matcher(filter.query, day);
  const flights = matches ? day.flightsInOrder.filter(matches) : day.flightsInOrder;
  const gone = flights.findLastIndex((flight) => flight.time < now) + 1;
  const followed = useRef(null);

  // It keeps the next flight near the top, for as long as nobody has scrolled it away.
  useLayoutEffect(() => {
    const list = scroller.current;
    const untouched = followed.current?.top === list.scrollTop && following;
    if (!untouched && followed.current?.query === filter.query) return;
    list.scrollTop = (gone - 2) * LINE;
    followed.current = { top: list.scrollTop, query: filter.query };
  }, [gone, filter.query]);

  const line = (flight, offset) =>
    html`<button
      key=${flight.id}
      class=${classes("flight", { gone: flight.time < now || flight.cancelled || flight.departed })}
      style=${{ top: `${(first + offset) * LINE}px`, height: `${LINE}px` }}
      onClick=${() => goTo({ kind: "flight", id: flight.id })}
    >
      <span>${day.clock.digits(flight.time)}</span>
      <b>${flight.id}</b>
      <span>${flight.direction === "arrival" ? "← " : ""}${flight.destination}</span>
      <span title=${flight.stand && `Gate ${flight.location}, stand ${flight.stand}`}>
        ${flight.stand && flight.stand !== flight.location ? `${flight.location} · ${flight.stand}` : flight.location}
      </span>
      <span><${FlightStatus} flight=${flight} /></span>
    </button>`;

  return html`
    <div class="flight headings" aria-hidden="true">
      ${["Time", "Flight", "To", "Gate", "Status"].map((text) => html`<span>${text}</span>`)}
    </div>
    <div class="flights" ref=${scroller}>
      <div style=${{ height: `${flights.length * LINE}px` }}>
        ${flights.slice(first, last).map(line)}
      </div>
      ${!flights.length && html`<p class="empty">No flight${matches && " fits the search"}.</p>`}
    </div>
  `;
}

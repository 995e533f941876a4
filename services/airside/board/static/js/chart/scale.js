// From minutes to pixels.
import { state, update } from "../board/state.js";
import { save } from "../ui/saved.js";

export const ROW = 40; // pixels; chart.css gets it as --row

const ZOOMS = [0.6, 1, 1.6, 2.4, 3.6, 5.4, 8];
const MARGIN = 60; // minutes

export function scale() {
  const { day, zoom } = state;
  const start = Math.floor((day.span.start - MARGIN) / 15) * 15;
  const end = day.span.end + 2 * MARGIN;
  const x = (minute) => Math.round((minute - start) * zoom);
  return {
    start,
    end,
    zoom,
    x,
    width: x(end),
    /** The style that puts an element from `item.start` to `item.end`. */
    box: (item) => ({ left: `${x(item.start)}px`, width: `${x(item.end) - x(item.start)}px` }),
  };
}

const next = (steps) =>
  steps > 0 ? ZOOMS.find((z) => z > state.zoom) : ZOOMS.findLast((z) => z < state.zoom);

export const canZoom = (steps) => next(steps) !== undefined;

export function zoomBy(steps) {
  if (!canZoom(steps)) return;
  update({ zoom: next(steps) });
  save("zoom", state.zoom);
}

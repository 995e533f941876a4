// Where the chart is scrolled to: it follows now, shows what is asked for, and otherwise holds still.
import { state, update } from "../board/state.js";
import { useLayoutEffect, useRef } from "../ui/preact.js";
import { ROW, zoomBy } from "./scale.js";

const NOW_AT = 0.18; // of the width, when following
const PADDING = 24; // pixels around something revealed
const ZOOM_PAUSE_MS = 150; // a touchpad sends a stream of wheel events

const trackWidth = (chart) => chart.clientWidth - chart.querySelector(".label").offsetWidth;

export function useScrolling(scroller, scene, shifts) {
  const last = useRef({ scene, shifts, filter: state.filter, left: 0 }).current;

  useLayoutEffect(() => {
    const chart = scroller.current;
    let zoomed = 0;
    const onScroll = () => {
      const byHand = Math.abs(chart.scrollLeft - last.left) > PADDING;
      if (state.following && byHand) update({ following: false });
      if (!state.following) last.left = chart.scrollLeft;
    };
    const onWheel = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      if (event.timeStamp - zoomed < ZOOM_PAUSE_MS) return;
      zoomed = event.timeStamp;
      zoomBy(-event.deltaY);
    };
    const sizes = new ResizeObserver(() => update());
    sizes.observe(chart);
    chart.addEventListener("scroll", onScroll, { passive: true });
    chart.addEventListener("wheel", onWheel, { passive: false });
    return () => sizes.disconnect();
  }, [scroller, last]);

  useLayoutEffect(() => {
    const chart = scroller.current;
    const width = trackWidth(chart);
    if (state.filter !== last.filter) chart.scrollTop = 0;
    else if (shifts !== last.shifts) holdRowsStill(chart, last.shifts, shifts);
    if (state.following && !state.move) {
      chart.scrollLeft = scene.x(state.now) - width * NOW_AT;
    } else if (scene.zoom !== last.scene.zoom || scene.start !== last.scene.start) {
      const middle = last.scene.start + (last.left + width / 2) / last.scene.zoom;
      chart.scrollLeft = scene.x(middle) - width / 2;
    }
    if (state.reveal) reveal(chart, scene, shifts, width);
    Object.assign(last, { scene, shifts, filter: state.filter, left: chart.scrollLeft });
  });
}

/** Rows come and go above the viewport as shifts end. What is being read must not jump. */
function holdRowsStill(chart, before, after) {
  if (chart.scrollTop === 0) return;
  const first = Math.floor(chart.scrollTop / ROW);
  const places = new Map(after.map((shift, index) => [shift.id, index]));
  const inView = before.slice(first, first + chart.clientHeight / ROW);
  // The median, since a few of the rows in view may themselves have gone elsewhere.
  const moves = inView.map((shift, n) => places.get(shift.id) - first - n).filter(Number.isFinite);
  const rows = moves.sort((a, b) => a - b)[(moves.length - 1) >> 1];
  if (rows) chart.scrollTop += rows * ROW;
}

function reveal(chart, scene, shifts, width) {
  const { shift, start, end } = state.reveal;
  state.reveal = null;
  const index = shifts.findIndex(({ id }) => id === shift);
  if (index >= 0) {
    const height = chart.clientHeight - chart.querySelector(".head").offsetHeight;
    chart.scrollTop = nearest(chart.scrollTop, height, index * ROW, (index + 1) * ROW);
  }
  if (start != null) {
    const left = nearest(chart.scrollLeft, width, scene.x(start), scene.x(end));
    if (left !== chart.scrollLeft) update({ following: false });
    chart.scrollLeft = left;
  }
}

/** The scroll position that shows `from` to `to`: a nudge if it is close, else centred. */
function nearest(position, size, from, to) {
  const nudged = Math.min(from - PADDING, Math.max(position, to + PADDING - size));
  const far = Math.abs(nudged - position) > size / 2;
  return far ? Math.min(from - PADDING, (from + to - size) / 2) : nudged;
}

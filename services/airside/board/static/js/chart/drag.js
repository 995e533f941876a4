// Moving with a mouse or a pen. A finger scrolls, and uses the forms instead.
import { mayEdit, state } from "../board/state.js";
import { cancelMove, moveTo, pickUp, putDown, SNAP } from "./move.js";

const SLACK = 5; // pixels that a click may wander
const EDGE = 32; // pixels from the chart's edge within which it scrolls
const SPEED = 12; // pixels a frame

export function startDrag(down, item) {
  if (down.button !== 0 || down.pointerType === "touch" || !mayEdit() || state.move) return;
  const chart = document.getElementById("chart");
  const fromChart = chart.contains(down.target);
  const origin = down.clientX + chart.scrollLeft;
  const listening = new AbortController();
  let pointer = null; // set once the press has become a drag

  function aim() {
    const row = document.elementFromPoint(pointer.x, pointer.y)?.closest("[data-shift]");
    const minutes = (pointer.x + chart.scrollLeft - origin) / state.zoom;
    const offset = row && fromChart ? Math.round(minutes / SNAP) * SNAP : 0;
    moveTo(row ? row.dataset.shift || null : item.shift, offset, pointer);
  }

  function scrollAtEdges() {
    if (listening.signal.aborted || !state.move) return;
    const rowsTop = chart.querySelector(".head").getBoundingClientRect().bottom;
    const { bottom } = chart.getBoundingClientRect();
    const up = pointer.y > rowsTop && pointer.y < rowsTop + EDGE && pointer.y < down.clientY - EDGE;
    const onward = pointer.y > bottom - EDGE && pointer.y > down.clientY + EDGE;
    if (up || onward) {
      chart.scrollTop += up ? -SPEED : SPEED;
      aim();
    }
    requestAnimationFrame(scrollAtEdges);
  }

  function onMove({ clientX: x, clientY: y }) {
    if (!pointer) {
      if (Math.hypot(x - down.clientX, y - down.clientY) < SLACK) return;
      pickUp(item, { x, y });
      requestAnimationFrame(scrollAtEdges);
    }
    pointer = { x, y };
    if (state.move) aim(); // Escape may have ended it
  }

  function onEnd(event) {
    listening.abort();
    if (!pointer) return;
    // The click that follows a drag would select the bar, and so close the preview.
    const swallow = (click) => click.stopPropagation();
    addEventListener("click", swallow, { capture: true, once: true });
    setTimeout(() => removeEventListener("click", swallow, { capture: true }));
    if (state.move && event.type === "pointerup") putDown();
    else cancelMove();
  }

  const { signal } = listening;
  addEventListener("pointermove", onMove, { signal });
  addEventListener("pointerup", onEnd, { signal });
  addEventListener("pointercancel", onEnd, { signal });
}

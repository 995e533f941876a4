// Long lists put only the rows near the viewport into the page.
import { useLayoutEffect, useState } from "./preact.js";

const STEP = 4; // rows; the range moves in steps, so most scroll events draw nothing

/** The [first, last) rows of `height` pixels to draw inside the element `scroller.current`. */
export function useVisibleRange(scroller, height) {
  const [first, setFirst] = useState(0);
  const [count, setCount] = useState(Math.ceil(innerHeight / height));

  useLayoutEffect(() => {
    const element = scroller.current;
    const measure = () => {
      setFirst(Math.max(0, (Math.floor(element.scrollTop / height / STEP) - 1) * STEP));
      setCount(Math.ceil(element.clientHeight / height));
    };
    const sizes = new ResizeObserver(measure);
    sizes.observe(element);
    element.addEventListener("scroll", measure, { passive: true });
    return () => {
      sizes.disconnect();
      element.removeEventListener("scroll", measure);
    };
  }, [scroller, height]);

  return [first, first + count + 3 * STEP];
}

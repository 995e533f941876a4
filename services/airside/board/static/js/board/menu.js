// A drop-down menu. The browser's popover closes it on Escape or on a click elsewhere.
import { Button } from "../ui/controls.js";
import { html, useRef } from "../ui/preact.js";

const WIDTH = 270; // pixels, as in overlays.css

export function Menu({ id, icon, text, label, kind = text ? "shrinks" : "quiet", children }) {
  const list = useRef();

  function place(event) {
    const { bottom, right } = event.currentTarget.getBoundingClientRect();
    list.current.style.top = `${bottom + 6}px`;
    list.current.style.right = `${Math.max(8, Math.min(innerWidth - right, innerWidth - WIDTH - 8))}px`;
  }

  const close = (event) => event.target.closest(".button") && list.current.hidePopover();

  return html`
    <${Button}
      icon=${icon}
      label=${label}
      kind=${kind}
      popovertarget=${id}
      onClick=${place}
      children=${text}
    />
    <div id=${id} class="menu" popover="auto" ref=${list} onClick=${close}>${children}</div>
  `;
}

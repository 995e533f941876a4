// A page's state is one object. Changing it through `update` draws the page again.
import { html, render } from "./preact.js";

export function createStore(state) {
  let Page = null;
  let due = false;

  function draw() {
    due = false;
    if (Page) render(html`<${Page} />`, document.body);
  }

  return {
    state,
    update(changes = {}) {
      Object.assign(state, changes);
      // A burst of change sets is drawn once.
      if (!due) requestAnimationFrame(draw);
      due = true;
    },
    mount(component) {
      Page = component;
      document.body.replaceChildren();
      draw();
    },
  };
}

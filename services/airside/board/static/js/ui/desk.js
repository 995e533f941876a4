// The frame of the pages on which a dispatcher sets things up.
import { html } from "./preact.js";
import { SignOut } from "./sign-in.js";
import { ThemeButton } from "./theme.js";

export const Desk = ({ title, me, children }) =>
  html`<main class="desk">
    <header>
      <img src="static/favicon.svg" alt="airside" width="28" height="28" />
      <h1>${title}</h1>
      <a class="button" href="./">Board</a>
      <${SignOut} me=${me} />
      <${ThemeButton} />
    </header>
    ${children}
  </main>`;

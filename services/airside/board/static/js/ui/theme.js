// Light or dark: the system's choice, until the person makes their own.
import { Button } from "./controls.js";
import { html } from "./preact.js";
import { save, saved } from "./saved.js";

const root = document.documentElement;
const chosen = new URLSearchParams(location.search).get("theme") ?? saved("theme");
if (chosen === "light" || chosen === "dark") root.dataset.theme = chosen;

function toggle() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
  save("theme", root.dataset.theme);
}

export const ThemeButton = () =>
  html`<${Button} kind="quiet" icon="sun-moon" label="Light or dark" onClick=${toggle} />`;

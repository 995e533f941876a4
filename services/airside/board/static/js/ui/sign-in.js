import { signIn } from "../net/session.js";
import { Button, Notice, Splash } from "./controls.js";
import { html, useState } from "./preact.js";

export function SignIn() {
  const [error, setError] = useState(null);

  async function submit(event) {
    event.preventDefault();
    try {
      await signIn(event.target.elements.token.value.trim());
      location.reload();
    } catch (problem) {
      setError(problem.status === 401 ? "That token is not known here." : problem.message);
    }
  }

  return html`<${Splash} title="Sign in">
    <form onSubmit=${submit}>
      <label class="field">
        Access token
        <input name="token" type="password" autocomplete="current-password" required autofocus />
      </label>
      ${error && html`<${Notice} tone="bad" role="alert">${error}<//>`}
      <${Button} kind="primary" type="submit">Sign in<//>
    </form>
  <//>`;
}

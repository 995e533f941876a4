import { sentence } from "../model/words.js";
import { signIn, signOut } from "../net/session.js";
import { Button, Notice, Splash } from "./controls.js";
import { html, useState } from "./preact.js";

const why = ({ code, message }) =>
  code === "unknown_token" ? "Your token is no longer valid." : sentence(message);

export function SignIn({ problem }) {
  const [error, setError] = useState(problem.code === "no_token" ? null : why(problem));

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
        <input
          name="token"
          type="password"
          autocomplete="current-password"
          required
          autofocus
          onInput=${() => setError(null)}
        />
      </label>
      ${error && html`<${Notice} tone="bad" role="alert">${error}<//>`}
      <${Button} kind="primary" type="submit">Sign in<//>
    </form>
    ${problem.code === "personal" && html`<a href="shift">Go to my own shift</a>`}
  <//>`;
}

/** Without tokens nobody has a name, and there is nothing to sign out of. */
export function SignOut({ me }) {
  const [failed, setFailed] = useState(false);
  if (!me?.name) return null;
  return html`<${Button} icon="log-out" onClick=${() => signOut().catch(() => setFailed(true))}>
    ${failed ? "No connection: try again" : `Sign out ${me.name}`}
  <//>`;
}

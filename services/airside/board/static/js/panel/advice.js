// Fetches remedies or candidates. An answer is kept until a new one is asked for, so that a list
// never reorders itself under the pointer.
import { said, state } from "../board/state.js";
import { dayPath, get } from "../net/http.js";
import { Button, Notice } from "../ui/controls.js";
import { html, useEffect, useState } from "../ui/preact.js";

const DWELL_MS = 200; // tasks that the arrow keys merely pass are not searched

/** Returns {answer, failure, waiting} and `ask`. With `eager` it asks at once. */
export function useAdvice(route, task, eager) {
  const [asked, setAsked] = useState(eager ? 1 : 0);
  const [result, setResult] = useState({ asked: 0 });

  useEffect(() => {
    if (!asked) return undefined;
    const wanted = new AbortController();
    const timer = setTimeout(async () => {
      const found = await get(dayPath(state.day.key, route, { task: task.id }), wanted.signal).then(
        (answer) => ({ answer }),
        (problem) => ({ failure: problem.message }),
      );
      if (!wanted.signal.aborted) setResult({ ...found, asked });
    }, DWELL_MS);
    return () => {
      clearTimeout(timer);
      wanted.abort();
    };
  }, [asked]);

  const ask = () => setAsked((times) => times + 1);
  return result.asked === asked ? { ...result, ask } : { waiting: true, ask };
}

/** A heading, and whatever there is to say about the request itself. */
export function AdviceHead({ title, advice: { answer, failure, waiting, ask } }) {
  const dated = answer && answer.version < state.day.version;
  return html`
    <h3>
      ${title}
      ${
        (dated || failure) &&
        html`<${Button} kind="link" icon="refresh-cw" onClick=${ask}>
        ${dated ? "The day has moved on: look again" : "Try again"}
      <//>`
      }
    </h3>
    ${waiting && html`<p class="muted">Searching…</p>`}
    ${failure && html`<${Notice} tone="warn">${said(failure)}<//>`}
  `;
}

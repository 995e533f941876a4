import { forget } from "../ui/saved.js";
import { get, post, Problem, remove } from "./http.js";

const tabs = new BroadcastChannel("airside.session");
tabs.onmessage = () => location.reload();

// Following a link that differs only in its token does not load the page again by itself.
addEventListener("hashchange", () => location.hash.startsWith("#token=") && location.reload());

export const signIn = (token) => post("session", { token });

export async function signOut() {
  await remove("session");
  forget("page", "outbox");
  tabs.postMessage("signed out");
  location.reload();
}

/** Who is looking. A link that ends in #token=… signs them in first. */
export async function identify() {
  const token = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("token");
  let stale = false;
  if (token) {
    await signIn(token).catch((problem) => {
      if (![400, 401].includes(problem.status)) throw problem;
      stale = true;
    });
    history.replaceState(null, "", location.pathname + location.search);
  }
  const me = await get("me").catch((problem) => {
    const error = "The token in this link is no longer valid.";
    throw stale && problem.status === 401 ? new Problem(401, { error, code: "stale" }) : problem;
  });
  if (me.role !== "feed") return me;
  throw new Problem(403, { error: `The token of ${me.name} is a feed's, and opens no page.` });
}

import { get, post, remove } from "./http.js";

export const signIn = (token) => post("session", { token });

export async function signOut() {
  await remove("session");
  location.reload();
}

/** Who is looking. A link that ends in #token=… signs them in first. */
export async function identify() {
  const token = location.hash.match(/^#token=(.+)/)?.[1];
  if (token) {
    const identity = await signIn(decodeURIComponent(token));
    history.replaceState(null, "", location.pathname + location.search);
    return identity;
  }
  return get("me");
}

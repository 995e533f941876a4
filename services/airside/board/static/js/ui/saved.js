// Preferences that this browser remembers. Storage may be switched off, and then it forgets.

export function saved(name) {
  try {
    return localStorage.getItem(`airside.${name}`);
  } catch {
    return null;
  }
}

export function save(name, value) {
  try {
    localStorage.setItem(`airside.${name}`, value);
  } catch {
    // The preference lasts until the page is closed.
  }
}

export function forget(...names) {
  for (const name of names) save(name, "null");
}

export const savedValue = (name) => JSON.parse(saved(name) || "null");

export const saveValue = (name, value) => save(name, JSON.stringify(value));

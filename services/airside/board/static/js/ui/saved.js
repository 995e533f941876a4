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

// From what is typed in a form to the command that it stands for.

/**
 * A form is {title(subject), fields, command(values)}. `texts` holds what has been typed, by field.
 * Returns each field's text, value and error, and `body` once they are all good.
 */
export function readForm(form, subject, texts = {}) {
  const values = { ...subject };
  const fields = [];
  let complete = true;
  for (const field of form.fields ?? []) {
    // A field may depend on those before it, so it waits until they can be read.
    const text =
      texts[field.name] ?? (complete || field.check ? field.initial?.(values) : "") ?? "";
    const entry = { field, text, error: null };
    fields.push(entry);
    if (field.check) values[field.name] = text;
    else if (!text.trim()) complete &&= Boolean(field.optional);
    else if (complete) {
      entry.error = attempt(() => (values[field.name] = field.read(text.trim(), values)));
      complete = !entry.error;
    }
  }
  let body = null;
  const error = complete ? attempt(() => (body = form.command(values))) : null;
  return { fields, values, body, error };
}

/** The text of the RangeError that `work` throws, or null. */
function attempt(work) {
  try {
    work();
    return null;
  } catch (error) {
    if (error instanceof RangeError) return error.message;
    throw error;
  }
}

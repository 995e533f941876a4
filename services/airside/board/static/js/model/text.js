// Text as people type it when they search.

// Letters that Unicode does not take apart into a plain one and a mark.
const LETTERS = {
  ł: "l",
  ø: "o",
  đ: "d",
  ð: "d",
  þ: "th",
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ı: "i",
  ħ: "h",
};

export const plain = (text) =>
  text
    .replace(/['’‘`´ʼʻ]/g, "")
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/[^\0-~]/g, (letter) => LETTERS[letter] ?? letter);

/** "ay 042" is AY42. */
export const shortFlight = (text) =>
  text
    .replace(/\s/g, "")
    .toUpperCase()
    .replace(/^([A-Z]{3}|[A-Z\d]{2})0+(?=\d)/, "$1");

/** An import tells an arrival from a departure of the same number by an ending such as -arr. */
export const flightNumber = (id) => id.replace(/(?<=\d[A-Z]?)-\w+$/, "");

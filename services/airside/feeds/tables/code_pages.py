"""Text that Windows saved in a code page. The file does not say which."""

from __future__ import annotations

import re
import unicodedata

from airside.feeds.airports import country_of
from airside.feeds.legs import Context
from airside.feeds.text import as_text, quoted, unicode_encoding

_COUNTRIES = {
    "cp1250": "CZ SK PL HU SI HR RO BA AL ME RS",
    "cp1251": "RU UA BY BG MK KZ KG MN",
    "cp1253": "GR CY",
    "cp1254": "TR AZ",
    "cp1255": "IL",
    "cp1256": "AE SA QA KW BH OM EG JO LB IQ IR",
    "cp1257": "EE LV LT",
    "cp874": "TH",
    "cp932": "JP",
    "gb18030": "CN",
    "cp949": "KR",
    "cp950": "TW HK MO",
}
_WESTERN = ("cp1252", "mac_roman", "cp850")
_FOREIGN_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f][^\x00-@\[-`{-\x7f]*")
_PUNCTUATION = re.compile(r"[\xa0–—‘’“”„«»°º€£×·…]")


def decode_table(data: bytes, context: Context) -> tuple[str, str]:
    """The text, and a word to the user if its code page had to be guessed."""
    if (stated := context.vocabulary.encoding) or unicode_encoding(data):
        return as_text(data, stated or "utf-8"), ""
    encoding = _guess(data[: 2**16].rsplit(b"\n", 1)[0], country_of(context.station) or "?")
    text = as_text(data, encoding)
    sample = _FOREIGN_WORD.search(text[: 2**16])
    shown = f", which gives {quoted(sample[0])}" if sample else ""
    advice = "if that is wrong, save it as UTF-8 or name its `encoding` in a mapping file"
    return text, f"it is not UTF-8, and is read as {encoding}{shown}; {advice}"


def _guess(data: bytes, country: str) -> str:
    local = [page for page, countries in _COUNTRIES.items() if country in countries]
    for encoding in (*local, *_WESTERN, "cp1250"):
        if _reads_well(data, encoding):
            return encoding
    from charset_normalizer import from_bytes

    # The codes and figures that fill most of a table would drown the few words.
    words = b" ".join(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", data[: 2**14]))
    best = from_bytes(words, cp_isolation=[*_COUNTRIES, "cp1252"]).best()
    return best.encoding if best else "cp1252"


def _reads_well(data: bytes, encoding: str) -> bool:
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return all(map(_is_word, _FOREIGN_WORD.findall(_PUNCTUATION.sub(" ", text))))


def _is_word(word: str) -> bool:
    """A wrong code page gives symbols, mixed alphabets, or a run of accented letters."""
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
    if "LATIN" not in scripts:
        return all(unicodedata.category(letter)[0] in "LM" for letter in word)
    cased = word.isupper() or word[1:].islower() or len(word) == 1
    return scripts == {"LATIN"} and cased and not re.search(r"[^\x00-\x7f]{4}|^[^A-z]{2,}$", word)

"""The words in which lists say that a flight does not fly, or that a person is away."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal

from airside.feeds.text import plain

FlightState = Literal[
    "cancelled", "reinstated", "diverted", "returned", "done", "code share", "operating", "in doubt"
]
Presence = Literal["away", "present", "in doubt"]


def _any_of(words: str) -> re.Pattern[str]:
    """Matches whole words of `_spaced` text. A `*` stands for any ending."""
    spellings = (
        " ?".join(plain(part) + r"\w*" * part.endswith("*") for part in word.split())
        for word in words.split("|")
    )
    return re.compile(rf"\b(?:{'|'.join(spellings)})\b")


_CANCELLED = _any_of(
    "cancel*|canc|cancld|cnl|cnld|cncl|cncld|cxl|cxld|cxd|cxx|cnx|cnxd|cnxl|canx|canxd|"
    "xld|xxld|xcld|"
    "noop|no op|no ops|nop|non op|not op|not operat*|non operat*|no operat*|does not operate|"
    "will not operate|not flying|scrubbed|withdrawn|deleted|annul*|anul*|geannuleerd|gestrichen|"
    "not running|uitgevallen|"
    "storniert|storno|entfällt|fällt aus|ausgefallen|abgesagt|supprimé*|soppresso|vervallen|"
    "no opera|não opera|inställ*|innstilt|kansellert|aflyst|peruttu|odwołan*|zrušen*|törölve|"
    "iptal*|otkazan*|ακυρ*|отмен*|скасовано|"
    "결항|취소|欠航|取消|已取消|航班取消|ملغاة|ألغيت|dibatalkan|batal"
)
# These are also airlines and airports, so they count only by themselves.
_CANCELLED_CODES = {"dx", "cx", "can", "xx", "xl"}
_ABOUT_THE_FLIGHT = _any_of(
    "flight|flt|this|the|is|was|has been|now|status|leg|service|vol|vuelo|voo|volo|flug|vlucht|lot|"
    "wx|weather|tech|technical|ops|atc|strike|commercial|airline|рейс"
)
_HEDGE = _any_of(
    "risk*|possib*|poss|probabl*|likely|unlikely|may|might|could|if|pending|request*|expected|"
    "consider*|tbc|threat*|warning|fee*|polic*|revoked|lifted|reversed|rescinded|withdrawn|"
    "in error|yesterday|tomorrow|risiko|möglich*|evtl|risque|riesgo|posible|risco|rischio"
)
_OTHER_THINGS = _any_of("pax|passenger*|booking*|catering|meal*|slot|inbound")
_NEGATION = _any_of("not|no|non|never|no longer|nicht|kein*|pas|não|niet|un")
_REASON = _any_of("due|because|owing|wegen|cause|por|per")
_STATES: dict[FlightState, re.Pattern[str]] = {
    "reinstated": _any_of("reinstat*|uncancel*|rin|rétabli*|restablecido"),
    "diverted": _any_of(
        "divert*|div|dv|diversion|umgeleitet|dérouté*|desviado|dirottato|uitgeweken|회항"
    ),
    "returned": _any_of(
        "return* to stand|return* to gate|return* to ramp|ground return|ramp return|air return|grt"
    ),
    "code share": _any_of("code share*|c s|cs|slave|marketing|código compartido|공동운항"),
    "done": _any_of(
        "done|departed|arrived|off block*|on block*|in block*|ofb|onb|completed|abgeflogen|"
        "angekommen|parti|arrivé|partito|vertrokken|출발|도착"
    ),
    "operating": _any_of(
        "on time|on schedule|sched*|sch|skd|planned|confirmed|active|operat*|op|ok|normal|open|"
        "expected|estimat*|est|delay*|dly|dla|del|late|early|retimed|resched*|new time|new gate|"
        "gate*|go to gate|check in*|board*|brd|final*|last call|closed|closing|taxi*|airborne|"
        "en route|in air|in flight|approach*|land*|lnd|bag*|arr|dep|extra|charter|master|tba|tbd|"
        "pünktlich|planmäßig|verspätet|erwartet|gelandet|gestartet|à l heure|prévu|retard*|"
        "embarq*|atterri|décollé|en hora|a tiempo|programado|previsto|retrasado|demorado|"
        "aterrizado|atrasado|no horário|in orario|in ritardo|imbarco|atterrato|op tijd|"
        "vertraagd|geland|지연|착륙|탑승*"
    ),
}

_AWAY = _any_of(
    "off|day off|rest day|rdo|leave|a l|holiday*|vacation|pto|toil|lieu|sick*|ill|illness|absent|"
    "absence|away|no show|awol|unavailable|not available|not working|suspended|maternity|"
    "paternity|parental|bereavement|jury*|furlough*|resigned|terminated|inactive|cancel*|"
    "training|course|frei|urlaub|krank*|abwesend|elternzeit|schulung|repos|congé*|malad*|"
    "formation|vacaciones|baja|enferm*|ausente|libre|descanso|permiso|férias|folga|doente|baixa|"
    "licença|malattia|malato|riposo|assente|permesso|ferie|ziek*|verlof|vakantie|vrij|afwezig|"
    "sjuk*|syk*|ledig|semester|urlop|chor*|izin*|raporlu|отпуск|больничный|выходной|휴가|병가|"
    "휴무|연차|休み|休暇|有給|病欠|休假|病假"
)
_AWAY_CODES = {"do", "rd", "al", "sl", "hol", "vac", "rest", "free", "loa", "abs", "lwop"}
_ABOUT_THE_PERSON = _any_of(
    "on|is|in|at|called|reported|phoned|annual|paid|unpaid|special|study|compassionate|public|"
    "bank|long term|short term|medical|family|all day|today|day|duty|of|absence|approved|"
    "en|de|im|arrêt|annuel*|payés|médica|gemeldet|shift"
)
_PRESENT = _any_of(
    "present|active|on duty|duty|on|in|ok|work*|confirmed|planned|scheduled|published|approved|"
    "rostered|available|normal|regular|overtime|ot|full time|part time|permanent|temp*|yes|"
    "anwesend|aktiv|présent*|activo|ativo|aanwezig"
)


@lru_cache(maxsize=4096)
def flight_state(text: str) -> FlightState | None:
    """`in doubt` speaks of a cancellation without stating one. `None` is not understood."""
    bare = _spaced(text)
    if _STATES["reinstated"].search(bare):
        return "reinstated"
    if bare in _CANCELLED_CODES:
        return "cancelled"
    if found := _CANCELLED.search(bare):
        before, after = bare[: found.start()], _REASON.split(bare[found.end() :])[0]
        if _NEGATION.search(before):
            return "operating"
        # In `Catering cancelled` it is something else that is cancelled.
        other = re.sub(r"\w*\d\w*", "", _ABOUT_THE_FLIGHT.sub("", before)).strip()
        other = (
            _STATES["operating"].sub("", other).strip() if re.search("[,;/]| - ", text) else other
        )
        thing = not re.search("[-(,:;/]", text) and _OTHER_THINGS.match(after.strip())
        return "in doubt" if other or thing or "?" in text or _HEDGE.search(after) else "cancelled"
    for state, words in _STATES.items():
        found = words.search(bare)
        if found and (
            state == "operating" or not _ABOUT_THE_FLIGHT.sub("", bare[: found.start()]).strip()
        ):
            return "in doubt" if state == "diverted" and _HEDGE.search(bare) else state
    return None


@lru_cache(maxsize=4096)
def presence(text: str) -> Presence | None:
    """`in doubt` mentions an absence, as `Covers for sick leave` does. `None` is not understood."""
    bare = _spaced(text)
    if bare in _AWAY_CODES:
        return "away"
    if _AWAY.search(bare):
        days = re.split(r"\b(?:until|till|bis|hasta|since)\b", bare)[0]
        days = bare if re.search(r"(?i)\d[:h]\d|\d ?[ap]m|noon|lunch|\b\d{4}$", text) else days
        rest = _ABOUT_THE_PERSON.sub("", _AWAY.sub("", days)).strip()
        # Training may be part of the shift, or in place of it.
        unsure = rest or "?" in text or re.search("training|course|schulung|formation", bare)
        return "in doubt" if unsure else "away"
    return "present" if _PRESENT.fullmatch(bare) else None


def is_day_off(text: str) -> bool:
    """Whether a cell that should hold hours says that there are none."""
    bare = _spaced(text)
    return bare in ("x", "0") or presence(text) == "away" or bool(_AWAY.fullmatch(bare))


def _spaced(text: str) -> str:
    return " ".join(filter(None, map(plain, re.split(r"[\s!-/:-@_–—’]+", text[:200]))))

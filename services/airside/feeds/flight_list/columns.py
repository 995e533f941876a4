"""The columns of a flight list, some of which only their cells explain."""

from __future__ import annotations

import re
from collections.abc import Callable

from airside.domain.errors import BadInput
from airside.domain.nouns import Direction
from airside.feeds.airports import route_in
from airside.feeds.tables import values
from airside.feeds.tables.headers import Layout
from airside.feeds.tables.table import FileTable
from airside.feeds.tables.weekdays import is_mask, weekday, weekdays
from airside.feeds.text import plain, quoted


def _either(firsts: str, seconds: str) -> str:
    pairs = [(a, b) for a in firsts.split("|") for b in seconds.split("|")]
    return "|".join([f"{a} {b}" for a, b in pairs] + [f"{b} {a}" for a, b in pairs])


_OUT = "departure|dep|departure time|dep time|off block|off block time|out"
_IN = "arrival|arr|arrival time|arr time|on block|on block time|in block|in"
_PLANNED, _EXPECTED, _REAL = "scheduled|sched|sch|planned", "estimated|est|expected", "actual|act"
_FLIGHT = "flight|flt|flight no|flight number|flt no"
_ARRIVING, _LEAVING = "arrival|arr|inbound|in", "departure|dep|outbound|out"
REMARKS = (
    "remark|rmk|rmks|note|notes|comment|comments|info|information|bemerkung|bemerkungen|hinweis|"
    "kommentar|notiz|remarque|remarques|observations|commentaire|observaciones|observações|obs|"
    "comentarios|notas|osservazioni|opmerking|opmerkingen|uwagi|비고|備考"
)
STATUS = "state|statut|état|estado|situação|stato|durum|статус"
FLIGHTS = Layout(
    "flights",
    "a flight list",
    {
        "flight": f"{_FLIGHT}|flight nr|flight num|flt nr|flt number|flight id|flight code|"
        "flight designator|op carrier fl num|fl num|number|flug|flugnummer|flugnr|"
        "vol|vuelo|voo|volo|vlucht|callsign|편명",
        "inbound": _either(_ARRIVING, _FLIGHT),
        "outbound": _either(_LEAVING, _FLIGHT),
        "linked flight": "link|linked|rotation|turn flight|previous flight|next flight|"
        "onward flight",
        "operated as": "operating flight|master flight|master|main flight|code share of|"
        "operated by|prime flight",
        "code share": "codeshares|code share status|is code share",
        "airline": "airline code|carrier|carrier code|op carrier|op unique carrier|operator|al",
        "suffix": "operational suffix",
        "date": "flight date|flt date|departure date|dep date|scheduled date|date of flight|"
        "operating date|fl date|day|datum|fecha|data",
        "year": "",
        "month": "",
        "first date": "valid from|effective from|period from|start date|from date|date from|"
        "effective|eff|eff date|gültig ab|gültig von",
        "last date": "valid to|valid until|effective to|period to|end date|to date|date to|until|"
        "disc|disc date|discontinue|gültig bis",
        "weekdays": "days|days of week|day of week|dow|doop|frequency|freq|weekday|pattern|"
        "verkehrstage|wochentage|tage|jours|días|frecuencia|frequência|giorni|dagen|days of op|"
        f"days of ops|days of operation|{_either('op|ops|operating|operation|traffic', 'days')}",
        "direction": "a/d|arr/dep|d/a|dep/arr|arrival/departure|movement|in/out|dir|richtung|sens",
        "type": "flight type",
        "from": "origin|orig|from airport|origin airport|departure airport|dep airport|"
        "departure station|dep station|dep stn|adep|arrival from|von|herkunft|origen|origem|"
        "origine|provenance|procedencia",
        "to": "destination|dest|to airport|destination airport|arrival airport|arr airport|"
        "arrival station|arr station|arr stn|ades|departure to|nach|ziel|destino|destinazione|"
        "bestemming",
        "airport": "other airport|origin/destination|orig/dest|from/to|to/from|city",
        "route": "routing|sector|leg|city pair|o&d|strecke|ruta|rota|trajet|tratta",
        "departure": "dep|departs",
        "arrival": "arr|arrives",
        "scheduled": "scheduled time|sched|sched time|schedule|planned|planned time|std/sta|"
        "sta/std|sto|time|date time|planzeit|zeit|heure|hora",
        "estimated": "estimated time|estimate|est|est time|expected|etd/eta|eta/etd|revised|"
        "erwartet",
        "actual": "actual time|act|atd/ata|ata/atd",
        "std": f"sobt|crs dep time|{_either(_PLANNED, _OUT)}|departure time|dep time|"
        "off block|abflug",
        "etd": f"eobt|{_either(_EXPECTED, _OUT)}",
        "atd": f"aobt|{_either(_REAL, _OUT)}",
        "sta": f"sibt|crs arr time|{_either(_PLANNED, _IN)}|arrival time|arr time|on block|ankunft",
        "eta": f"eibt|{_either(_EXPECTED, _IN)}",
        "ata": f"aibt|{_either(_REAL, _IN)}",
        "time zone": "tz|time mode|time basis|utc/lt|lt/utc",
        "seen at": "snapshot|snapshot time|as of|updated|updated at|last updated|last update|"
        "fetched at|collected at|retrieved at|scraped at",
        "gate": "departure gate|dep gate|gate no|gate number|boarding gate|location|porte|puerta|"
        "porta",
        "arrival gate": "arr gate",
        "stand": "departure stand|dep stand|stand no|bay|parking|parking position|parking stand|"
        "position|pos|spot",
        "arrival stand": "arr stand",
        "terminal": "term",
        "seats": "seat capacity|capacity|config|configuration|sitze|sièges|asientos|lugares|posti",
        "aircraft": "aircraft type|a/c|a/c type|equipment|eqp|equip|acft|subtype",
        "registration": "reg|regn|rego|a/c reg|aircraft reg|aircraft registration|tail|tail no|"
        "tail number|tail num|kennzeichen|immatriculation|matrícula",
        "service": "service type|svc|svc type|stc",
        "min ground": "minimum ground time|min ground time|mgt|mtt|min turn",
        "status": f"flight status|ops status|{STATUS}",
        "remarks": REMARKS,
        "cancelled": "canceled|cnl|cxl|xld|is cancelled|annulliert|storniert|annulé|cancelado",
        "operates": "operating|active",
    },
    needs=[
        ("flight", "inbound", "outbound"),
        ("scheduled", "std", "sta", "departure", "arrival", "estimated", "etd", "eta"),
    ],
    extra=lambda heading: bool(weekday(heading)),
    several=("status", "remarks"),
)
KINDS = ("scheduled", "estimated", "actual")
TIMES: dict[Direction, tuple[str, ...]] = {
    "departure": ("std", "etd", "atd"),
    "arrival": ("sta", "eta", "ata"),
}
ALL_TIMES = (*KINDS, *TIMES["departure"], *TIMES["arrival"])
MIDNIGHT = re.compile(r"(?:\S{8,10}[ T])?(?:0{1,6}|0?0[:.]00(?::00)?|12:00(?::00)? ?AM)Z?", re.I)
_NO_DATE = re.compile(
    r".*\b(1899|1900|1970|0001|0000|9999)[-/.]\d|.*\d[-/.](1899|1900|1970|0001)\b"
)
_WEEK_LIKE = re.compile(r"\D{3,}|[01]{7}|" + "".join(f"[{day}0 ._-]" for day in range(1, 8)))
_SUNDAY_FIRST = re.compile(r"(?i)sun?\w* ?(-|–|to) ?sa|smtwtfs")
_DIRECTIONS: dict[Direction, str] = {
    "departure": "departure|d|dep|departures|departing|out|outbound|abflug|départ|salida|partida|"
    "partenza|vertrek|출발",
    "arrival": "arrival|a|arr|arrivals|arriving|in|inbound|ankunft|arrivée|llegada|chegada|arrivo|"
    "aankomst|도착",
}
read_direction = values.choice(_DIRECTIONS)


def choose_columns(table: FileTable) -> None:
    """Some headings mean one thing or another, by what stands under them."""
    for column, time, airport in (("departure", "std", "from"), ("arrival", "sta", "to")):
        if cells := list(table.values(column)):
            timed = sum(cell[0].isdigit() or ":" in cell for cell in cells) * 2 >= len(cells)
            _take(table, column, time if timed else airport)
    for row in table.rows:
        if row["year"] and row["month"] and row["date"].isdigit():
            row["date"] = f"{row['year']}-{row['month']}-{row['date']}"
    if _all_read(table, "type", read_direction):
        _take(table, "type", "direction")
    if _all_read(table, "operates", weekdays) and not _all_read(table, "operates", values.flag):
        _take(table, "operates", "weekdays")
    if not _all_read(table, "operates", values.flag):
        table.pass_over("operates")
    table.pass_over("type")
    if "flight" in table.columns and "outbound" not in table.columns:
        _take_inbound_as_link(table)
    if len(table.extra) < 5:  # a column for each weekday, with a tick
        table.extra = []
    _choose_weekdays(table)
    if not {"from", "to", "airport", "route"} & table.columns.keys():
        for index in table.unused():
            if _all_read(table, index, route_in):
                table.use(index, "route")
    _clear_placeholders(table)
    table.list_columns()
    table.question_zones("date", *ALL_TIMES)


def _take(table: FileTable, column: str, meaning: str) -> None:
    if meaning in table.columns:
        table.pass_over(column)
    else:
        table.use(table.columns[column], meaning)


def _all_read(table: FileTable, column: str | int, read: Callable[[str], object]) -> bool:
    try:
        found = [read(text) for text in set(table.values(column))]
    except BadInput:
        return False
    return bool(found) and () not in found


def _take_inbound_as_link(table: FileTable) -> None:
    """Beside `flight`, `inbound` is that flight's inbound, and may have times of its own."""
    if any(row["flight"] and row["inbound"] for row in table.rows):
        timed = any(row["inbound"] and (row["sta"] or row["eta"]) for row in table.rows)
        _take(table, *(("flight", "outbound") if timed else ("inbound", "linked flight")))


def _choose_weekdays(table: FileTable) -> None:
    """An undated row flies every day, so its weekdays must not be overlooked."""
    if all(map(_WEEK_LIKE.fullmatch, table.values("date"))) and _all_read(table, "date", weekdays):
        _take(table, "date", "weekdays")
    for index in table.unused() if not {"date", "weekdays"} & table.columns.keys() else ():
        telling = all(_WEEK_LIKE.fullmatch(text) for text in table.values(index))
        if telling and _all_read(table, index, weekdays):
            table.use(index, "weekdays")
            table.account.warn(
                table.at(index), "it is read as the weekdays on which each row flies"
            )
            break
    if any(map(is_mask, table.values("weekdays"))):
        for row in table.rows:
            if row["weekdays"] == "1":  # 0000001, without its zeros
                row["weekdays"] = "0000001"
            if is_mask(mask := row["weekdays"]) and _SUNDAY_FIRST.search(
                row.place("weekdays").heading
            ):
                row["weekdays"] = mask.zfill(7)[1:] + mask.zfill(7)[0]


def _clear_placeholders(table: FileTable) -> None:
    """Some systems write a zero where they have no time."""
    both = [(row, [c for c in ("std", "sta") if MIDNIGHT.fullmatch(row[c])]) for row in table.rows]
    one_each = all(len(zeros) == 1 and row["std"] and row["sta"] for row, zeros in both)
    for row, zeros in both:
        blank = [c for c in ALL_TIMES if _NO_DATE.match(row[c]) and c not in ("std", "sta")]
        blank = [c for c in blank if MIDNIGHT.fullmatch(row[c]) or ":" not in row[c]]
        blank += [c for c in ALL_TIMES if plain(row[c]) == "9999"]
        for column in blank + (zeros if one_each and len(both) > 1 else []):
            table.account.warn(table.at(column), f"{quoted(row[column])} is taken for no time")
            row[column] = ""

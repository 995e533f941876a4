"""The columns of a roster, and the shapes that a grid takes."""

from __future__ import annotations

import re
from itertools import product

from airside.feeds.flight_list.columns import REMARKS, STATUS
from airside.feeds.legs import Context
from airside.feeds.tables import values
from airside.feeds.tables.headers import Layout
from airside.feeds.tables.table import FileTable, TableRow
from airside.feeds.tables.times import TimeReader
from airside.feeds.tables.weekdays import weekday
from airside.feeds.text import plain
from airside.importing.roster.breaks import BREAK_COLUMNS

_DATED = re.compile(r"\d[-/.]\d|\d ?-?[^\W\d]{3}|[^\W\d]{3}\.? \d|^\d{5}$|^\d{8}$")
_ANY_TIMES = TimeReader((), Context())


def _names_a_day(heading: str) -> bool:
    return bool(weekday(heading) or (_DATED.search(heading) and _ANY_TIMES.has_day(heading)))


PERSON_COLUMNS = {
    "name": "full name|employee name|staff name|agent name|agent|person|staff|staff member|"
    "mitarbeiter|nom|nombre|nome|naam",
    "first name": "given name|forename|vorname|prenom",
    "last name": "surname|family name|nachname",
    "employee": "employee id|employee no|employee number|emp id|emp no|staff id|staff no|"
    "staff number|personnel number|personalnummer|badge|id",
}
HOURS_COLUMNS = {
    "start": "start time|shift start|from|begin|starts|time in|in|on duty|on|sign on|"
    "clock in|beginn|von|debut|inicio|entrada|inizio",
    "end": "end time|shift end|to|until|finish|finish time|ends|time out|out|off duty|off|"
    "sign off|clock out|ende|bis|fin|fim|salida|saída|fine|einde",
}
ROSTER = Layout(
    "roster",
    "a roster",
    {
        **PERSON_COLUMNS,
        "shift id": "",
        "shift": "duty|shift time|shift times|shift hours|working hours|times|time|schicht|dienst|"
        "shift code|turno|horario|horaire",
        "hours": "",
        "team": "department|dept",
        "date": "shift date|start date|work date|duty date|datum|fecha|data|dates|period|"
        "from date|date from|first date|first day|valid from|gültig ab|gültig von|desde|du",
        "end date": "to date|date to|until date|last date|last day|valid to|valid until|"
        "gültig bis|hasta|au",
        "day": "days|weekdays|weekday|working days|work days|days of week|tag|tage|jours|días",
        **HOURS_COLUMNS,
        "skills": "skill|qualifications|qualification|quals|competencies|qualifikationen",
        "role": "roles|position|function",
        "crew": "crew name|gang",
        "lends to": "may work for|also works for|other teams",
        "overtime": "max overtime|overtime minutes|overtime allowed",
        "overtime price": "",
        "call price": "",
        "free from": "",
        "free until": "",
        "pattern": "",
        "status": f"attendance|availability|absence type|leave type|{STATUS}",
        "absent": "absence|sick|leave|on leave|away|abwesend|krank",
        "note": f"remarks|{REMARKS}",
        **BREAK_COLUMNS,
    },
    needs=[
        ("name", "employee", "last name", "shift id", "shift"),
        ("start", "shift", "hours", "*"),
    ],
    extra=_names_a_day,
    several=("status", "absent", "note"),
)


def person_in(row: TableRow) -> tuple[str | None, str | None]:
    """The row's employee id and name, as far as it gives them."""
    first, last = (row.get(column, values.name) for column in ("first name", "last name"))
    name = row.get("name", values.name)
    name = " ".join(filter(None, (first, last or name) if first else (name, last))) or None
    return row.get("employee", values.staff_number), name


def person_key(text: str) -> str:
    """The same for `Agent Alder` and `ALDER, Agent`, and for `007` and `7`."""
    if re.search(r"\d", text):  # the order of figures matters
        return " ".join(part.lstrip("0") for part in re.findall(r"\d+|[^\W\d_]+", text.casefold()))
    return "".join(sorted(map(plain, re.split(r"[\s,.-]+", text)))) or text


def join_days(table: FileTable) -> None:
    """A grid may give its weekdays in one row and its dates in the next, or the other way round."""
    below = table.rows[0] if table.rows and table.extra else None
    if below and not below["name"] and all(_names_a_day(below[index]) for index in table.extra):
        del table.rows[0]
        below.mark("note", "it is part of the header")
        for index in table.extra:
            if not weekday(below[index]):
                table.header[index] = below[index]


def join_halves(table: FileTable) -> None:
    """A grid may have two columns under each day, which its first row calls start and end."""
    if not table.rows or not table.extra:
        return
    labels, *rows = table.rows

    def means(index: int) -> str:
        return ROSTER.headings.get(plain(labels[index]), ("", 0))[0]

    starts = [i for i in table.extra if (means(i), means(i + 1)) == ("start", "end")]
    if starts:
        labels.mark("note", "it is part of the header")
        table.rows, table.extra = rows, starts
        for row, index in product(rows, starts):
            if row[index] and row[index + 1] and row[index] != row[index + 1]:
                row[index] += f"-{row[index + 1]}"
            row[index + 1] = ""

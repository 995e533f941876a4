"""Rosters as people type them."""

import pytest

from airside.domain.clock import clock_text
from airside.domain.errors import BadInput
from tests.builders import minute

SATURDAY = {"date": "2025-03-01"}
HEAD, P = "name,date,start,end", "P,2025-03-01,05:00,21:00"


def shifts(imported):
    return imported.check()[0].shifts


def hours(shift):
    return "-".join(clock_text(time, "Europe/Paris") for time in (shift.start, shift.end))


def said(imported):
    return "\n".join(map(str, imported.account.warnings))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *(("1-5PM", "13:00-17:00"), ("11-7pm", "11:00-19:00"), ("10-6AM", "22:00-06:00")),
        *(("9AM-5", "09:00-17:00"), ("1:30-9:30 p.m.", "13:30-21:30"), ("12-8PM", "12:00-20:00")),
        *(("9-5", "09:00-17:00"), ("8:30-4:30", "08:30-16:30"), ("22-6", "22:00-06:00")),
        *(("6-14", "06:00-14:00"), ("4p-12a", "16:00-00:00"), ("12-8", "12:00-20:00")),
    ],
)
def test_a_twelve_hour_clock_is_read_as_it_was_meant(load, typed, meant):
    in_one = load(roster=f"name,date,shift\nP,2025-03-01,{typed}")
    in_two = load(roster=f"{HEAD}\nP,2025-03-01,{typed.replace('-', ',')}")
    assert hours(shifts(in_one)["P"]) == hours(shifts(in_two)["P"]) == meant


def test_what_is_implausible_is_questioned(load):
    text = said(load(roster=f"{HEAD},break\nP,2025-03-01,09:00,05:00,1 min"))
    assert "a shift of 20 hours" in text and "a break of 1 min" in text


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        ("1.00", 60),
        ("1", 60),
        ("0,5", 30),
        ("0.75", 45),
        ("0.30", 30),
        ("0.0208333", 30),
        ("30.00", 30),
    ],
)
def test_a_break_in_hours_is_not_a_minute(load, cell, minutes):
    [break_] = shifts(load(roster=f'{HEAD},break\n{P},"{cell}"'))["P"].breaks
    assert break_.minutes == minutes


@pytest.mark.parametrize("heading", ["status", "remarks", "Anmerkung", "shift"])
@pytest.mark.parametrize(
    "word",
    ["SICK", "Annual leave", "called in sick", "Urlaub", "Congé", "Férias", "A/L", "Day off"],
)
def test_someone_who_is_away_is_not_on_duty(load, heading, word):
    imported = load(roster=f"{HEAD},{heading}\n{P},\nQ,2025-03-01,06:00,14:00,{word}")
    assert list(shifts(imported)) == ["P"]
    assert "Q is left out" in said(imported)


@pytest.mark.parametrize(
    "word", ["Covers for sick colleague", "Must leave at noon", "Training", "K"]
)
def test_a_doubtful_remark_keeps_the_person_and_is_named(load, word):
    imported = load(roster=f"{HEAD},status\n{P},{word}")
    assert list(shifts(imported)) == ["P"]
    assert word in said(imported)


@pytest.mark.parametrize("again", ["ANN ALDER", '"Alder, Ann"', "Ann  Aldér"])
def test_one_person_is_not_made_two_by_a_spelling(load, again):
    with pytest.raises(BadInput, match=r"row 3: this shift of .* overlaps the one in row 2"):
        load(roster=f"{HEAD}\n{P.replace('P', 'Ann Alder')}\n{P.replace('P', again)}").check()


@pytest.mark.parametrize(
    "roster",
    [
        "name,start date,end date,start,end\nP,27.2.2025,3.3.2025,06:00,14:00",
        "name,valid from,valid to,shift\nP,28.2.2025,1.3.2025,06:00-14:00",
        "name,from,to,shift\nP,27.2.2025,3.3.2025,06:00-14:00",
        "name,from,to,start,end\nP,27.2.2025,3.3.2025,06:00,14:00",
        "name,dates,shift\nP,27.02.2025 - 03.03.2025,06:00-14:00",
        "name,from date,to date,days,shift\nP,1.2.25,9.3.25,Sat,6-14\nQ,1.2.25,9.3.25,Mon-Fri,6-14",
    ],
)
def test_a_period_gives_a_shift_on_each_of_its_days(load, roster):
    assert [hours(it) for it in shifts(load(SATURDAY, roster=roster)).values()] == ["06:00-14:00"]


def test_an_end_date_on_the_next_day_is_one_night(load):
    [day] = load(roster="name,start date,end date,start,end\nP,1.3.25,2.3.25,22:00,06:00").check()
    assert day.shifts["P"].end == minute("30:00")


def test_a_legend_gives_hours_breaks_and_days_off(load):
    legend = "code,start,end,break,meaning\nE,06:00,14:00,30,early\nU,,,,leave"
    found = shifts(load(roster="name,2025-03-01\nP,e\nQ,U", legend=legend))
    assert [(hours(it), it.breaks[0].minutes) for it in found.values()] == [("06:00-14:00", 30)]


@pytest.mark.parametrize(
    "table",
    [
        "name,gate,tug,de-ice,lead\np,x,2025-02-28,2025-03-01,",
        "name,skill,expires\nP,gate,\nP,tug,28.02.2025\nP,de-ice,01.03.2025",
    ],
)
def test_a_qualification_holds_until_it_expires(load, table):
    imported = load(roster=f"{HEAD},skills\n{P},tug;desk", qualifications=table)
    assert shifts(imported)["P"].skills == {"gate", "de-ice", "desk"}
    assert "'tug' of P expired on 2025-02-28" in said(imported)


def test_rest_between_shifts_bounds_each_of_them(load):
    roster = f"{HEAD}\nP,2025-02-28,09:00,17:00\nP,2025-03-01,06:00,14:00\nP,2025-03-02,00:00,08:00"
    imported = load(SATURDAY, roster=roster)
    shift = shifts(imported)["P"]
    # 17:00 and 11 hours of rest is 04:00. The next shift leaves no room at all.
    assert (shift.free_from, shift.free_until) == (minute("04:00"), minute("14:00"))
    assert "only 10 hours of rest" in said(imported)


def test_a_roster_gives_crews_loans_overtime_and_prices(load):
    head = f"{HEAD},team,crew,lends to,overtime,overtime price,call price"
    days = load(roster=f'{head}\n{P},Gate,red,ramp,0:45,"0,8",7\nQ{P[1:]},Ramp,,,no,,').check()
    p, q = days[0].shifts["P"], days[1].shifts["Q"]
    assert (p.crew, p.lends_to, p.overtime, p.overtime_price, p.call_price) == (
        "red",
        ("Ramp",),
        45,
        0.8,
        7,
    )
    assert q.overtime == 0


@pytest.mark.parametrize(
    ("station", "encoding", "name"),
    [
        *(("CDG", "cp1252", "Renée Müller"), ("PRG", "cp1250", "Jiří Dvořák")),
        *(("CDG", "cp1250", "Łukasz Wałęsa"), ("CDG", "cp1251", "Иван Петров")),
        *(("ATH", "cp1253", "Γιώργος Παππάς"), ("IST", "cp1254", "Ayşe Yıldız")),
        *(
            ("ICN", "cp949", "김민준"),
            ("NRT", "cp932", "田中 太郎"),
            ("CDG", "mac_roman", "Renée Müller"),
        ),
    ],
)
def test_the_code_pages_of_windows_are_read(load, station, encoding, name):
    imported = load({"station": station}, roster=f"{HEAD}\n{name}{P[1:]}\n".encode(encoding))
    assert list(shifts(imported)) == [name]
    assert "not UTF-8" in said(imported)


@pytest.mark.parametrize(
    ("remark", "on_duty"),
    [
        ("AL", False),
        ("Sick until Friday", False),
        ("Leave (approved)", False),
        ("Off until 10:00", True),
    ],
)
def test_a_remark_may_say_for_how_long(load, remark, on_duty):
    roster = f"{HEAD},remarks\n{P},\nQ,2025-03-01,06:00,14:00,{remark}"
    assert ("Q" in shifts(load(roster=roster))) == on_duty

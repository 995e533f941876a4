"""Gate's G has F from 08:00 to 09:00 and a pinned task from 09:10. Ramp's R may work for gate."""

import json

import pytest

import airside
from airside.domain.clock import clock_text
from airside.domain.policy import Policy
from airside.domain.rules import breaches
from airside.log.topics import Topic
from airside.messages.common import to_builtins
from tests import builders
from tests.builders import break_, command_doc, doc, event_doc, iso, shift, task
from tests.unit.insertion.rig import Rig

DATE = "2025-03-01"
GATE = doc(
    [task("a", "08:00", "09:00", "G", flight="F"), task("b", "09:10", "12:00", "G", pinned=True)],
    [shift("G")],
)
both_policies = pytest.mark.parametrize("policy", ["fewest", "live"])


def ramp(*tasks, others=(), **fields):
    person = shift("R", **{"lends_to": ["gate"], "name": "Ria", "employee": "7"} | fields)
    return doc(tasks, [person, *others], team="ramp")


class Station:
    def __init__(self, *days, lend=True, **options):
        self.pool = airside.Pool(days, lend=lend, nodes=2000, deadline_ms=60_000, **options)

    def timetable(self, team="gate", date=DATE):
        return self.pool.days[team, date]._day.timetable

    def send(self, input):
        changes = self.pool.apply(input)
        for label in self.pool.days:
            assert breaches(self.timetable(*label)) == []
        return changes

    def event(self, type, at, team="gate", **fields):
        return self.send(event_doc(type, at, team=team, **fields))

    def command(self, type, team="gate", **fields):
        return self.send(command_doc(type, self.timetable(team).version, team=team, **fields))

    def delay(self, time="10:10", at="06:00"):
        return self.event("flight_retimed", at, flight="F", time=time)

    def pieces(self, team="gate", work="a", date=DATE):
        pieces = self.timetable(team, date).pieces(work)
        times = [
            (clock_text(p.start, "Europe/Paris"), clock_text(p.end, "Europe/Paris")) for p in pieces
        ]
        return [f"{a}-{z} {p.shift or 'open'}" for (a, z), p in zip(times, pieces, strict=True)]

    def loan(self):
        return self.pieces("ramp", "loan-1")


def news(changes):
    return [item.what for item in changes[0].explanation.loans]


@both_policies
def test_a_repair_that_would_leave_work_open_borrows(policy):
    station = Station(GATE, ramp(), policy=policy)
    own, other = station.delay()
    assert (station.pieces(), station.loan()) == (["09:10-10:10 R-loan-1"], ["09:10-10:10 R"])
    assert (own.open, own.switches, own.version, other.version) == (0, 1, 1, 1)
    assert (other.event, other.team, other.via.team) == (own.event, "ramp", "gate")
    [borrowed], [loan] = own.shifts, other.tasks
    assert to_builtins(borrowed.borrowed_from) == {"team": "ramp", "date": DATE, "shift": "R"}
    assert (borrowed.name, borrowed.start.text, borrowed.end.text) == (
        "Ria",
        iso("09:10"),
        iso("10:10"),
    )
    assert (loan.type, loan.pinned, loan.location) == ("loan", True, "A1")


def test_a_loan_is_one_call_and_its_price():
    costs = []
    for price in (0, 7):
        station = Station(GATE, ramp(), policy="live", loan_price=price)
        own, other = station.event("task_added", "09:00", task=task("x", "09:30", "10:30"))
        assert ([call.shift for call in own.calls], other.calls) == (["R-loan-1"], [])
        costs.append(own.cost)
    assert costs[1] - costs[0] == pytest.approx(7)


@both_policies
@pytest.mark.parametrize(
    ("lender", "options"),
    [
        (ramp(lends_to=[]), {}),
        (ramp(end="09:00"), {}),
        (ramp(free_from=iso("10:10")), {}),
        (ramp(task("own", "09:00", "10:20", "R")), {}),
        (ramp(breaks=[break_("meal", 70, "09:05", "10:15", "09:05")]), {}),
        (ramp(), {"lend": False}),
        (ramp(), {"loan_price": 61}),
    ],
    ids=["not allowed", "gone home", "resting", "busy", "at lunch", "no flag", "too dear"],
)
def test_nobody_is_borrowed_who_may_not_be(policy, lender, options):
    station = Station(GATE, lender, policy=policy, **options)
    [change] = station.delay()
    assert (change.open, station.loan()) == (1, [])


def test_a_place_that_one_day_does_not_know_is_its_longest_walk_away():
    def lender(until):
        own = task("own", "08:00", until, "R", "X", pinned=True)
        return ramp(own) | {"zones": {"X": "X"}, "walk": {"X": {"X": 3}}}

    # Ramp's longest walk is 3 minutes, and gate's is 10.
    assert [len(Station(GATE, lender(end)).delay()) for end in ("09:00", "09:01")] == [2, 1]


@both_policies
def test_the_lender_switches_its_own_work_if_that_leaves_no_more_open(policy):
    lender = ramp(task("own", "09:00", "10:20", "R"), others=[shift("Q")])
    station = Station(GATE, lender, policy=policy)
    station.delay()
    assert (station.loan(), station.pieces("ramp", "own")) == (["09:10-10:10 R"], ["09:00-10:20 Q"])


@both_policies
def test_the_night_shift_works_for_the_next_date(policy):
    night = doc([], [shift("N", "22:00", "30:00")])
    morning = doc([], [shift("M", "30:00", "38:00")], date="2025-03-02")
    station = Station(night, morning, policy=policy)
    first = task("x", "29:00", "29:40")
    station.event("task_added", "27:00", date="2025-03-02", task=first)
    assert station.pieces(work="x", date="2025-03-02") == ["05:00-05:40 N-loan-1"]
    assert station.pieces(work="loan-1") == ["05:00-05:40 N"]


@both_policies
def test_a_loan_moves_with_its_flight_even_while_it_runs(policy):
    station = Station(GATE, ramp(), policy=policy)
    station.delay()
    assert news(station.delay("10:30", at="07:00")) == ["moved"]
    assert (station.pieces(), station.loan()) == (["09:30-10:30 R-loan-1"], ["09:30-10:30 R"])
    station.delay("10:40", at="10:00")
    assert station.loan() == ["09:30-10:40 R"]


@both_policies
def test_a_loan_is_given_back_when_its_own_team_can_do_the_work_again(policy):
    station = Station(GATE, ramp(), policy=policy)
    station.delay()
    assert news(station.delay("09:00", at="06:30")) == ["given_back"]
    assert (station.pieces(), station.loan()) == (["08:00-09:00 G"], [])
    assert list(station.timetable().shifts) == ["G"]


@both_policies
@pytest.mark.parametrize(("at", "left"), [("07:00", []), ("09:30", ["09:10-09:30 R"])])
def test_a_loan_ends_with_its_work(policy, at, left):
    station = Station(GATE, ramp(), policy=policy)
    station.delay()
    assert news(station.event("flight_cancelled", at, flight="F")) == ["ended"]
    assert station.loan() == left


@both_policies
def test_a_loan_that_has_not_begun_is_called_back(policy):
    station = Station(GATE, ramp(), policy=policy)
    station.delay()
    own, other = station.event("task_added", "07:00", "ramp", task=task("own", "09:00", "10:30"))
    assert (news([own]), own.open, other.open) == (["called_back"], 0, 1)
    assert (station.pieces("ramp", "own"), station.loan()) == (["09:00-10:30 R"], [])


def test_a_loan_within_the_notice_is_not():
    station = Station(GATE, ramp())
    station.delay()
    [change] = station.event("task_added", "09:05", "ramp", task=task("own", "09:30", "10:00"))
    assert (change.open, station.loan()) == (1, ["09:10-10:10 R"])


@both_policies
@pytest.mark.parametrize(("team", "name"), [("ramp", "R"), ("gate", "R-loan-1")])
def test_an_absence_reaches_both_days_of_a_loan(policy, team, name):
    station = Station(GATE, ramp(), policy=policy)
    station.delay()
    assert len(station.event("shift_absent", "09:30", team, shift=name)) == 2
    assert station.pieces() == ["09:10-09:30 R-loan-1", "09:30-10:10 open"]
    assert (station.loan(), station.timetable("ramp").shifts["R"].absent) == (
        ["09:10-09:30 R"],
        True,
    )


@pytest.mark.parametrize(("lend", "absent"), [(True, ["late"]), (False, [])])
def test_with_the_flag_an_absence_reaches_the_rest_of_the_duty_but_not_tomorrow(lend, absent):
    bags = doc([], [shift("late", "15:00", "19:00", employee="7")], team="bags")
    tomorrow = doc([], [shift("next", "30:00", "38:00", employee="7")], date="2025-03-02")
    station = Station(ramp(), bags, tomorrow, lend=lend)
    station.event("shift_absent", "07:00", "ramp", shift="R")
    assert list(station.timetable("bags").absentees) == absent
    assert list(station.timetable(date="2025-03-02").shifts) == ["next"]


@both_policies
def test_without_the_flag_a_loan_is_a_remedy_that_can_be_undone(policy):
    station = Station(GATE, ramp(), lend=False, policy=policy)
    station.delay()
    offer = station.pool.days["gate", DATE].remedies("a").remedies[0]
    assert offer.text == f"Borrow Ria (R) of ramp {DATE}, from 09:10 to 10:10"
    station.command("remedy", remedy=to_builtins(offer.remedy))
    assert (station.pieces(), station.loan()) == (["09:10-10:10 R-loan-1"], ["09:10-10:10 R"])
    assert station.command("undo", "ramp").code == "invalid"
    station.command("undo")
    assert (station.pieces(), station.loan()) == (["09:10-10:10 open"], [])


def test_a_loan_that_can_no_longer_be_made_is_refused_whole():
    station = Station(GATE, ramp(), lend=False)
    station.delay()
    offer = station.pool.days["gate", DATE].remedies("a").remedies[0]
    station.event("task_added", "06:10", "ramp", task=task("own", "09:00", "10:30"))
    assert station.command("remedy", remedy=to_builtins(offer.remedy)).code == "conflict"
    assert (station.timetable().version, station.loan()) == (1, [])


def test_a_dispatcher_who_forces_work_over_a_loan_ends_it():
    station = Station(GATE, ramp(task("own", "09:00", "10:00", "Q"), others=[shift("Q")]))
    station.delay()
    assert station.command("assign", "ramp", task="own", shift="R").code == "broken_rule"
    station.command("assign", "ramp", task="own", shift="R", force=True)
    assert (station.pieces(), station.loan()) == (["09:10-10:10 open"], [])
    assert station.timetable("ramp").shifts["R"].waived == frozenset()


def test_the_other_day_can_still_take_an_event_with_the_same_id():
    station = Station(GATE, ramp())
    [own, _] = station.delay()
    assert station.event("clock", "06:05", "ramp", id=own.event)


def test_rest_between_shifts_limits_overtime_and_call_ins():
    person = shift("S", end="08:50", employee="7", free_until=iso("08:55"))
    station = Station(
        doc([task("a", "08:00", "09:00")], [person]), policy="live", overtime_minutes=30
    )
    station.event("clock", "07:55")
    assert station.pieces() == ["08:00-08:55 S", "08:55-09:00 open"]
    kinds = {it.remedy.kind for it in station.pool.days["gate", DATE].remedies("a+1").remedies}
    assert kinds == {"call_in"}
    again = shift("X", "08:55", "12:00", employee="7")
    remedy = {"kind": "call_in", "task": "a+1", "shift": "X", "call_in": again}
    assert station.command("remedy", remedy=remedy).code == "broken_rule"
    [change] = station.event("shift_added", "08:00", shift=again)
    assert change.warnings == ["X cuts into the rest that 7 needs around S"]


def test_the_service_commits_both_change_sets_in_one_journal_entry():
    rig = Rig(GATE, ramp(), policy=Policy(lend=True))
    receipt = rig.send(Topic.EVENTS, event_doc("flight_retimed", "06:00", flight="F", time="10:10"))
    assert [(day["team"], day["version"]) for day in receipt["days"]] == [("gate", 1), ("ramp", 1)]
    assert len(rig.stored(Topic.JOURNAL)[-1]["results"]) == 2
    rig.check_recovery()
    rig.event(event_doc("flight_cancelled", "07:00", flight="F"))
    assert rig.timetable("ramp").lent() == rig.timetable().borrowed() == []


def test_a_new_base_without_the_lent_person_ends_the_loan():
    rig = Rig(GATE, ramp(), policy=Policy(lend=True))
    rig.event(event_doc("flight_retimed", "06:00", flight="F", time="10:10"))
    rig.send(Topic.TIMETABLES, doc([], [shift("Q")], team="ramp"))
    assert rig.timetable("ramp").lent() == rig.timetable().borrowed() == []
    assert rig.timetable().tasks["a"].shift is None
    rig.check_recovery()


def test_a_folder_is_planned_and_replayed_with_loans(tmp_path):
    days, plans, changes = tmp_path / "days", tmp_path / "plans", tmp_path / "changes.jsonl"
    days.mkdir()
    short = doc([task("a", "08:00", "09:00", flight="F")], [shift("G", start="10:00")])
    for day in (short, ramp() | {"zones": {"X": "A"}}):
        (days / f"{day['team']}.json").write_text(json.dumps(day))
    done = builders.airside("plan", days, "-o", plans, "--lend", "--iterations", 5, "--jobs", 1)
    assert "1 loan" in done.stdout, done.stderr
    gate, lender = (airside.load(plans / f"{team}.json") for team in ("gate", "ramp"))
    assert (gate.version, gate.now, gate.plan.totals.unassigned) == (0, None, 0)
    assert (gate.tasks[0].shift, lender.tasks[0].type) == ("R-loan-1", "loan")

    events = tmp_path / "events.jsonl"
    events.write_text(json.dumps(event_doc("flight_retimed", "06:00", flight="F", time="11:30")))
    last = tmp_path / "last"
    done = builders.airside("replay", plans, events, "-o", changes, "--lend", "--final", last)
    assert done.returncode == 0, done.stderr
    lines = [json.loads(line) for line in changes.read_text().splitlines()]
    assert [(line["team"], line["version"]) for line in lines] == [("gate", 1), ("ramp", 1)]
    assert airside.load(last / "gate.json").tasks[0].shift == "G"
    with pytest.raises(airside.BadInput, match="disagree on the loan R-loan-1"):
        airside.Pool([plans / "gate.json", last / "ramp.json"])

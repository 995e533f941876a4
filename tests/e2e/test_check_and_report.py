import json
from html.parser import HTMLParser

import pytest

from airside.cli import main
from airside.messages.common import to_builtins
from airside.messages.plan import Equity, PlanBound, PlanReport, Unassigned
from airside.solver.planning.measures import equity, totals
from tests import builders
from tests.builders import as_bytes, break_, doc, shift, task
from tests.needs import shared

FAULTY = doc(
    [
        task("early", "05:00", "06:30", "hours"),
        task("lift", "07:00", "08:00", "skill", skills=["prm"]),
        task("a", "07:00", "08:00", "overlap"),
        task("b", "07:50", "08:20", "overlap"),
        task("c", "07:00", "08:00", "walk"),
        task("d", "08:05", "08:20", "walk", "B1"),
        task("long", "07:00", "13:30", "rest"),
        task("lost", "07:00", "08:00", "nobody"),
    ],
    [
        *map(shift, ("hours", "skill", "overlap", "walk", "rest")),
        shift("break", breaks=[break_("lunch", 30, "11:00", "13:00")]),
    ],
    rest={"minutes": 10, "within": 360},
)


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, content, *more):
        (file := tmp_path / "timetable.json").write_bytes(as_bytes(content))
        with pytest.raises(SystemExit) as ended:
            main([name, str(file), *map(str, more)])
        return ended.value.code, *capsys.readouterr()

    return command


@pytest.fixture
def report(run, tmp_path):
    def page(content):
        assert run("report", content, "-o", tmp_path / "report.html")[0] == 0
        return Page((tmp_path / "report.html").read_text("utf-8"))

    return page


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.elements.append({"tag": tag, **dict(attrs)})

    def handle_data(self, data):
        self.text += f"{data}|"

    def with_class(self, name):
        found = [e for e in self.elements if name in e.get("class", "").split()]
        return [element for element in found if element["tag"] != "i"]  # not the legend's


def test_check_names_each_broken_rule_and_fails(run):
    status, out, _ = run("check", FAULTY, "--json")
    found = {(item["rule"], item["shift"], *item["items"]) for item in json.loads(out)["broken"]}
    assert status == 1
    assert found == {
        ("hours", "hours", "early"),
        ("hours", "nobody", "lost"),
        ("skill", "skill", "lift"),
        ("overlap", "overlap", "a", "b"),
        ("walk", "walk", "c", "d"),
        ("break", "break", "lunch"),
        ("rest", "rest"),
    }
    status, out, err = run("check", FAULTY)
    assert "07:00–08:20     overlap  a overlaps b on overlap by 10 min" in out
    assert (status, "is not sound" in err) == (1, True)


def test_waivers_and_open_tasks_are_listed_but_pass(run):
    tasks = [task("a", "07:00", "08:00", "S"), task("b", "07:50", "08:20", "S")]
    forced = shift("S", waived=[{"rule": "overlap", "items": ["a", "b"]}])
    status, out, _ = run("check", doc([*tasks, task("night", "25:00", "25:30")], [forced]))
    assert status == 0
    assert "Waived (1)\n  07:00–08:20     overlap  a overlaps b" in out
    assert "Open tasks (1)\n  Sun 01:00–01:30 open     night: gate at A1" in out


def test_a_file_that_is_no_timetable_is_bad_input(run, tmp_path):
    assert run("check", {"format": 1})[0] == 2
    assert run("report", {"format": 1}, "-o", tmp_path / "report.html")[0] == 2
    assert not (tmp_path / "report.html").exists()
    assert run("report", doc(), "-o", tmp_path / "timetable.json")[0] == 2


def test_the_report_draws_each_task_at_its_time(report):
    lunch = break_("lunch", 60, "11:00", "13:00", "11:00")
    tasks = [task("a", "08:00", "10:00", "S"), task("b", "09:00", "09:30")]
    page = report(doc(tasks, [shift("S", breaks=[lunch])]))
    # The axis is the shift's eight hours, and the open task is on top.
    places = [element["style"] for element in page.with_class("task") + page.with_class("break")]
    assert places == [
        "left:37.5%;width:6.250%",
        "left:25.0%;width:25.000%",
        "left:62.5%;width:12.500%",
    ]
    assert "The peak is at 09:00, with 2 under way and 1 on duty. For 30 min" in page.text


def test_the_report_compares_equity_and_gives_the_planner_s_reasons(report):
    tasks = [task("a", "08:00", "10:00", "S"), task("b", "09:00", "09:30")]
    planned = builders.timetable(tasks, [shift("S")])
    before, why = Equity(0.5, 0.4, 2, 0.1, 0.25), [Unassigned("b", "shortage", "one person only")]
    plan = PlanReport(totals(planned), PlanBound(1, 1), [], before, equity(planned), 0, why)
    page = report(doc(tasks, [shift("S")], plan=to_builtins(plan)))
    assert "Before|After|Change" in page.text
    assert "2.000|0.000|−100%" in page.text
    assert "one person only" in page.text
    tasks[0] = task("a", "08:00", "08:30", "S")
    assert "As planned|Now" in report(doc(tasks, [shift("S")], plan=to_builtins(plan))).text


def test_the_report_marks_what_is_broken(report):
    page = report(FAULTY)
    assert "Not sound: 7 broken" in page.text
    assert len(page.with_class("broken")) == 7
    assert len(page.with_class("task")) == len(FAULTY["tasks"])


def test_text_from_the_file_stays_text_and_nothing_is_loaded(report):
    def page(name):
        tasks = [task(name + end, "08:00", "09:00", name, type=name, flight=name) for end in "12"]
        return report(doc(tasks, [shift(name, name=name, skills=[name])], team=name))

    name = "\"'><script>alert(1)<img src=x>"
    marked_up, plain = page(name), page("plain")
    assert [set(e) for e in marked_up.elements] == [set(e) for e in plain.elements]
    assert name in marked_up.text
    assert not any({"src", "href"} & set(element) for element in plain.elements)


def test_an_empty_timetable_has_a_report(report):
    assert "There are no tasks." in report(doc()).text


def test_a_real_day_is_sound_and_drawn_whole(run, report):
    content = json.loads((shared("days/ewr-holiday") / "timetable.json").read_bytes())
    assert run("check", content)[0] == 0
    page = report(content)
    assert len(page.with_class("task")) == len(content["tasks"])
    assert len(page.with_class("duty")) == len(content["shifts"])

from airside.board.staff.history import ShiftHistory
from airside.engine.live_day import LiveDay
from tests.builders import command, event, shift, task, timetable


def small_day():
    tasks = [task("T", "08:00", "09:00", "N"), task("U", "10:00", "11:00", "N", "B1")]
    return LiveDay(timetable(tasks, [shift("N"), shift("S")]))


def play(day, history, *inputs):
    for input in inputs:
        decision = day.decide(input, nodes=1000)
        day.apply(decision)
        if history:
            history.take(decision.change)


def ids(duty):
    return [task.id for task in duty.tasks]


def test_unchanged_shift_has_its_walks_and_nothing_to_see():
    page = ShiftHistory(small_day().timetable).page("N")

    assert (page.unseen, page.seen, page.walks) == (False, None, {"U": 10})


def test_acknowledging_an_older_version_leaves_the_later_change_unseen():
    day = small_day()
    history = ShiftHistory(day.timetable.copy())

    play(day, history, command("assign", 0, task="T", shift="S"))
    play(day, history, command("assign", 1, task="U", shift="S"))
    assert ids(history.page("N").seen) == ["T", "U"]
    play(day, history, command("acknowledge", 1, shift="N"))

    page = history.page("N")
    assert (page.unseen, ids(page.seen), ids(page.current)) == (True, ["U"], [])


def test_history_that_began_late_does_not_guess_what_was_seen():
    day = small_day()
    play(day, None, command("assign", 0, task="T", shift="S"))
    history = ShiftHistory(day.timetable.copy())

    play(day, history, command("assign", 1, task="U", shift="S"))

    assert (history.page("N").unseen, history.page("N").seen) == (True, None)


def test_shift_that_went_still_has_a_page():
    day = small_day()
    history = ShiftHistory(day.timetable.copy())

    play(day, history, event("shift_absent", "05:00", shift="N"))

    page = history.page("N")
    assert (page.current.shift.absent, ids(page.seen)) == (True, ["T", "U"])


def test_new_base_is_news_to_the_shifts_that_it_changes():
    day = small_day()
    history = ShiftHistory(day.timetable.copy())
    tasks = [task("T", "08:00", "09:00", "S"), task("U", "10:00", "11:00", "N", "B1")]

    history.take(day.decide_base(timetable(tasks, [shift("N"), shift("S")]), "new").change)

    assert (ids(history.page("S").seen), ids(history.page("S").current)) == ([], ["T"])

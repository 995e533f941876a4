from tests.builders import shift, task, timetable


def two_tasks():
    tasks = [task("a", "08:00", "09:00", "S"), task("b", "10:00", "11:00")]
    return timetable(tasks, [shift("S"), shift("T")])


def test_a_draft_leaves_its_timetable_alone():
    base = two_tasks()
    draft = base.draft()
    draft.put_task(draft.tasks["b"]._replace(shift="S"))
    draft.remove_task("a")
    assert ([t.id for t in draft.row("S")], draft.open_weight(), len(draft.tasks)) == (["b"], 0, 1)
    assert base == two_tasks()
    assert ([t.id for t in base.row("S")], base.open_weight()) == (["a"], 1)


def test_an_edit_holds_only_what_differs_and_its_inverse_takes_it_back():
    base = two_tasks()
    draft = base.draft()
    draft.put_task(draft.tasks["a"])
    draft.put_task(draft.tasks["b"]._replace(shift="T"))
    edit = draft.draft().edit()
    assert list(edit.tasks) == ["b"]
    inverse = base.inverse(edit)
    base.apply(edit)
    assert base.tasks["b"].shift == "T"
    base.apply(inverse)
    assert base == two_tasks()

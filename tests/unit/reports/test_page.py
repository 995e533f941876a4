import airside
from tests.builders import doc, shift, task


def test_report_lists_every_open_task_and_draws_the_skill_that_is_short(tmp_path):
    # Three people for two tasks at a time, but only one of them drives a tug.
    tasks = [
        task(f"tow-{start}-{n}", start, start + 10, skills=["tug"])
        for start in range(400, 800, 20)
        for n in (1, 2)
    ]
    shifts = [shift("A", skills=["tug", "gate"]), shift("B"), shift("C")]
    tasks.append(task("gate", "13:30", "13:50", skills=["gate"]))

    airside.report(airside.plan(doc(tasks, shifts), iterations=10), tmp_path / "report.html")

    page = (tmp_path / "report.html").read_text()
    assert "There are never more tasks than people." in page
    assert "Short of tug" in page and "For 200 min there are more tasks" in page
    assert "Short of gate" not in page
    assert "Open tasks (20)" in page and "<details" not in page
    assert "at least 0" not in page

"""The public samples beside the checkout, against their model-labelled values."""

import json
from datetime import UTC, date, datetime

import pytest

from harness.feed_builders import printed
from tests.needs import shared

FEEDS = shared("feeds")
SAMPLES = json.loads((FEEDS / "expected.json").read_text())["samples"]
POINTS = {"off_block": None, "on_block": "arrival", "takeoff": "takeoff", "touchdown": "touchdown"}
OTHER_TIMES = {
    "next_information": "next_information",
    "return_to_ramp": "returned",
    "forced_return_on_block": "returned",
    "forced_return_touchdown": "returned_touchdown",
}


def samples(kind):
    return [name for name in SAMPLES if name.startswith(kind)]


def times_in(leg):
    found = {
        f"{kind}_{point}": time
        for point, key in POINTS.items()
        for kind, time in (leg.get(key, {}) if key else leg).items()
        if kind in ("scheduled", "estimated", "actual")
    }
    return {label: datetime.fromisoformat(time) for label, time in found.items()}


@pytest.mark.parametrize("name", samples("aidx"))
def test_aidx_sample(name):
    legs = printed((FEEDS / name).read_bytes())
    for leg, label in zip(legs, SAMPLES[name]["legs"], strict=True):
        for key in {"flight", "from", "to", "gate", "stand", "seats", "remark"} & label.keys():
            assert leg.get(key) == label[key]
        codes = [*label["status"], *filter(None, [label.get("special_action")])]
        assert list(leg.get("status", ())) == codes
        assert leg.get("cancelled", False) == bool({"DX", "NOP", "Delete"} & {*codes})
        assert str(leg["date"]) == label["origin_date"]
        assert leg["sent"][:16] == SAMPLES[name]["sent"][:16]
        assert times_in(leg) == {k: datetime.fromisoformat(t) for k, t in label["times"].items()}


@pytest.mark.parametrize("name", samples("typeb"))
def test_typeb_sample(name):
    label = SAMPLES[name]
    near = datetime(label.get("year") or 2025, label.get("month", 7), label["day"], tzinfo=UTC)
    [leg] = printed((FEEDS / name).read_bytes(), reference=near)
    for key in {"flight", "from", "to", "registration", "diverted_to", "seats"} & label.keys():
        assert leg[key] == label[key]
    assert leg["date"] == near.date()
    assert leg.get("correction", False) == label.get("correction", False)
    assert leg.get("cancelled", False) == (label.get("action") == "CNL")
    assert leg.get("delays", []) == label.get("delays", [])
    assert list(leg.get("passengers", ())) == label.get("passengers", [])
    assert (leg.get("remark"), leg.get("diversion_reason")) == (
        label.get("text"),
        label.get("reason"),
    )
    times = times_in(leg)
    assert times.keys() == {time["kind"] for time in label["times"]} - OTHER_TIMES.keys()
    for time in label["times"]:
        found = times.get(time["kind"]) or datetime.fromisoformat(leg[OTHER_TIMES[time["kind"]]])
        assert (found.day, f"{found:%H:%M}") == (time["day"] or label["day"], time["time"])
        inbound = time["kind"].endswith(("touchdown", "on_block")) and "forced" not in time["kind"]
        assert time["station"] == (leg.get("diverted_to") or leg["to" if inbound else "from"])


@pytest.mark.parametrize("name", samples("ssim"))
def test_ssim_sample(name):
    for day in SAMPLES[name]["days"]:
        days = (date.fromisoformat(day["local_date"]),) * 2
        legs = printed((FEEDS / name).read_bytes(), day["station"], days=days)
        legs = sorted(
            (x for x in legs if x["from"] == day["station"]), key=lambda x: x["scheduled"]
        )
        for leg, label in zip(legs, day["departures"], strict=True):
            leg["scheduled_off_block"] = leg["scheduled"]
            leg["scheduled_on_block"] = leg["arrival"]["scheduled"]
            assert {key: leg[key] for key in label} == label

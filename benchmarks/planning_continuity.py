"""How many turnarounds of icn-ramp keep their lead, in the plan and through the real day.

python -m benchmarks.planning_continuity [--seconds 60]
"""

import argparse
import json
from datetime import datetime, timedelta

import airside
from airside.domain.continuity import continuity
from airside.messages.timetable import read_timetable
from benchmarks.planning import SHARED

FOLDER = SHARED / "days" / "icn-ramp"


def with_pairs(day):
    """Each departure's lead asks for its inbound's, where they are 10 to 60 minutes apart."""
    leads = {task["flight"]: task for task in day["tasks"] if task["type"] == "ramp-lead"}
    for flight in day["flights"]:
        met, sent = leads.get(flight.get("inbound")), leads.get(flight["id"])
        if met and sent:
            apart = datetime.fromisoformat(sent["start"]) - datetime.fromisoformat(met["end"])
            if timedelta(minutes=10) <= apart <= timedelta(minutes=60):
                sent["same_person"] = met["id"]
    return day


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    day = with_pairs(json.loads((FOLDER / "day.json").read_bytes()))
    planned = airside.plan(day, seconds=parser.parse_args().seconds)
    print(planned, continuity(read_timetable(airside.dumps(planned))), sep="\n")
    for price in (0, 3):
        options = {"grace_minutes": 5, "overtime_minutes": 30, "same_person_price": price}
        run = airside.replay(
            planned, FOLDER / "events.jsonl", policy="live", prove=False, **options
        )
        kept = continuity(read_timetable(airside.dumps(run.timetable)))
        print(f"After the day, at a price of {price}: {kept}; {run.figures()}")


if __name__ == "__main__":
    main()

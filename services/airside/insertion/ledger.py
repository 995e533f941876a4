"""The state of one partition: its stations, and how far each input topic has been answered."""

from __future__ import annotations

from airside.domain.nouns import Key
from airside.domain.policy import Policy
from airside.insertion.station.state import Station, StationDay, label_of
from airside.messages.common import convert
from airside.messages.entries import DayState, Entry, Label, StationState
from airside.messages.journal import Snapshot


class Ledger:
    """Snapshots hold it in parts: `station/team/date` for a day, and `station/` for the rest."""

    def __init__(self, policy: Policy) -> None:
        self.policy = policy
        self.stations: dict[str, Station] = {}
        self.consumed: dict[str, int] = {}
        self.changed: set[str] = set()  # the parts that differ from their snapshots

    def station(self, name: str) -> Station:
        """One that is not known is empty, and is kept only once something is applied to it."""
        return self.stations.get(name) or Station(name, self.policy)

    def days(self) -> list[StationDay]:
        """Copies as it goes, since a cancelled worker's thread may still be running."""
        return [day for s in list(self.stations.values()) for day in list(s.days.values())]

    def apply(self, entry: Entry, skip: frozenset[str] = frozenset()) -> None:
        """`skip` names the parts whose snapshots hold this entry already."""
        if place := entry.consumes or entry.passes:
            self.consumed[place.topic] = max(self.consumed.get(place.topic, 0), place.offset + 1)
        if (name := entry.station) is None:
            return
        station = self.stations[name] = self.station(name)
        for result in entry.results:
            if (part := day_part(name, label_of(result))) not in skip:
                station.apply_to_day(result)
                self.changed.add(part)
        for label in entry.retires:
            if day_part(name, label) not in skip:
                station.drop_day(label)
        if (part := station_part(name)) not in skip:
            station.apply_to_station(entry)
            self.changed.add(part)
            if station.is_empty:
                del self.stations[name]
                self.changed.discard(part)

    def parts(self) -> list[str]:
        days = [str(day.live.timetable.key) for day in self.days()]
        return [*map(station_part, self.stations), *days]

    def snapshot(self, part: str, journal: int, changes: int) -> Snapshot:
        snapshot = Snapshot(format=1, journal=journal, changes=changes)
        name, _, rest = part.partition("/")
        if rest:
            team, date = rest.split("/")
            snapshot.timetable, snapshot.state = self.stations[name].days[team, date].snapshot()
        else:
            snapshot.state = self.stations[name].snapshot()
        return snapshot

    def restore(self, part: str, snapshot: Snapshot) -> None:
        name = part.partition("/")[0]
        station = self.stations[name] = self.station(name)
        if timetable := snapshot.timetable:
            state = convert(snapshot.state, DayState, f"the snapshot {part}")
            station.put_day(StationDay.restore(timetable, state, self.policy))
        else:
            station.restore(convert(snapshot.state, StationState, f"the snapshot {part}"))


def day_part(station: str, label: Label) -> str:
    return str(Key(station, *label))


def station_part(station: str) -> str:
    return f"{station}/"


def parts_touched(entry: Entry) -> list[str]:
    if entry.station is None:
        return []
    labels = [*map(label_of, entry.results), *entry.retires]
    return [station_part(entry.station), *(day_part(entry.station, label) for label in labels)]

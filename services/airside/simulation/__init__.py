"""Plays many disrupted days against a timetable, under the live policy."""

"""Follows change sets to keep a current timetable."""

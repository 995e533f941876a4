"""A timetable as a person reviews it: its faults, and a page of charts."""

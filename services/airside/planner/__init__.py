"""The planner service: a day in, a timetable out."""

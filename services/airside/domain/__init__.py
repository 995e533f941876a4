"""The nouns, and the rules that a timetable obeys."""

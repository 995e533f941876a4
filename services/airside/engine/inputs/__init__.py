"""What each event and command does to a draft of the timetable, before any repair."""

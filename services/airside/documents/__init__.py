"""Days, timetables and events as files."""

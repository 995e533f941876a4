"""Plans airport ground staff and repairs their timetables live."""

"""What an input does to a timetable. Time is passed in."""

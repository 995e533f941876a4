"""A timetable as people read it: a page of charts, a spreadsheet, a list of faults."""

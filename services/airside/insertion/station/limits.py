"""The stated limits on what the insertion service holds."""

DAYS = 500  # live at one station
RETIRED = 2_000  # keys of retired days that a station remembers
PARKED = 20_000  # inputs that wait for a timetable, in one partition
PARKED_BYTES = 5 * 2**20
RECENT = 5_000  # inputs with no team that a station keeps, for teams whose timetable comes later
RECENT_BYTES = 2**20
RECENT_FEED_BYTES = 2**16  # a larger feed message is not kept

CLOCK_SKEW_MINUTES = 10  # how far ahead of the live clock an input may be
JUMP_MINUTES = 6 * 60  # in event time, how far one input may move now to a time after the day
AFTER_END_MINUTES = 60  # "after the day" starts this long after its last task or shift

"""The stated limits on input. Each is well above the largest example day."""

BODY_BYTES = 7 * 2**20  # below the 8 MiB that a Kafka record may hold
EVENT_BYTES = 2**20
NESTING = 32
TASKS = 20_000
SHIFTS = 4_000
FLIGHTS = 10_000
ZONES = 200
LOCATIONS = 4_000
BREAKS_PER_SHIFT = 8
TASKS_PER_EVENT = 500
EVENTS_PER_BATCH = 2_000
ID_LENGTH = 200
TASK_ID_LENGTH = ID_LENGTH - 10  # which leaves room for the number of a piece
TEXT_LENGTH = 500
WEIGHT = 1_000_000
PRICE = 10_000
GRACE_MINUTES = 60
OVERTIME_MINUTES = 8 * 60
DAY_MINUTES = 7 * 24 * 60  # from a day's first start to its last end
SEARCH_SECONDS = 20  # for "search again": a partition waits meanwhile
EVENT_REACH_MINUTES = 31 * 24 * 60  # from a new time to the old one, or to now
HISTORY_VERSIONS = 500  # how far back a command can be undone, or checked for a clash
FILE_BYTES = 64 * 2**20  # a day or timetable on disk, which may be indented
JUMP_MINUTES = 6 * 60  # in event time, how far one input may move now to a time after the day
AFTER_END_MINUTES = 60  # "after the day" starts this long after its last task or shift
CLOCK_SKEW_MINUTES = 10  # how far ahead of the live clock an input may be

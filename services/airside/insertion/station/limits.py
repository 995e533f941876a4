"""The stated limits on what the insertion service holds."""

DAYS = 500  # live at one station
RETIRED = 2_000  # keys of retired days that a station remembers
PARKED = 20_000  # inputs that wait for a timetable, in one partition
PARKED_BYTES = 5 * 2**20
SKIPPED_LEGS = 100  # that the receipt of a feed message names
RECENT = 5_000  # inputs with no team that a station keeps, for teams whose timetable comes later
RECENT_BYTES = 2**20
RECENT_FEED_BYTES = 2**16  # a larger feed message is not kept

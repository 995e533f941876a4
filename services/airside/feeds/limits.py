"""The stated limits on users' own files. SSIM has none, because it is streamed."""

FILE_BYTES = 32 * 2**20  # AIDX, Type B, CSV, and an xlsx file as stored
WORKBOOK_BYTES = 128 * 2**20  # an xlsx file unpacked
ROWS = 200_000
COLUMNS = 500
CELLS = 4_000_000
LEGS_PER_MESSAGE = 50_000  # on the live path
SEASON_DAYS = 400
CODE_LENGTH = 50  # of a terminal or a service type in a message

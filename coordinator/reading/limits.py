"""How much a file may hold. Each limit is far above real use, and keeps time and memory bounded."""

MAX_BYTES = 50_000_000  # of a part list, and of a workbook once unpacked
MAX_SHOP_BYTES = 1_000_000
MAX_PARTS = 100_000  # after quantities
MAX_ROWS = 200_000  # that hold anything
MAX_OBJECTS = 500_000  # in JSON, where a part may have several
MAX_LINES = 1_100_000  # a spreadsheet may save all of its 1,048,576 rows, empty or not
MAX_COLUMNS = 16_384
MAX_CELLS = 5_000_000
MAX_SIZE_MM = 1_000_000
MAX_NAME = 100  # characters of an id, an operation or a tool
MAX_LABEL = 200
MAX_FAULTS = 200  # different ones, in one message
MAX_FAULTY_CELLS = 10_000  # after which reading stops
HEADER_ROWS = 100  # the header is among this many first rows that hold anything
HEADER_COLUMNS = 500  # later columns are read only through --column
WORKBOOK_MEMORY_BYTES = 1_000_000_000
WORKBOOK_SECONDS = 60

MAX_CHANGEOVER = 1_000  # cycles; a plan lists each of them
MAX_COATS = 50  # of one finish
MAX_COAT_CYCLES = 10_000
MAX_FINISHES = 5_000
MAX_DRYING_MINUTES = 60 * 24 * 60
MAX_CALENDAR_DAYS = 10_000  # holidays, and as many dates with hours of their own

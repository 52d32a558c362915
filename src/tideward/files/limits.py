"""The largest inputs that are read. Each is well above what a national register needs."""

TABLE_BYTES = 2_000_000_000
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 2_000
CELL_CHARACTERS = 20_000_000
DOCUMENT_BYTES = 10_000_000
DOCUMENT_DEPTH = 50
DOCUMENT_VALUES = 1_000_000

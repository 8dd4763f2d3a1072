"""How much input is accepted. Each cap is checked before the work that it bounds."""

MIB = 1024 * 1024

ROWS = 100_000
OTHER_ROWS = 20_000  # titles, captions and notes, on top of ROWS
ROWS_BEFORE_TABLE = 1_000
COLUMNS = 1_000
CELLS = 4_000_000
SHEETS = 200
GROUPS = 200
LABEL_CHARACTERS = 500
XML_TAGS = 16_000_000  # in one part of a workbook or a Word file
SHEET_BYTES = 50 * MIB
SHEET_UNPACKED_BYTES = 250 * MIB
WORD_BYTES = 250 * MIB
WORD_UNPACKED_BYTES = 500 * MIB
WORD_PART_BYTES = 100 * MIB
TEXT_BYTES = 1 * MIB  # a layout or a settings file

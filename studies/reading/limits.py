"""Limits on what a study may ask, far above real use. Past one, the study is refused at once."""

STUDY_BYTES = 1 << 20
DATA_BYTES = 20 << 20
DATA_ROWS = 200_000
DATA_LINES = 3 * DATA_ROWS
"""With the empty ones, comments and notes."""
PREAMBLE_LINES = 500
PREAMBLE_BYTES = 1 << 18
UNPACKED_BYTES = 256 << 20
"""A workbook's XML is about ten times the size of the same table as CSV."""
SHEET_CELLS = 10_000_000
SHEET_SECONDS = 120
NESTING = 16
VARIED_INPUTS = 200
MODELS = 32
LIST_LENGTH = 1000
EXPRESSION_LENGTH = 500
FORMULAS = 200
FORMULA_LENGTH = 2000
NAME_LENGTH = 80
SAMPLES = 10**9
SEARCH_SAMPLES = 1 << 22
FEWEST_FITTED = 8
"""Fewer cases cannot both fit a surrogate and test it."""
TRIALS = 100_000
BATCH = 64
TRAJECTORIES = 10_000
SCREENED_VALUES = 1 << 25
SWEEP_POINTS = 250_000
FAULTS_SHOWN = 100

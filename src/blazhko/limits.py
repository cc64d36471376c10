"""Sizes past which input is refused. Four years of short cadence are 2.1 million points."""

# Of a file that is read whole, as all but Parquet are.
MAX_FILE_BYTES = 2**30
MAX_TEXT_CELLS, MAX_COLUMNS = 200_000_000, 2000
# Of one star. Time and memory grow in step with the points: five million take a quarter of an hour and 8 GB.
MAX_POINTS = 5_000_000
MAX_SPAN_DAYS = 50_000.0
# Of a segment's grid of times, and of a grid of frequencies.
MAX_GRID_LENGTH = 12_000_000
# One copy of the banded normal matrix; a fit with errors holds three.
MAX_MODEL_BYTES = 400 * 2**20
MIN_POINTS = 30
# With more chunks than this, their scales and offsets are not fitted.
MAX_STEPPED_CHUNKS = 100

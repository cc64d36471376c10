"""Which stars are meant by `sheets: notable` and `tables: notable`."""

import math
from collections.abc import Mapping
from typing import Any

# Other flags describe the sampling or the fit's size, and most stars of a survey may share them.
_DOUBTS = {"ambiguous_period", "f0_off"}


def is_notable(row: Mapping[str, Any]) -> bool:
    """An analysed star that is more than a steady pulsator with one mode and a sure period."""
    if row["status"] != "ok":
        return False
    has_more_modes = (
        row["n_modes"] or row["period_doubling"] or math.isfinite(row.get("second_period", math.nan))
    )
    return bool(row["modulation"] != "none" or has_more_modes or _DOUBTS & set(row["flags"].split(",")))

"""What older formats stored, in today's form. Columns that a table lacks are read as empty."""

from typing import Any


def current_plan(meta: dict[str, Any]) -> dict[str, Any]:
    """The plan in the metadata of a model table."""
    # Before format 3, no night shared an error, and the model held no error of f0.
    plan = {"nightly_error": 0.0, "f0_err": 0.0, **meta["plan"]}
    if "instrument" in plan:
        return plan
    # Format 1 scaled each chunk in magnitudes, and had no trend of the instrument, masks or swings.
    unused: dict[str, Any] = {"in_flux": False, "trend": None, "drift": [], "shape": []}
    plan["instrument"] = {**plan.pop("steps"), "level": meta["level"], **unused}
    return {**plan, "basis": {**plan["basis"], "gaps": []}, "masked": [], "blend_period": None, "swings": []}

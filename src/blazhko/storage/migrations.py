"""What older formats stored, in today's form. Columns that a table lacks are read as empty."""

from typing import Any


def current_plan(meta: dict[str, Any]) -> dict[str, Any]:
    """The plan in the metadata of a model table."""
    plan = dict(meta["plan"])
    # Format 3 stored the pilot's error of each night's wave, but its fit did not use it.
    if "delay" not in plan:
        plan["nightly_wave_error"] = 0.0
    # Without a `nightly_shape`, all who observed at once shared a night, which only a handover could end.
    if "nightly_shape" not in plan:
        plan.setdefault("handovers", [])
    if "instrument" in plan:
        return plan
    # Format 1 scaled each chunk in magnitudes, and had no trend of the instrument, masks or swings.
    unused: dict[str, Any] = {"in_flux": False, "trend": None, "drift": [], "shape": []}
    plan["instrument"] = {**plan.pop("steps"), "level": meta["level"], **unused}
    return {**plan, "basis": {**plan["basis"], "gaps": []}, "masked": [], "blend_period": None, "swings": []}

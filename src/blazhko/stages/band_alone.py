"""The reference band of a star with several, analysed as if there were no other.

A joint fit shares the wander, the modulation and the choice of outliers, and in sparse data that moves a
band's mean curve by more than its errors. A catalog's column must not hang on which stars have another band.
"""

import logging
from dataclasses import replace

import numpy as np

from blazhko.lightcurve import LightCurve
from blazhko.settings import Settings
from blazhko.settings.read import ReadSettings
from blazhko.stages.fitted_star import FittedStar
from blazhko.stages.records import to_plan
from blazhko.stages.runner import run_segment, run_stage
from blazhko.star import Star
from blazhko.storage.tables import Table

log = logging.getLogger(__name__)

_AFTER_PILOT = ("modulation", "select", "fit", "prewhiten", "verdict")


def reference_band_alone(joint: FittedStar, star: Star, settings: Settings) -> FittedStar:
    """It is `joint` itself for one band, and for a band that cannot be analysed by itself."""
    if joint.data.in_reference_band is None or not joint.has_shape(joint.reference):
        return joint
    log.info("shape: analysing band %s alone, for its mean curve", joint.reference)
    # The points have been read already.
    star, settings = Star("", f0=star.f0), replace(settings, read=ReadSettings())
    tables = run_segment(lambda: _points_in(joint.reference, joint.tables["lightcurve"]), star, settings)
    tables |= run_stage("pilot", tables, star, settings)
    if not _has_same_period(tables["pilot_model"], joint):
        tables |= run_stage("pilot", tables, replace(star, f0=joint.plan.f0), settings)
    for name in _AFTER_PILOT:
        tables |= run_stage(name, tables, star, settings)
    log.info("shape: band %s is done; the star's verdict is the earlier one, of all bands", joint.reference)
    return FittedStar(tables) if tables["modulation"].meta["status"] == "ok" else joint


def _points_in(band: str, lightcurve: Table) -> LightCurve:
    inside = np.asarray(lightcurve["band"]) == band
    columns = {key: np.asarray(lightcurve[key])[inside] for key in ("time", "mag", "mag_err", "chunk")}
    meta = {key: value for key, value in lightcurve.meta.items() if key not in ("chunk_bands", "notes")}
    return LightCurve(**columns, meta=meta)


def _has_same_period(pilot: Table, joint: FittedStar) -> bool:
    """Whether it counts as many cycles. One band may have too few points to tell an alias."""
    if pilot.meta["status"] != "ok":
        return False
    return abs(to_plan(pilot.meta["plan"]).f0 - joint.plan.f0) * joint.data.span < 0.5

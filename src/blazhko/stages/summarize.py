"""Gather the star's catalog row."""

import numpy as np

from blazhko.analysis.extras.naming import MODE_KINDS
from blazhko.settings import Settings
from blazhko.stages.records import Record, to_plan
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    row = {
        "star": star.name,
        "source": star.source,
        "status": "ok",
        "reason": "",
        "f0_alias": tables["selection"].meta["f0_alias"],
        **_data_columns(tables),
        **_model_columns(tables),
        **tables["modulation"].meta["columns"],
        **tables["maxima"].meta["columns"],
    }
    return {"summary": Table.from_rows("summary", [row])}


def _data_columns(tables: Tables) -> Record:
    meta, fit = tables["lightcurve"].meta, tables["fit"]
    shares, system = list(meta.get("crowding", {}).values()), meta.get("time_system")
    return {
        "n_points": len(fit),
        "n_outliers": len(fit) - np.count_nonzero(fit["used"]),
        "n_chunks": len(meta["chunks"]),
        "n_segments": len(meta["segment_steps"]),
        "baseline": np.ptp(fit["time"]),
        "cadence": meta["cadence"],
        "epoch": tables["model"].meta["setup"]["epoch"],
        "time_system": None if system == "unknown" else system,
        "band": meta.get("band"),
        "mean_mag": None if meta.get("relative") else np.mean(fit["trend"][fit["used"]]),
        "crowding": np.mean(shares) if shares else None,
    }


def _model_columns(tables: Tables) -> Record:
    meta, fit, frequencies = tables["model"].meta, tables["fit"], tables["frequencies"]
    plan = to_plan(meta["plan"])
    return {
        "n_harmonics": plan.n_harmonics,
        "n_splines": plan.basis.n_splines,
        "knot_spacing": plan.basis.spacing,
        "edf": meta["edf"],
        "aic": meta.get("paper_aic", meta["aicc"]),
        "residual_rms": np.sqrt(np.mean(fit["residual"][fit["used"]] ** 2)),
        "n_extra": plan.frequencies.size - plan.n_harmonics,
        "n_modes": sum(kind in MODE_KINDS for kind in frequencies["kind"]),
        "period_doubling": "half_integer" in frequencies["kind"],
        "blend_period": plan.blend_period,
        "whiteness_p": tables["spectrum"].meta["whiteness_p"],
        "whiteness_excess": tables["spectrum"].meta["whiteness_excess"],
    }

"""Gather the star's catalog row."""

import numpy as np

from blazhko.analysis.extras.naming import MODE_KINDS
from blazhko.settings import Settings
from blazhko.stages.band_columns import band_columns, band_meta
from blazhko.stages.records import Record, to_plan
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

CORRECTIONS = (("modulation", "period"), ("classify", "type"), ("prewhiten", "exclude"))


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    # Through JSON, which has no NaN, they reach the catalog, whose reference band may be another.
    bands: list[Record] = [
        {key: value if value == value else None for key, value in row.items()}
        for row in tables["bands"].rows()
    ]
    reference = tables["lightcurve"].meta.get("band") or None
    meta = band_meta({row["band"]: row["n_points"] for row in bands}, reference)
    row = {
        "star": star.name,
        "source": star.source,
        "status": "ok",
        "reason": "",
        "f0_alias": tables["selection"].meta["f0_alias"],
        **_data_columns(tables),
        **_model_columns(tables),
        **tables["modulation"].meta["columns"],
        **tables["bands"].meta["columns"],
        **band_columns(bands, reference, meta),
        "corrections": _corrections(tables),
        **tables["maxima"].meta["columns"],
    }
    return {"summary": Table.from_rows("summary", [row], meta | {"band_rows": bands if reference else []})}


def _corrections(tables: Tables) -> str | None:
    """As they would be given to --set. A span has its count of points, which shows one in the wrong times."""
    settings, spans = tables["bands"].meta["settings"], tables["lightcurve"].meta.get("excluded", [])
    given = ((f"{section}.{key}", settings[section].get(key)) for section, key in CORRECTIONS)
    texts = [f"{name}={value}" for name, value in given if value]
    texts += [f"read.exclude=[{first}, {last}] ({count} points)" for first, last, count in spans]
    return "; ".join(texts) or None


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

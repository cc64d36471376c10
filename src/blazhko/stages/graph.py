"""What each per-star stage reads, writes and depends on. The Snakefile imports this, so it stays light."""

from dataclasses import dataclass

from blazhko.settings import Settings


@dataclass(frozen=True)
class Stage:
    reads: tuple[str, ...]
    writes: tuple[str, ...]
    sections: tuple[str, ...]
    star_fields: tuple[str, ...] = ()


# In running order. Each name is a rule and a module of this package.
STAGES = {
    "segment": Stage((), ("lightcurve",), ("read", "segment"), ("source", "t_min", "t_max", "ra", "dec")),
    "pilot": Stage(("lightcurve",), ("pilot_model",), ("select", "fit"), ("f0",)),
    "modulation": Stage(("lightcurve", "pilot_model"), ("modulation_spectrum",), ("modulation",)),
    "select": Stage(("lightcurve", "pilot_model", "modulation_spectrum"), ("selection",), ("select",)),
    "fit": Stage(("lightcurve", "selection"), ("harmonic_model",), ("fit",)),
    "prewhiten": Stage(
        ("lightcurve", "pilot_model", "modulation_spectrum", "harmonic_model"),
        ("model", "fit", "curves", "chunks", "oc", "peaks"),
        ("fit", "prewhiten", "modulation"),
    ),
    "spectrum": Stage(("lightcurve", "model", "fit"), ("spectrum",), ("spectrum",)),
    "verdict": Stage(
        ("lightcurve", "modulation_spectrum", "selection", "model", "fit", "peaks"),
        ("modulation", "frequencies"),
        ("modulation", "classify"),
    ),
    "shape": Stage(
        ("lightcurve", "model", "fit", "modulation", "frequencies"),
        ("bands", "side_peaks", "blazhko_cycle", "doubling"),
        ("segment", "select", "fit", "modulation", "prewhiten"),
        ("f0",),
    ),
    "maxima": Stage(
        ("lightcurve", "modulation_spectrum", "model", "fit", "peaks", "modulation"), ("maxima",), ()
    ),
    "summarize": Stage(
        (
            "lightcurve",
            "selection",
            "model",
            "fit",
            "spectrum",
            "modulation",
            "frequencies",
            "bands",
            "maxima",
        ),
        ("summary",),
        (),
        ("name", "source"),
    ),
    "compare": Stage(("lightcurve", "model", "fit", "summary"), ("comparison",), ("compare",)),
}

SHEET_TABLES = (
    "lightcurve",
    "selection",
    "model",
    "fit",
    "curves",
    "chunks",
    "spectrum",
    "modulation",
    "modulation_spectrum",
    "oc",
    "maxima",
    "frequencies",
    "summary",
)


def stages_for(settings: Settings) -> list[str]:
    return [name for name in STAGES if name != "compare" or settings.compare.model != "none"]

"""Settings of the stages from `segment` to `summarize`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from blazhko.settings.declare import count, positive, setting, switch

_TAU = {"type": "number", "minimum": 0}
_TAU_GROUP = {
    "type": "object",
    "properties": {
        "curves": {"type": "integer", "minimum": 1},
        "tau": {"type": "array", "items": _TAU, "minItems": 1},
    },
    "required": ["curves", "tau"],
    "additionalProperties": False,
}


@dataclass(frozen=True)
class SegmentSettings:
    tolerance: float = positive(
        0.05, "How far a time may lie from its grid point, in cadences.", maximum=0.25
    )
    max_gap: float = positive(10.0, "A longer gap starts a new segment, in days.")


@dataclass(frozen=True)
class SelectSettings:
    min_frequency: float = positive(0.4, "Lower end of the search for f0, in cycles a day.")
    max_frequency: float = positive(10.0, "Upper end of the search for f0, in cycles a day.", maximum=100)
    min_amplitude: float = setting(
        0.005, "A smaller first harmonic is `no_pulsation`, in magnitudes.", type="number", minimum=0
    )
    n_harmonics: int | None = count(None, "Pins the number of harmonics.", maximum=100)
    max_harmonics: int = count(40, "The most harmonics to try.", maximum=100)
    knot_spacing: float | None = positive(None, "Pins the knot spacing, in days.")
    n_splines: int | None = count(None, "Pins the number of splines J, in place of `knot_spacing`.")
    min_knot_spacing: float = positive(1.5, "The closest knots to try, in days.")
    tau: float | Sequence[float] | None = setting(
        None,
        "Pins τ: one number, or one per curve (trend, cos 1, sin 1, …).",
        type=["number", "array"],
        minimum=0,
        items=_TAU,
    )
    degree: int = count(3, "Degree of the B-splines.", minimum=0, maximum=5)
    penalty_order: int | None = count(None, "Pins the order of the difference penalty.", maximum=4)
    extra_frequencies: Sequence[float] = setting(
        (),
        "Frequencies to fit after the harmonics from the start, in cycles a day.",
        type="array",
        items={"type": "number", "exclusiveMinimum": 0},
    )
    criterion: str = setting(
        "aicc",
        "`aicc`: τ from the data, the rest by corrected AIC. `paper`: the paper's AIC over the grids below.",
        enum=["aicc", "paper"],
    )
    n_splines_grid: Sequence[int] = setting(
        (), "For `paper`: the values of J to try.", type="array", items={"type": "integer", "minimum": 1}
    )
    tau_groups: Sequence[Mapping[str, Any]] = setting(
        (),
        "For `paper`: runs of curves that share a τ, from the trend on, as `{curves: 10, tau: [0, 0.1]}`.",
        type="array",
        items=_TAU_GROUP,
    )

    @property
    def is_automatic(self) -> bool:
        """False for the paper's estimator: with τ given, or chosen by the paper's criterion."""
        return self.tau is None and self.criterion == "aicc"


@dataclass(frozen=True)
class FitSettings:
    weighted: bool = switch(True, "Weight the points by their errors, where they have any.")
    outlier_sigma: float = setting(
        5.0, "Reject residuals beyond this many local deviations; 0 keeps all.", type="number", minimum=0
    )
    chunk_steps: bool = switch(True, "Fit a scale and an offset for each quarter or sector.")
    follow_instrument: bool = switch(
        True,
        "In data from space, fit the instrument's trend and drift, and mask glitches and blended eclipses.",
    )


@dataclass(frozen=True)
class PrewhitenSettings:
    max_extra: int = count(12, "The most frequencies to add.", minimum=0, maximum=50)
    snr: float | None = positive(None, "Pins the S/N threshold, which otherwise grows with N.")
    max_frequency: float = positive(
        50.0, "Search up to here or to the Nyquist frequency, in cycles a day.", maximum=1000
    )
    exclude: float | Sequence[float] = setting(
        (),
        "Frequencies that are not to be fitted or taken for modes, in cycles a day: one, or a list.",
        type=["number", "array"],
        exclusiveMinimum=0,
        items={"type": "number", "exclusiveMinimum": 0},
    )


@dataclass(frozen=True)
class SpectrumSettings:
    bandwidth: float = positive(0.2, "Standard deviation of the Gaussian smoothing, in cycles a day.")
    n_null: int = count(99, "Noise samples behind the null band and `whiteness_p`.", minimum=19, maximum=9999)
    seed: int = count(0, "Seed of those samples.", minimum=0)


@dataclass(frozen=True)
class ModulationSettings:
    period: float | None = positive(
        None, "Sets the main modulation period by hand, in days. It is used as it is, and tested."
    )
    min_period: float = setting(3.0, "Shortest modulation period to seek, in days.", type="number", minimum=1)
    min_cycles: float = setting(2.0, "Cycles that a period must cover to count.", type="number", minimum=1)
    false_alarm: float = positive(1e-3, "False-alarm probability of each test.", maximum=0.5)
    min_depth: float = setting(
        0.002,
        "Smaller changes do not count: a fraction of the amplitude, or radians of phase.",
        type="number",
        minimum=0,
    )


@dataclass(frozen=True)
class ClassifySettings:
    type: str | None = setting(None, "Sets `variable_type` by hand.", enum=["RRab", "RRc", "RRd", "other"])


@dataclass(frozen=True)
class CompareSettings:
    model: str = setting(
        "none", "A parametric model to fit beside the splines.", enum=["none", "benko2011", "benko2018"]
    )
    n_harmonics: int = count(15, "Its most harmonics; never more than the spline model has.", maximum=100)
    n_terms: int = count(1, "Its harmonics of the modulation frequency.", maximum=10)

"""Photometric [Fe/H] from the period and the shape, by the published relation for the band."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from blazhko.analysis.classification import SIGNIFICANT
from blazhko.analysis.extras.families import is_within

Range = tuple[float, float]


@dataclass(frozen=True)
class Relation:
    """For RRab stars. `formula` takes the period in days, φ31 of a sine series, and A₂ in magnitudes.

    The ranges are about those of the stars that it was made from, and `scatter` is theirs about it, in dex.
    """

    name: str
    bands: tuple[str, ...]
    formula: Callable[[float, float, float], float]
    scatter: float
    periods: Range
    phases: Range
    metallicities: Range


RELATIONS = (
    Relation(
        "Dékány et al. 2021 (I)",
        ("I", "Ic", "IC"),
        lambda p, phi, a2: -5.819 - 6.350 * p + 1.248 * phi + 5.785 * a2,
        scatter=0.23,
        periods=(0.26, 0.85),
        phases=(4.8, 7.2),
        metallicities=(-3.0, 0.4),
    ),
    Relation(
        "Mullen et al. 2021 (V)",
        ("V",),
        lambda p, phi, _: -1.22 - 7.60 * (p - 0.58) + 1.42 * (phi - 5.25),
        scatter=0.41,
        periods=(0.36, 0.85),
        phases=(4.0, 6.6),
        metallicities=(-3.0, 0.4),
    ),
    Relation(
        "Nemec et al. 2013 (Kepler)",
        ("Kepler", "Kp"),
        lambda p, phi, _: -8.65 - 40.12 * p + 5.96 * phi + 6.27 * phi * p - 0.72 * phi**2,
        scatter=0.1,
        periods=(0.42, 0.72),
        phases=(4.6, 6.0),
        metallicities=(-2.8, 0.2),
    ),
)


def metallicity(
    band: str | None, variable_type: str, period: float, shape: Mapping[str, float]
) -> dict[str, float | str]:
    """`feh_phot` with its error and relation, or else `feh_reason`."""
    if variable_type != "RRab":
        return {"feh_reason": "The relations are for RRab stars."}
    if not band:
        return {"feh_reason": "The band is not known; name it with read.band."}
    relation = next((each for each in RELATIONS if band in each.bands), None)
    if not relation:
        return {"feh_reason": f"There is no relation for band {band}."}
    if not shape.get("phi31_err", np.inf) < 1 / SIGNIFICANT:
        return {"feh_reason": "The phase of the third harmonic is not measured."}

    centre, step = np.mean(relation.phases), shape["phi31_err"]
    phi = float((shape["phi31"] - centre + np.pi) % (2 * np.pi) + centre - np.pi)
    a2, a2_err = (shape["mean_amplitude"] * shape[key] for key in ("r21", "r21_err"))
    feh = relation.formula(period, phi, a2)
    for name, value, (low, high) in (
        ("The period", period, relation.periods),
        ("phi31", phi, relation.phases),
        ("[Fe/H]", feh, relation.metallicities),
    ):
        if not is_within(value, (low, high)):
            return {"feh_reason": f"{name} is outside {low:g} to {high:g}, the range of {relation.name}."}
    from_phase = (relation.formula(period, phi + step, a2) - relation.formula(period, phi - step, a2)) / 2
    from_amplitude = relation.formula(period, phi, a2 + a2_err) - feh
    error = float(np.linalg.norm([from_phase, from_amplitude, relation.scatter]))
    return {"feh_phot": feh, "feh_phot_err": error, "feh_relation": relation.name}

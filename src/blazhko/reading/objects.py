"""Light curves from what a notebook has in memory: arrays, tables, and lightkurve's objects."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from blazhko.arrays import Floats, Texts, as_labels
from blazhko.errors import InputError
from blazhko.instruments import TIME_ZEROS
from blazhko.lightcurve import LightCurve
from blazhko.quantities import is_plain, to_brightness, to_times
from blazhko.reading.cleaning.bad_chunks import Losses
from blazhko.reading.cleaning.magnitudes import PLACEHOLDER
from blazhko.reading.columns.photometry import extract
from blazhko.reading.joining.bands import ALL
from blazhko.reading.joining.identity import SeveralStarsError
from blazhko.reading.joining.join import join
from blazhko.reading.points import Points, about
from blazhko.reading.raw_table import Header, Position, RawTable
from blazhko.reading.reader import read_files
from blazhko.reading.star_table import StarTable
from blazhko.reading.time.precision import rounding_of
from blazhko.settings.read import ReadSettings

# A flux that was divided by its median or its mean is this close to 1, and no RR Lyrae star is so bright.
_NEAR_ONE = 0.02
_KINDS = "a path, a table, a light curve from blazhko.read or lightkurve, or a list of them"


def from_values(
    time: Any,
    mag: ArrayLike,
    mag_err: ArrayLike | None,
    labels: dict[str, ArrayLike],
    settings: ReadSettings,
    position: Position | None = None,
) -> LightCurve:
    """`labels` may have each point's chunk and band. All bands are kept, unless the settings choose one."""
    times, brightness = to_times(time), to_brightness(mag, mag_err)
    shape, error = (times.days.size,), brightness.error
    if error is not None and not error.ndim:
        error = np.full(shape, error)
    for name, values in {"time": times.days, "mag": brightness.value, "mag_err": error}.items():
        if values is not None and values.shape != shape:
            raise InputError(f"{name} has the shape {values.shape}, but there are {shape[0]} times")
    if not brightness.is_flux and np.mean(np.abs(brightness.value) >= PLACEHOLDER) > 0.9:
        raise InputError(
            f"mag is about {np.nanmedian(brightness.value):.4g}, which is no magnitude; "
            "give a flux with its unit, as in lc.flux or flux * astropy.units.one",
            "no_data",
        )
    given = TIME_ZEROS.get(settings.time_system or "")
    header = Header(
        given if times.zero is None else times.zero,
        times.barycentric if settings.barycentric is None else settings.barycentric,
        rounding_of(times.days),
        relative=brightness.is_flux,
    )
    points = Points(times.days, brightness.value, error, brightness.is_flux, header=header)
    if is_plain(mag) and _looks_normalised(brightness.value):
        note = (
            "mag lies around 1 and was taken for magnitudes; if it is flux, give it times astropy.units.one."
        )
        points = points.noted(note, "maybe_flux")
    return join([_labelled(points, labels)], _keeping_bands(settings), position=position)


def _looks_normalised(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.size and min(abs(np.median(known) - 1), abs(known.mean() - 1)) < _NEAR_ONE)


def from_object(
    source: Any, labels: dict[str, ArrayLike], settings: ReadSettings, position: Position | None = None
) -> LightCurve:
    try:
        return _joined(_sources(source), labels, settings, position)
    except SeveralStarsError as error:
        raise InputError(
            f"{error}; analyze takes one star at a time, and the setting read.same_star joins them "
            "if they are one after all",
            error.status,
        ) from None


def _joined(
    sources: list[Any], labels: dict[str, ArrayLike], settings: ReadSettings, position: Position | None
) -> LightCurve:
    if all(isinstance(each, str | os.PathLike) for each in sources):
        sources = [read_files([os.fspath(each) for each in sources], settings, position=position)]
    if labels and len(sources) > 1:
        raise InputError(f"{' and '.join(labels)} can label one light curve, not {len(sources)}")
    first = sources[0]
    if len(sources) == 1 and isinstance(first, LightCurve) and _is_ready(first, labels, settings, position):
        return first
    parts, losses = list[Points](), Losses()
    for number, each in enumerate(sources, 1):
        name = f"light curve {number}" if len(sources) > 1 else ""
        with losses.costing_only_itself(), about(name):
            parts += [replace(_labelled(part, labels), name=name) for part in _parts(each, settings)]
    curves = [each for each in sources if isinstance(each, LightCurve)]
    keeps_bands = "band" in labels or any(curve.band is not None for curve in curves)
    joined = join(parts, _keeping_bands(settings) if keeps_bands else settings, losses, position)
    if excluded := [span for curve in curves for span in curve.meta.get("excluded", [])]:
        joined.meta["excluded"] = excluded
    for key in ("inputs", "crowding"):
        for curve in curves:
            joined.meta[key] |= curve.meta.get(key, {})
    return joined


def _sources(source: Any) -> list[Any]:
    if _is_one(source):
        return [source]
    is_collection = isinstance(source, Iterable) or hasattr(source, "stitch")
    sources = list(source) if is_collection and not isinstance(source, np.ndarray | Mapping) else []
    if not sources or not all(map(_is_one, sources)):
        raise InputError(f"give time and mag, or {_KINDS}")
    return sources


def _is_one(source: Any) -> bool:
    return (
        isinstance(source, str | os.PathLike | LightCurve)
        or hasattr(source, "columns")
        or _is_records(source)
    )


def _is_records(source: Any) -> bool:
    return isinstance(source, np.ndarray) and source.dtype.names is not None


def _is_ready(
    curve: LightCurve, labels: dict[str, ArrayLike], settings: ReadSettings, position: Position | None
) -> bool:
    """Whether nothing is asked that would change a light curve which has been read already."""
    is_settled = curve.band is None and (curve.meta.get("band") or curve.meta.get("mission"))
    chooses_band = settings.band not in (None, ALL) and not is_settled
    return not labels and not chooses_band and (position is None or curve.meta.get("barycentric") is True)


def _parts(source: Any, settings: ReadSettings) -> list[Points]:
    if isinstance(source, str | os.PathLike):
        raise InputError("a list must hold only paths, or only light curves", "ambiguous")
    if isinstance(source, LightCurve):
        return [_points_of(source, settings)]
    stars = StarTable(_table_of(source), settings)
    name = stars.name_of(settings.star)
    stars.check_applies(settings.star)
    return extract(stars.batch([name])(name), settings)


def _table_of(source: Any) -> RawTable:
    if hasattr(source, "colnames"):
        from blazhko.reading.formats.astropy_tables import from_astropy

        return from_astropy(source)
    if hasattr(source, "iloc") or _is_records(source):
        from blazhko.reading.formats.data_frames import from_data_frame

        return from_data_frame(source)
    raise InputError(f"a {type(source).__name__} cannot be read; give {_KINDS}", "ambiguous")


def _points_of(curve: LightCurve, settings: ReadSettings) -> Points:
    meta = curve.meta
    stated = {key: meta[key] for key in vars(Header()) if key in meta and key != "crowding"}
    if settings.barycentric is not None and not meta.get("corrected_for"):
        stated["barycentric"] = settings.barycentric
    return Points(
        curve.time,
        curve.mag,
        curve.mag_err,
        chunk=curve.chunk,
        band=curve.band,
        header=Header(**stated),
        notes=tuple(meta.get("notes", ())),
        flags=tuple(meta.get("flags", ())),
    )


def _labelled(points: Points, labels: dict[str, ArrayLike]) -> Points:
    texts: dict[str, Texts] = {}
    for name, values in labels.items():
        texts[name] = as_labels(values)
        if texts[name].shape != points.time.shape:
            raise InputError(
                f"{name} has the shape {texts[name].shape}, but there are {points.time.size} times",
                "ambiguous",
            )
    if "chunk" in texts and len(set(texts["chunk"].tolist())) > 1:
        # The header's share is that of one chunk.
        points = replace(points, header=replace(points.header, crowding=None))
    return replace(points, chunk=texts.get("chunk", points.chunk), band=texts.get("band", points.band))


def _keeping_bands(settings: ReadSettings) -> ReadSettings:
    return replace(settings, band=settings.band or ALL)

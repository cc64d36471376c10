"""Search and fetch from MAST through lightkurve, with the time-outs, retries and checks that it lacks."""

import logging
import re
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import lightkurve
import requests
from astroquery.mast import Observations

from blazhko.archive.manifest import Answer
from blazhko.errors import ArchiveError, InputError
from blazhko.reading.formats.fits_files import read_fits
from blazhko.settings.download import DownloadSettings
from blazhko.sources import Target

log = logging.getLogger(__name__)

Result = TypeVar("Result")
_MISSIONS = {"KIC": ("Kepler", ["Kepler"]), "EPIC": ("K2", ["K2"]), "TIC": ("TESS", ["SPOC", "TESS-SPOC"])}
# Exposures of at least this many seconds are long cadence, as lightkurve has it.
LONG_EXPOSURE = 200


class _NotThereError(ArchiveError):
    """The archive says that it has no such file."""


class _DamagedError(ArchiveError):
    """A file arrived whole, but is no light curve of the star."""


def fetch(target: Target, settings: DownloadSettings, folder: Path) -> Answer:
    """The star's files, each checked before it gets its name in `folder`. Those already there are kept.

    A file that is not there or is damaged at every try is missing from the answer. An outage raises.
    """
    # With boto3 installed, astroquery would try S3 first.
    Observations.disable_cloud_dataset()
    paths, failures = [], dict[str, ArchiveError]()
    with _time_limit(settings.timeout):
        products = _persist(partial(_search, target, settings), f"the search for {target}", settings)
        for number, product in enumerate(products, 1):
            path = folder / Path(product.table["productFilename"][0]).name
            try:
                if not path.exists():
                    log.info("download: %s (%d of %d)", path.name, number, len(products))
                    _persist(partial(_download, product, target, path), path.name, settings)
                paths.append(path)
            except (_NotThereError, _DamagedError) as error:
                failures[path.name] = error
    damaged = [error for error in failures.values() if isinstance(error, _DamagedError)]
    if damaged and not paths:
        # A maintenance page comes in place of every file.
        raise damaged[0]
    return Answer(paths, {name: str(error.__cause__) for name, error in failures.items()})


def _search(target: Target, settings: DownloadSettings) -> list[Any]:
    mission, authors = _MISSIONS[target.catalog]
    try:
        found = lightkurve.search_lightcurve(str(target), mission=mission, author=settings.author or authors)
    except ValueError as error:
        # An observation without products. A reply that is not JSON is a ValueError too, and is an outage.
        if "zero-length" in str(error) or "at least one row" in str(error):
            return []
        raise
    by_visit: dict[int, list[Any]] = {}
    for row in range(len(found)):
        product = found[row]
        # After an empty search lightkurve looks around the position, and takes any star that it finds.
        if _number(product.table["target_name"][0]) == target.number and product.table["exptime"][0] >= 50:
            by_visit.setdefault(_number(product.table["mission"][0].partition(" ")[2]), []).append(product)
    chosen = []
    for visit, products in sorted(by_visit.items()):
        if not settings.quarters or visit in settings.quarters:
            wanted = [
                p
                for p in products
                if (p.table["exptime"][0] >= LONG_EXPOSURE) == (settings.cadence == "long")
            ]
            # Many TESS sectors exist in one cadence only.
            chosen += wanted or (products if mission == "TESS" else [])
    return chosen


def _number(text: str) -> int:
    """The last number in `kplr005559631` or `Campaign 10b`; lightkurve writes none for campaign 0."""
    return int([0, *re.findall(r"\d+", str(text))][-1])


def _download(product: Any, target: Target, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    # Not through lightkurve's cache, which would keep a cut download under its final name for good.
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=path.parent) as private:
        fetched = Path(private, path.name)
        with warnings.catch_warnings(action="ignore"):
            status, message, _ = Observations.download_file(
                product.table["dataURI"][0], local_path=fetched, cache=False, verbose=False
            )
        if status != "COMPLETE":
            if refusal := re.search(r"\b(404|410) Client Error", str(message)):
                raise _NotThereError(f"the archive answers {refusal[1]} for it")
            raise ArchiveError(message)
        _check(fetched, target)
        fetched.replace(path)


def _check(fetched: Path, target: Target) -> None:
    try:
        stated = read_fits(fetched, fetched.stat().st_size).header.target
    except InputError as error:
        raise _DamagedError(f"as the archive serves it, {error}") from None
    if stated and _number(stated) != target.number:
        raise _DamagedError(f"as the archive serves it, it holds {stated}, not {target}")


def _persist(request: Callable[[], Result], what: str, settings: DownloadSettings) -> Result:
    for attempt in range(1, settings.attempts + 1):
        try:
            return request()
        # Broken replies surface from lightkurve and astroquery as almost any exception.
        except Exception as error:
            last, cause = error, " ".join(str(error).split())[:300]
            if not isinstance(error, ArchiveError):
                cause = f"{type(error).__name__}: {cause}"
            log.warning("download: try %d of %d for %s failed: %s", attempt, settings.attempts, what, cause)
            if attempt < settings.attempts:
                time.sleep(settings.backoff * 2 ** (attempt - 1))
    kind = type(last) if isinstance(last, ArchiveError) else ArchiveError
    raise kind(f"the archive did not deliver {what} ({cause}); the next run will try again") from last


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """astroquery sets no time-out, and requests has no default to set."""
    original = requests.Session.send

    def send(
        session: requests.Session, request: requests.PreparedRequest, **options: Any
    ) -> requests.Response:
        return original(session, request, **{**options, "timeout": seconds})

    requests.Session.send = send  # type: ignore[method-assign,assignment]
    try:
        yield
    finally:
        requests.Session.send = original  # type: ignore[method-assign]

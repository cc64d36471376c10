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

from blazhko.errors import ArchiveError
from blazhko.reading.formats.fits_files import read_fits
from blazhko.settings.download import DownloadSettings
from blazhko.sources import Target

log = logging.getLogger(__name__)

Result = TypeVar("Result")
_MISSIONS = {"KIC": ("Kepler", ["Kepler"]), "EPIC": ("K2", ["K2"]), "TIC": ("TESS", ["SPOC", "TESS-SPOC"])}
# Exposures of at least this many seconds are long cadence, as lightkurve has it.
LONG_EXPOSURE = 200


def fetch(target: Target, settings: DownloadSettings, folder: Path) -> list[Path]:
    """The star's files, each checked before it gets its name in `folder`. Those already there are kept."""
    # With boto3 installed, astroquery would try S3 first.
    Observations.disable_cloud_dataset()
    with _time_limit(settings.timeout):
        products = _persist(partial(_search, target, settings), f"the search for {target}", settings)
        paths = []
        for number, product in enumerate(products, 1):
            paths.append(path := folder / Path(product.table["productFilename"][0]).name)
            if not path.exists():
                log.info("download: %s (%d of %d)", path.name, number, len(products))
                _persist(partial(_download, product, target, path), path.name, settings)
    return paths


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
    # lightkurve would keep a cut download under its final name for good.
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=path.parent) as private:
        with warnings.catch_warnings(action="ignore"):
            product.download(download_dir=private)
        fetched = next(Path(private).rglob("*.fits*"))
        stated = read_fits(fetched, fetched.stat().st_size).target
        if stated and _number(stated) != target.number:
            raise ArchiveError(f"it holds {stated}, not {target}")
        fetched.replace(path)


def _persist(request: Callable[[], Result], what: str, settings: DownloadSettings) -> Result:
    for attempt in range(1, settings.attempts + 1):
        try:
            return request()
        # Broken replies surface from lightkurve and astroquery as almost any exception.
        except Exception as error:
            cause = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}"
            log.warning("download: try %d of %d for %s failed: %s", attempt, settings.attempts, what, cause)
            if attempt < settings.attempts:
                time.sleep(settings.backoff * 2 ** (attempt - 1))
    raise ArchiveError(f"the archive did not deliver {what} ({cause}); the next run will try again")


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

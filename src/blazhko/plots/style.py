"""The one look of every plot."""

from contextlib import AbstractContextManager
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from blazhko.storage.atomic import atomic

BLUE, RED, GREEN, PINK, ORANGE, GREY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#8a8a8a"
VERDICT_COLOURS = {"blazhko": RED, "unresolved": ORANGE, "none": BLUE}


def styled() -> AbstractContextManager[None]:
    return matplotlib.style.context(["default", Path(__file__).with_name("blazhko.mplstyle")])


def save(figure: Figure, path: Path) -> None:
    # Without its date, a PDF is the same from one build to the next.
    metadata = {"CreationDate": None} if path.suffix == ".pdf" else None
    with atomic(path) as partial:
        figure.savefig(partial, format=path.suffix[1:], metadata=metadata)

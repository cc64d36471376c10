"""The one look of every plot."""

from contextlib import AbstractContextManager
from pathlib import Path

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from blazhko.storage.atomic import atomic
from blazhko.storage.stamps import STAMP_KEY, Stamp

# The smallest lettering is still sharp, and the densest sheet stays under 250 kB.
COMPACT_DPI = 170
PRINT_DPI = 300


def styled() -> AbstractContextManager[None]:
    return matplotlib.style.context(["default", Path(__file__).with_name("blazhko.mplstyle")])


def save(figure: Figure, path: Path) -> None:
    # Without its date, a PDF is the same from one build to the next.
    metadata = {"CreationDate": None} if path.suffix == ".pdf" else None
    with atomic(path) as partial:
        figure.savefig(partial, format=path.suffix[1:], metadata=metadata)


def save_for_print(figure: Figure, path: Path) -> None:
    """The lettering of a PDF or an SVG file stays text."""
    with styled(), matplotlib.rc_context({"svg.fonttype": "none", "savefig.dpi": PRINT_DPI}):
        save(figure, path)


def save_compact(figure: Figure, path: Path, stamp: Stamp | None) -> None:
    """A PNG with a palette, at a third of the size in full colour."""
    figure.set_dpi(COMPACT_DPI)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    text = PngInfo()
    if stamp:
        text.add_text(STAMP_KEY, str(stamp))
    with atomic(path) as partial:
        picture.quantize(method=Image.Quantize.FASTOCTREE).save(partial, "png", pnginfo=text)

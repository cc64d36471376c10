"""`blazhko plot`."""

import re
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from made_stars import STAR, analyze, from_the_ground
from matplotlib.text import Text

import blazhko
from blazhko.cli import main
from blazhko.plots.panel_names import PANELS
from blazhko.simulation.ideal import Modulation, Truth, simulate
from blazhko.simulation.pulsator import Pulsator

NAME = "007 $x_$ & 50%"


@pytest.fixture(scope="module")
def star():
    extras = tuple((frequency, 0.003) for frequency in (1.5 * STAR.f0, 2.4, 2.9, 3.1))
    truth = Truth(n_harmonics=6, span=400, modulations=(Modulation(25, 0.15, 0.1),), extras=extras)
    return blazhko.analyze(simulate(truth, 0).curve, name=NAME)


@pytest.mark.parametrize("panel", PANELS)
def test_a_panel_is_legible_at_a_columns_width(star, panel):
    figure = star.plot(panel)
    figure.draw_without_rendering()
    assert figure.get_figwidth() == 3.35
    assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 7
    drawn = figure.get_tightbbox()
    assert figure.bbox_inches.contains(*drawn.min) and figure.bbox_inches.contains(*drawn.max)
    labels = [text.get_window_extent().padded(-1) for axis in figure.axes for text in axis.texts]
    assert not any(one.overlaps(other) for one, other in combinations(labels, 2))


def test_the_files_are_vector_figures_with_text(star, tmp_path):
    star.save(tmp_path)
    for name, options in (("a.svg", ["--panel", "loop"]), ("b.svg", []), ("a.pdf", ["--panel", "cycle"])):
        assert main(["plot", str(tmp_path), "--out", str(tmp_path / name), *options]) == 0
    for name in ("a.svg", "b.svg"):
        assert NAME in "".join(ElementTree.parse(tmp_path / name).getroot().itertext())
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert b"/Type3" not in pdf and b"/Subtype /Image" not in pdf
    assert re.search(rb"/MediaBox \[ 0 0 241\.2 ", pdf)
    assert not star.plot("folded", title="").texts


def test_a_panel_that_the_star_lacks_says_why(tmp_path, capsys):
    blazhko.analyze(*from_the_ground(Pulsator())).save(tmp_path / "steady")
    analyze(amplitude=0, span=30)[0].save(tmp_path / "noise")
    old = Path(__file__).parents[1] / "storage/format_2_space"
    for folder, options, message in (
        (tmp_path / "steady", ["--panel", "loop"], "need a modulation period"),
        (tmp_path / "steady", ["--panel", "doubling"], "no period doubling"),
        (tmp_path / "steady", ["--panel", "folded", "--width", "0"], "inches"),
        (tmp_path / "steady", ["--width", "4"], "one panel"),
        (tmp_path / "steady", ["--out", "a.docx"], ".pdf, .svg or .png"),
        (tmp_path / "noise", ["--panel", "folded"], "there is no panel folded"),
        (tmp_path, [], "a star's folder"),
        (old, ["--panel", "cycle"], "analyse the star again"),
    ):
        assert main(["plot", str(folder), "--out", str(tmp_path / "a.png"), *options]) == 1
        assert message in capsys.readouterr().err
    assert not (tmp_path / "a.png").exists()


@pytest.mark.parametrize("folder", ["format_1", "format_2_ground"])
def test_old_results_draw_the_panels_that_their_tables_allow(folder):
    result = blazhko.load(Path(__file__).parents[1] / "storage" / folder)
    for panel in ("light_curve", "folded", "bands", "amplitude", "phase", "spectrum", "residuals"):
        (axis,) = result.plot(panel).axes
        assert axis.has_data()

import re
import shutil
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from project import ROOT

import blazhko
from blazhko.errors import InputError
from blazhko.plots.sheet.layout import lay_out
from blazhko.report.notebook import summary_html
from blazhko.simulation.ideal import preset, simulate
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.stages.sheet import write_sheet

CYCLE = Cycle(period=41.0, depth=0.2, swing=0.15)
# On a screen of 1366 × 768.
PANE_PIXELS = 600
ODD_NAME = r"$\bad{$ <b>" + " a long name" * 9


def from_the_ground(star, count=400, seasons=5, **options):
    rng = np.random.default_rng(1)
    nights = (2_455_000 + 365 * np.arange(seasons)[:, None] + np.arange(220)).ravel()
    time = np.sort(rng.choice(nights, count, replace=False)) + rng.uniform(-0.15, 0.15, count)
    mag = 17 - 2.5 * np.log10(star.flux(time)) + rng.normal(0, 0.02, count)
    if "band" in options:
        mag = np.where(options["band"] == "g", mag, 0.7 * mag + 4)
    return blazhko.analyze(time, mag, np.full(count, 0.02), **options)


@cache
def result(name):
    return {
        "space": lambda: blazhko.analyze(simulate(*preset("tiny")).curve),
        "modulated": lambda: from_the_ground(Pulsator(cycle=CYCLE)),
        "few nights": lambda: from_the_ground(Pulsator(), 32, seasons=2, f0=Pulsator.f0),
        "double mode": lambda: from_the_ground(Pulsator(2.8, 0.2, 0.2, modes=((2.8 * 0.744, 0.1),))),
        "bands": lambda: from_the_ground(Pulsator(), band=np.tile(["g", "$r_$"], 200)),
        "failed": lambda: blazhko.analyze(simulate(*preset("noise")).curve, name=ODD_NAME),
        "format 1": lambda: blazhko.load(ROOT / "tests/storage/format_1"),
    }[name]()


def panels(analysis):
    return {axis.get_title("left"): axis for axis in analysis.plot().axes}


def panel(analysis, start):
    (axis,) = (axis for title, axis in panels(analysis).items() if title.startswith(start))
    return axis


def overprinted(figure):
    """The texts that touch another, or the edge of the page, or a panel that is not their own."""
    FigureCanvasAgg(figure).draw()
    texts = [(text, None) for text in figure.texts]
    for axis in figure.axes:
        own = [axis._left_title, axis._right_title, axis.xaxis.label, axis.yaxis.label, *axis.texts]
        for ticks in (axis.xaxis, axis.yaxis):
            own += [tick.label1 for tick in ticks._update_ticks()]
        texts += [(text, axis) for text in own if text.get_text()]
    boxes = [(text.get_text(), text.get_window_extent().padded(-0.5), axis) for text, axis in texts]
    found = [(a[0], b[0]) for a, b in combinations(boxes, 2) if a[1].overlaps(b[1])]
    for text, box, own in boxes:
        is_inside = figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1)
        if not is_inside or any(box.overlaps(axis.bbox) for axis in figure.axes if axis is not own):
            found.append(text)
    return found


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", ["space", "modulated", "few nights", "double mode", "bands", "failed", "format 1"]
)
def test_a_sheet_has_no_empty_panel_and_no_overprinted_text(name):
    figure = result(name).plot()
    assert isinstance(figure, Figure)
    assert figure.axes
    assert all(axis.has_data() for axis in figure.axes)
    assert overprinted(figure) == []


@pytest.mark.parametrize("name", ["space", "modulated", "double mode", "bands"])
def test_every_label_is_ten_pixels_high_in_the_reports_pane(name):
    figure = result(name).plot()
    points = min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text())
    assert points / 72 * PANE_PIXELS / figure.get_figwidth() >= 10


@pytest.mark.parametrize("name", ["space", "modulated"])
def test_the_verdicts_peak_crosses_the_threshold_at_its_period(name):
    axis = panel(result(name), "Modulation periodogram")
    period, height = axis.get_lines()[0].get_data()
    assert height.max() > 1
    assert period[height.argmax()] == pytest.approx(result(name).summary["am_period"], rel=0.05)
    assert [line.get_ydata()[0] for line in axis.get_lines() if line.get_label() == "threshold"] == [1]


@pytest.mark.parametrize(("quantity", "size"), [("Amplitude", 100 * CYCLE.depth), ("Phase", CYCLE.swing)])
def test_the_folded_means_follow_the_catalogs_sinusoid_and_the_truth(quantity, size):
    axis = panel(result("modulated"), f"{quantity} folded")
    (phase, means), wave = axis.containers[1].lines[0].get_data(), axis.get_lines()[-1].get_data()
    assert len(means) == 12
    assert wave[1].max() == pytest.approx(size, rel=0.15)
    assert np.std(means - np.interp(phase, *wave)) < 0.2 * size


@pytest.mark.parametrize(
    ("name", "title"), [("bands", "Folded"), ("double mode", "Main mode"), ("double mode", "Second mode")]
)
def test_the_model_runs_through_the_folded_points(name, title):
    *dots, model = panel(result(name), title).get_lines()
    phase, mag = np.hstack([line.get_data() for line in dots])
    assert phase.size > 390
    assert np.sqrt(np.mean((mag - np.interp(phase, *model.get_data())) ** 2)) < 0.03


def test_sparse_data_get_only_the_panels_that_they_can_fill():
    from_space_only = {"Three cycles", "Loop, dark to light", "Choice of knots"}
    assert from_space_only <= panels(result("space")).keys()
    assert not from_space_only & panels(result("modulated")).keys()
    assert not any("first harmonic" in title for title in panels(result("few nights")))


def test_a_result_of_format_1_has_its_folds_but_no_periodogram():
    titles = panels(result("format 1"))
    assert "Amplitude folded on 23 d" in titles
    assert "Modulation periodogram" not in titles


def test_a_folder_that_lacks_a_table_says_which(tmp_path):
    shutil.copy(ROOT / "tests/storage/format_1/model.parquet", tmp_path)
    with pytest.raises(InputError, match=r"no sheet without lightcurve\.parquet"):
        blazhko.load(tmp_path).plot()
    assert blazhko.load(tmp_path)._repr_html_() is None


def test_a_long_line_keeps_a_number_with_its_error_and_unit():
    for length in range(70, 100):
        row = {"star": "a", "status": "no_data", "reason": "x" * length + " 27.63 ± 0.19 d"}
        assert "27.63 ± 0.19 d" in lay_out(row, []).texts[1].get_text()


def test_a_notebook_shows_the_verdicts_reason_and_every_warning():
    later = {"verdict_reason": "A clear peak.", "flags": "no_grid,fragile,unheard_of"}
    html = summary_html({**result("modulated").summary, **later})
    assert "A clear peak." in html
    assert re.findall(r"<small>(\w+)", html) == ["fragile", "unheard_of"]


def test_a_notebook_shows_the_main_numbers_and_the_sheet():
    row, html = result("modulated").summary, result("modulated")._repr_html_()
    assert "RRab, blazhko" in html
    depth, error = map(float, re.search(r"depth ([\d.]+) ± ([\d.]+)", html).groups())
    assert (depth, error) == pytest.approx((row["am_depth"], row["am_depth_err"]), abs=0.06 * error)
    assert "&lt;b&gt; a long name" in result("failed")._repr_html_()
    assert result("failed").plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.slow
@pytest.mark.parametrize(
    "file",
    [
        "kepler/V445.dat",
        "tess/su_dra_s15.csv",
        "other/02950.o4",
        "other/1013184.csv",
        "surveys/ogle_lmc/OGLE-LMC-RRLYR-00052.dat",
    ],
)
def test_the_sheet_of_a_real_star_is_clean_and_small(shared, tmp_path, file):
    analysis = blazhko.analyze(shared / "data" / file, band="all" if "1013184" in file else None)
    assert overprinted(analysis.plot()) == []
    analysis.save(tmp_path)
    write_sheet(tmp_path)
    assert (tmp_path / "sheet.png").stat().st_size < 250_000

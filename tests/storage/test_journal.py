"""`blazhko export`, read back by astropy and compiled by LaTeX."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from astropy.table import Table as AstropyTable
from hypothesis import given
from hypothesis import strategies as st
from made_stars import STAR, analyze

from blazhko.cli import main
from blazhko.simulation.ideal import Modulation
from blazhko.stages.catalog import gather, pending
from blazhko.star import Star
from blazhko.storage.journal.tex_text import tex_number
from blazhko.storage.tables import Table, read_table
from blazhko.storage.twins import write_catalog

NAMES = [
    "007",
    "1e5",
    "[x] *y",
    "OGLE_1 & 50% #2 {$}",
    "δ Sct",
    "Benkő's 星",
    "a--b ~^\\<>",
    "-",
    "nan",
    "#1",
]
TABLES = [
    "summary",
    "bands",
    "side_peaks",
    "blazhko_cycle",
    "doubling",
    "frequencies",
    "modulation",
    "maxima",
]
OLD = sorted(Path(__file__).parent.glob("format_*"))


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    folder = tmp_path_factory.mktemp("survey")
    changes = {"modulations": (Modulation(25, 0.15, 0.1),), "extras": ((1.5 * STAR.f0, 0.003),), "span": 90}
    analyze(config={"classify": {"type": "RRab"}, "read": {"band": "V"}}, **changes)[0].save(folder / "star")
    real = read_table(folder / "star/summary.parquet")
    own = {"[Fe/H]": "-1.50", "total_amplitude": "0.50"}
    stars = [Star(name, own_columns=own) for name in [*NAMES, *(f"s{number}" for number in range(60))]]
    rows = [Table("summary", real.columns | {"star": [star.name]}, real.meta) for star in stars[:-1]]
    write_catalog(gather([*rows, pending(stars[-1], "δ")], stars, {}), folder / "results/catalog.parquet")
    return folder


def exported(path, form, tmp_path, *options):
    assert main(["export", str(path), "--format", form, "--out", str(tmp_path / "table"), *options]) == 0
    return (tmp_path / "table").read_text("ascii")


def assert_read_back(path, tmp_path):
    stored = read_table(path)
    back = AstropyTable.read(exported(path, "mrt", tmp_path), format="ascii.mrt")
    assert (len(back), len(back.columns)) == (len(stored), len(stored.layout))
    for (name, column), read in zip(stored.layout.items(), back.itercols(), strict=True):
        if column.dtype != "string":
            values = np.ma.filled(read.astype(float), np.nan)
            np.testing.assert_allclose(values, np.array(stored[name], float), rtol=1e-6, err_msg=name)
            assert read.unit == (column.unit or None) or column.unit in read.description
    return back


@pytest.mark.parametrize("name", TABLES)
def test_astropy_reads_a_stars_table_back(survey, name, tmp_path):
    assert_read_back(survey / f"star/{name}.parquet", tmp_path)


def test_names_stay_text_in_the_machine_readable_catalog(survey, tmp_path):
    back = assert_read_back(survey / "results/catalog.parquet", tmp_path)
    expected = [
        name.replace("δ", r"\u03b4").replace("ő", r"\u0151").replace("星", r"\u661f") for name in NAMES
    ]
    assert back["star"][: len(NAMES)].tolist() == expected and back["Fe_H"][0] == "-1.50"
    options = "--where", "star in ['007', '1e5']", "--columns", "star, period"
    few = AstropyTable.read(exported(survey, "mrt", tmp_path, *options), format="ascii.mrt")
    assert few.colnames == ["star", "period", "period_err"] and few["star"].tolist() == ["007", "1e5"]
    assert abs(few["period"][0] - back["period"][0]) < few["period_err"][0] / 10


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles_and_fits_the_page(survey, tmp_path):
    def compiles(text):
        (tmp_path / "paper.tex").write_text(text)
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
        assert run.returncode == 0 and "Overfull" not in run.stdout, run.stdout

    catalog = exported(survey, "latex", tmp_path, "--standalone")
    assert "longtable}{" in catalog and "\n007$^*$ & RRab" in catalog and "0.50 &" not in catalog
    compiles(catalog)
    tables = [
        exported(survey / "star", "latex", tmp_path, "--table", name)
        for name in TABLES
        if name not in ("side_peaks", "maxima")
    ]
    tables.append(exported(survey / "star", "latex", tmp_path, "--table", "side_peaks", "--where", "snr > 4"))
    tables.append(exported(survey, "latex", tmp_path, "--columns", "star,[Fe/H]", "--where", "index < 10"))
    assert "Set by hand: classify.type=RRab" in tables[0]
    # A short table needs no package.
    start = r"\documentclass{article}\setlength{\textwidth}{18cm}\begin{document}"
    compiles("\n".join([start, *tables, r"\end{document}"]))


def test_the_caption_names_the_series_of_each_phase(survey, tmp_path):
    sines, cosines = (
        exported(survey, "latex", tmp_path, "--columns", name) for name in ("phi31", "phi31_cos")
    )
    assert "a sine series" in sines and "a cosine series" not in sines
    assert "a cosine series" in cosines and "a sine series" not in cosines


def test_an_empty_table_says_why(tmp_path, capsys):
    analyze(span=30)[0].save(tmp_path)
    assert main(["export", str(tmp_path), "--format", "mrt", "--table", "side_peaks"]) == 1
    assert "need a modulation period" in capsys.readouterr().err


@given(st.floats(-1e7, 1e7), st.floats(1e-9, 1e3))
def test_a_value_is_rounded_to_the_second_digit_of_its_error(value, error):
    numbers, _, power = tex_number(value, error).strip("$").partition(r" \times 10^")
    shown, shown_error = (text.strip(" ()") for text in numbers.split(r"\pm"))
    unit = 10.0 ** int(power.strip("{}") or 0)
    assert len(shown.partition(".")[2]) == len(shown_error.partition(".")[2])
    assert len(shown_error.replace(".", "").strip("0")) <= 2
    assert abs(float(shown_error) * unit - error) <= 0.051 * error
    assert abs(float(shown) * unit - value) <= 0.051 * error + 1e-15 * abs(value)


@pytest.mark.parametrize("folder", OLD, ids=lambda folder: folder.name)
def test_old_results_export_as_far_as_their_tables_go(folder, tmp_path, capsys):
    assert "$P$ (d) & $0." in exported(folder, "latex", tmp_path)
    assert_read_back(folder / "frequencies.parquet", tmp_path)
    if not (folder / "side_peaks.parquet").exists():
        assert main(["export", str(folder), "--format", "mrt", "--table", "side_peaks"]) == 1
        assert "analyse the star again" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("path", "options", "message"),
    [
        (".", ["--columns", "perod"], "did you mean 'period'"),
        (".", ["--where", "period > 5"], "no row of catalog has period > 5"),
        (".", ["--where", "period >"], "is no condition"),
        (".", ["--where", "period"], "is no condition"),
        (".", ["--table", "bands"], "give its folder"),
        (".", ["--standalone"], "--format latex"),
        (".", ["--out", "catalog.parquet"], "would hold text"),
        (".", ["--out", "."], "is a folder"),
        ("..", [], "has neither"),
        ("nowhere", [], "no such file"),
    ],
)
def test_a_bad_request_names_its_cause(survey, path, options, message, capsys):
    assert main(["export", str(survey / path), "--format", "mrt", *options]) == 1
    assert message in capsys.readouterr().err

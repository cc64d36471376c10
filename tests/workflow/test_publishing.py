"""Follow docs/publishing.md, from the light curve of V445 Lyr to a compiled manuscript."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from astropy.table import Table
from made_stars import write_ogle_folder
from manual import follow, page


def compile_latex(folder, name):
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", name]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_commands_run_as_the_manual_shows(project, shared):
    home = project.folder
    shutil.copy(shared / "data/kepler/V445.dat", home)
    write_ogle_folder(home / "phot")
    follow("publishing", project)
    (home / "paper.tex").write_text(re.search(r"(?s)```latex\n(.*?)```", page("publishing"))[1])
    compile_latex(home, "paper.tex")
    compile_latex(home / "survey", "blazhko.tex")
    catalog = Table.read(home / "survey/catalog.mrt", format="ascii.mrt")
    assert catalog["band"].tolist() == ["I"] * 3 and catalog["colour_V_I"].mask.tolist() == [
        False,
        False,
        True,
    ]
    np.testing.assert_allclose(catalog["colour_V_I"][:2], 0.58, atol=0.03)


@pytest.mark.slow
def test_a_correction_reruns_its_own_star_and_the_catalog_is_that_of_one_run(project):
    write_ogle_folder(project.folder / "phot")
    sources = [f"phot/*/OGLE-LMC-RRLYR-0000{number}.dat" for number in range(3)]
    header = "star\tsource\tmodulation.period\tclassify.type\tread.exclude\tprewhiten.exclude\tfeh_phot"
    rows = [f"{name}\t{source}\t\t\t\t\t-1.5" for name, source in zip("abc", sources, strict=True)]
    project.configure(read={"band": "all"}, sheets="none")
    project.list_stars(rows[1], header=header)
    project.run("catalog")
    assert project.catalog().band.tolist() == ["V"]

    project.list_stars(*rows, header=header)
    assert not [path for path in project.rewritten("catalog") if path.startswith("stars/b/")]
    assert project.catalog().band.tolist() == ["I"] * 3

    rows[0] = f"a\t{sources[0]}\t41\tRRab\t[[5000, 5300]]\t3.1\t-1.5"
    project.list_stars(*rows, header=header)
    assert {path.split("/")[1] for path in project.rewritten("catalog") if "/" in path} == {"a"}
    catalog = project.catalog()
    assert catalog.corrections["a"].count("=") == 4 and catalog.corrections[1:].isna().all()
    assert catalog.n_points["a"] < 360 and catalog.modulation_period["a"] == pytest.approx(41)
    assert catalog.feh_phot.tolist() == ["-1.5"] * 3 and "computed_feh_phot" in catalog

    shutil.rmtree(project.folder / "results")
    project.run("catalog")
    assert project.catalog().equals(catalog)

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from mission_files import mission_fits
from small_curve import JD, MAG, check, csv, pulsation, table

import blazhko
from blazhko.cli import main
from blazhko.reading import reader
from blazhko.settings import parse, without_survey_keys
from blazhko.stages.source import obtain
from blazhko.survey.inputs.config import merged
from blazhko.survey.inputs.config_file import read_config
from blazhko.survey.inputs.star_list import read_star_list

LONG = csv(star=np.tile(["007", '"B, the second"', "3"], 100), jd=JD, mag=MAG)


@pytest.fixture
def init(tmp_path, monkeypatch):
    """Writes the files, runs `blazhko` in their folder, and reads each star of the survey as a job would."""

    def run(files, *arguments):
        monkeypatch.chdir(tmp_path)
        for name, content in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        assert main(["init", *arguments]) == 0
        monkeypatch.chdir(arguments[0])
        config = without_survey_keys(read_config(Path("config/config.yaml")))
        return {
            star.name: obtain(star, parse(merged(config, star.overrides)).read)
            for star in read_star_list(Path("config/stars.tsv")).values()
        }

    return run


def test_a_row_for_each_file_whatever_its_name(init):
    names = ["000248-2456.7.dat", "a/x.txt", "b/X.txt", "#1 [new].csv", "5559631", 'say "a".dat']
    curves = init(dict.fromkeys(names, table("", JD, MAG)), ".", "--from", *names)
    assert list(curves) == ["000248-2456.7", "x", "X_2", "1 [new]", "5559631", 'say "a"']
    for curve in curves.values():
        check(curve, JD)


def test_files_that_name_one_star_share_a_row(init):
    files = {
        f"data/{number}-{visit}.fits": mission_fits(number, visit)
        for number, visit in [(7, 1), (7, 2), (8, 1)]
    }
    files |= {f"data/{n}.txt": "# star: RR Lyr\n" + table("", JD[n::2], MAG[n::2]) for n in (0, 1)}
    curves = init(files, "survey", "--from", "data")
    assert {name: len(set(curve.chunk)) for name, curve in curves.items()} == {
        "RR Lyr": 2,
        "KIC 7": 2,
        "KIC 8": 1,
    }


def test_a_long_table_is_parsed_once_for_all_its_stars(init, monkeypatch):
    opened, open_table = [], reader.open_table
    monkeypatch.setattr(reader, "open_table", lambda *given: opened.append(given) or open_table(*given))
    curves = init({"all.csv": LONG}, "survey", "--from", "all.csv")
    for start, name in enumerate(["007", "B, the second", "3"]):
        check(curves[name], JD[start::3], MAG[start::3])
    assert len(opened) == 1


def test_a_long_table_that_has_changed_is_parsed_again(tmp_path):
    for mag in (MAG, MAG + 1.00001):
        (tmp_path / "all.csv").write_text(csv(star=np.tile(["A", "B"], 150), jd=JD, mag=mag))
        check(blazhko.read(tmp_path / "all.csv", star="A"), JD[::2], mag[::2])


def test_a_star_in_several_long_tables(init):
    names = np.tile(["A", "B"], 150)
    files = {
        f"{n}.csv": csv(star=names[rows], jd=JD[rows], mag=MAG[rows])
        for n, rows in enumerate([slice(150), slice(150, None)])
    }
    check(init(files, "survey", "--from", "*.csv")["A"], JD[::2], MAG[::2])


def test_a_named_star_column_and_several_bands(init):
    content = csv(which=np.repeat(["A", "B"], 150), jd=JD, mag=MAG, band=np.tile(["g", "r"], 150))
    curves = init({"all.csv": content}, "survey", "--from", "all.csv", "--star-column", "which")
    assert {name: set(curve.band) for name, curve in curves.items()} == {"A": {"g", "r"}, "B": {"g", "r"}}


@pytest.mark.parametrize(
    "files",
    [
        {"my data/all.csv": LONG},
        {f"my data/{period}.dat": table("", JD, pulsation(period)) for period in (0.41, 0.57, 0.63)},
    ],
    ids=["rows", "files"],
)
def test_the_advice_of_a_refusal_works(init, tmp_path, files):
    init(files, "first", "--from", "my data/*")
    with pytest.raises(blazhko.InputError) as refusal:
        blazhko.read(tmp_path / "my data/*")
    command = shlex.split(re.search("`blazhko init (.*)`", str(refusal.value))[1])
    assert len(init({}, *command)) == 3


def test_a_file_of_one_star_joins_its_rows_in_a_long_table(init):
    files = {
        "all.csv": csv(star=np.tile(["A", "B"], 75), jd=JD[:150], mag=MAG[:150]),
        "a.csv": csv(star="A", jd=JD[150:], mag=MAG[150:]),
    }
    assert {name: curve.time.size for name, curve in init(files, "survey", "--from", "*.csv").items()} == {
        "A": 225,
        "B": 75,
    }


def test_only_the_starter_list_is_replaced(tmp_path, capsys):
    (tmp_path / "a.dat").write_text("no table")
    survey = str(tmp_path / "survey")
    assert main(["init", survey]) == main(["init", survey, "--from", str(tmp_path / "a.dat")]) == 0
    assert "listed, but unreadable" in capsys.readouterr().err
    (tmp_path / "b.dat").write_text("")
    assert main(["init", survey, "--from", str(tmp_path / "*.dat")]) == 1
    assert main(["init", survey, "--from", str(tmp_path / "*.fits")]) == 1
    assert re.search("has a list of stars already.*\n.*no such file", capsys.readouterr().err)
    assert [star.name for star in read_star_list(tmp_path / "survey/config/stars.tsv").values()] == ["a"]


@pytest.mark.parametrize("name", ["OGLE-LMC-RRLYR-0000{}.dat", "star_{}.txt"])
def test_a_folder_with_i_and_v_inside_gives_a_row_for_each_star(init, name):
    text = csv(hjd=JD, mag=MAG, mag_err=np.full(JD.size, 0.01))
    files = {f"phot/{band}/{name.format(number)}": text for band, number in ("I1", "V1", "I2", "V3")}
    both, only_i, only_v = init(files, "survey", "--from", "phot").values()
    assert sorted(set(both.band)) == ["I", "V"] and both.time.size == 2 * JD.size
    assert (only_i.meta["band"], only_v.meta["band"]) == ("I", "V")

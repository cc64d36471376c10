import re

import pytest
from snakemake.cli import parse_config

from blazhko.errors import SettingsError
from blazhko.survey.inputs.config import as_config_entries, load_config, with_changes
from blazhko.survey.stars import Survey

OWN = {"blazhko_config": "config/config.yaml"}


def test_each_layer_lies_over_the_one_before(project, monkeypatch):
    monkeypatch.chdir(project.folder)
    project.configure(sheets="none", pack=1, spectrum={"bandwidth": 0.3, "seed": 4})
    (more := project.folder / "more.yaml").write_text(
        "pack: 2\ndownload: {quarters: [010]}\nread: {band: '1'}"
    )
    own = as_config_entries([more], ["pack=4", "sheets=notable", "read.mag_column=Émile's, 5%"])
    assert load_config(OWN | parse_config(["spectrum={bandwidth: 0.4}", "pack=3", *own])) == {
        "sheets": "notable",
        "pack": 4,
        "spectrum": {"bandwidth": 0.4, "seed": 4},
        "download": {"quarters": [10]},
        "read": {"band": "1", "mag_column": "Émile's, 5%"},
    }


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("band=r", "write it as in read.band=r"),
        ("read.band", "write it as in read.band=r"),
        ("raed.band=r", "did you mean 'read'?"),
        ("sheets=some", "'some' is not one of"),
        ("download.quarters=[1,", "expected"),
    ],
)
def test_a_bad_change_is_refused_by_name(change, message):
    with pytest.raises(SettingsError, match=f"^--set {re.escape(change)}: .*{re.escape(message)}"):
        with_changes({}, [change])


@pytest.mark.parametrize(
    ("config", "rows", "message"),
    [
        ({"select": {"n_harmonic": 5}}, [], "unknown key 'select.n_harmonic'; did you mean 'n_harmonics'?"),
        ({"spectrum": {"bandwidth": -1}}, [], "spectrum.bandwidth"),
        ({}, ["A\tsimulated:tiny"], "line 3: 'A' repeats 'a' of line 2"),
        ({}, ["b\tsimulated:giant"], "line 3: no simulated star 'giant'"),
    ],
)
def test_a_bad_config_or_list_is_refused_by_key_or_line(project, monkeypatch, config, rows, message):
    monkeypatch.chdir(project.folder)
    project.configure(**config)
    project.list_stars("a\tsimulated:tiny", *rows)
    with pytest.raises(SettingsError, match=re.escape(message)):
        Survey(load_config(OWN))

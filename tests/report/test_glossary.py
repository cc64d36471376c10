import re
from typing import get_args

from project import ROOT

from blazhko.errors import Status
from blazhko.instruments import MISSIONS
from blazhko.report.glossary import FLAGS, STATUSES


def test_every_status_is_explained():
    assert set(STATUSES) == {"ok", "pending", *get_args(Status)}


def test_every_flag_of_the_manual_is_explained():
    section = (ROOT / "docs/outputs.md").read_text("utf-8").partition("## Flags")[2].partition("\n## ")[0]
    first_cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    documented = set(re.findall(r"`(\w+)`", " ".join(first_cells)))
    assert "no_grid" in documented
    assert documented.union(*(mission.cycles for mission in MISSIONS.values())) <= set(FLAGS)

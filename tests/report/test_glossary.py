import re
from typing import get_args

import pytest
from project import ROOT

from blazhko.errors import Status
from blazhko.instruments import MISSIONS
from blazhko.report.glossary import FLAGS, STATUSES


def test_every_status_is_explained():
    assert set(STATUSES) == {"ok", "pending", *get_args(Status)}


@pytest.mark.parametrize(("page", "header"), [("outputs", "| in `flags` |"), ("inputs", "| flag |")])
def test_every_flag_of_the_manual_is_explained(page, header):
    table = (ROOT / f"docs/{page}.md").read_text("utf-8").partition(header)[2].partition("\n\n")[0]
    first_cells = re.findall(r"^\| (`.*?) \|", table, re.MULTILINE)
    documented = set(re.findall(r"`(\w+)`", " ".join(first_cells)))
    assert len(documented) > 3
    assert documented.union(*(mission.cycles for mission in MISSIONS.values())) <= set(FLAGS)

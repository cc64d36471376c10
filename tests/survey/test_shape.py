import re
import subprocess
import sys

import pytest
from project import ROOT

from blazhko.survey.code_hash import sources

PACKAGE = ROOT / "src/blazhko"
BELOW = {
    "model": set(),
    "spectra": set(),
    "analysis": {"model", "spectra", "settings"},
    "io": {"settings"},
    "plots": {"io", "settings"},
    "stages": {"io", "plots", "analysis", "model", "spectra", "settings"},
}


@pytest.mark.parametrize("layer", BELOW)
def test_imports_point_one_way(layer):
    reached = sources(*(f"{layer}.{path.stem}" for path in (PACKAGE / layer).glob("*.py")))
    assert {path.parent.name for path in reached} - {"blazhko", layer} <= BELOW[layer]


def test_every_import_has_the_form_that_the_code_hash_follows():
    for path in PACKAGE.rglob("*.py"):
        assert not re.search(
            r"^ *(import blazhko|from blazhko import|from \.)", path.read_text(), re.MULTILINE
        ), path


def test_parsing_the_snakefile_imports_nothing_heavy():
    imports = re.findall(
        r"^from blazhko.*", "".join(path.read_text() for path in ROOT.glob("workflow/rules/*")), re.MULTILINE
    )
    check = "import sys; print(*{'numpy', 'pandas', 'pyarrow', 'astropy'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", "\n".join([*imports, check])], text=True) == "\n"


def test_the_generated_reference_is_current():
    subprocess.run([sys.executable, "scripts/write_reference.py", "--check"], cwd=ROOT, check=True)

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest
from project import ROOT

from blazhko.survey.freshness.code_hash import imports

PACKAGE = ROOT / "src/blazhko"
# From the top down. A package may import only those after it, and the modules at the package's root.
LAYERS = [
    *("paper", "survey", "stages", "report", "plots", "analysis", "archive", "reading", "storage"),
    *("simulation", "model", "spectra", "settings"),
]


def imports_by_module():
    return {
        ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): {
            node.module.removeprefix("blazhko.")
            for node in ast.walk(ast.parse(path.read_text()))
            if isinstance(node, ast.ImportFrom) and node.module.startswith("blazhko.")
        }
        for path in PACKAGE.rglob("*.py")
    }


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_point_one_way(layer):
    above = {"api", "cli", *LAYERS[: LAYERS.index(layer)]}
    for module, imported in imports_by_module().items():
        if module.split(".")[0] == layer:
            assert not {name.split(".")[0] for name in imported} & above, module


def test_imports_have_no_cycle():
    imports = imports_by_module()
    assert set(TopologicalSorter(imports).static_order()) == set(imports)


def test_every_import_has_the_form_that_the_code_hash_follows():
    for path in PACKAGE.rglob("*.py"):
        assert not re.search(
            r"^ *(import blazhko|from blazhko import|from \.)", path.read_text(), re.MULTILINE
        ), path


def test_the_code_hash_finds_the_imports_that_the_syntax_tree_has():
    for module, imported in imports_by_module().items():
        assert imports(module) == imported, module


def test_a_module_is_never_imported_by_its_name_alone():
    """The code hash would miss `from blazhko.reading import cells`."""
    modules = imports_by_module()
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert not {f"{node.module}.{each.name}".removeprefix("blazhko.") for each in node.names} & {
                    *modules
                }


def test_parsing_the_snakefile_imports_nothing_heavy():
    imports = re.findall(
        r"^from blazhko.* import (?:\([^)]*\)|.*)",
        "".join(path.read_text() for path in ROOT.glob("workflow/rules/*")),
        re.MULTILINE,
    )
    check = "import sys; print(*{'numpy', 'pandas', 'pyarrow', 'astropy'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", "\n".join([*imports, check])], text=True) == "\n"


def test_no_job_imports_snakemake():
    """The jobs' conda environment does not have it."""
    starters = {"blazhko.cli.run", "blazhko.survey.execution.terminal"}
    for path in [*PACKAGE.rglob("*.py"), *ROOT.glob("scripts/**/*.py")]:
        if path.is_relative_to(PACKAGE / "cli") or path == PACKAGE / "survey/execution/terminal.py":
            continue
        imported = re.findall(r"^ *(?:from|import) ([\w.]+)", path.read_text(), re.MULTILINE)
        assert not [name for name in imported if name in starters or name.startswith("snakemake")], path


def test_only_two_files_use_snakemakes_workflow_object():
    files = [*PACKAGE.rglob("*.py"), *ROOT.glob("workflow/**/*.smk"), *ROOT.glob("*/Snakefile")]
    uses = {
        path.name: re.findall(r"\bworkflow\.(?!snakefile|rst)([a-z_][\w.]*)", path.read_text())
        for path in files
    }
    assert {name for name, used in uses.items() if used} == {"snakemake_state.py", "slurm.py"}
    assert not [used for used in uses["snakemake_state.py"] if re.search(r"\b_", used)]


def test_the_generated_reference_is_current():
    subprocess.run([sys.executable, "scripts/write_reference.py", "--check"], cwd=ROOT, check=True)

import pandas as pd
import pytest
from mast import Mast
from project import Project

FIGURES = [f"figure_{number}.{kind}" for number in range(1, 7) for kind in ("pdf", "png")]


def built(project):
    return sorted(path.name for path in (project.folder / "results/paper").glob("figure_*"))


@pytest.mark.slow
def test_the_numbers_are_the_papers_and_two_builds_agree(tmp_path, shared):
    projects = [Project(tmp_path / name) for name in ("first", "second")]
    for project, target in zip(projects, ("paper", "paper_numbers"), strict=True):
        project.environment["BLAZHKO_PAPER_DATA"] = str(shared / "data/paper")
        project.call("init", ".")
        project.run(target)
    first, second = (project.folder / "results/paper/numbers.csv" for project in projects)
    assert first.read_text() == second.read_text() and built(projects[0]) == FIGURES

    numbers = pd.read_csv(first, index_col="quantity")
    for quantity in (
        "candidates tried",
        "selected J",
        "selected tau",
        "parameters, spline model",
        "parameters, Benko 2018",
    ):
        assert numbers.rebuilt[f"V783 Cyg: {quantity}"] == numbers.published[f"V783 Cyg: {quantity}"]
    for word, count, tolerance in ((": MSE", 2, 3e-3), ("extra frequency", 4, 1e-4), ("Figure 3", 2, 0.03)):
        rows = numbers.filter(like=word, axis=0)
        assert len(rows) == count
        assert rows.rebuilt.astype(float).tolist() == pytest.approx(
            rows.published.astype(float).tolist(), rel=tolerance
        )
    held_out = numbers.filter(like="held-out", axis=0).rebuilt.astype(float).tolist()
    assert held_out[:2] == pytest.approx([7.4e-6, 9.0e-6], rel=0.01)

    with (projects[0].own_checkout() / "src/blazhko/plots/blazhko.mplstyle").open("a") as file:
        file.write("font.size: 9\n")
    assert projects[0].planned("paper") == {"paper", "paper_figure"}


@pytest.mark.slow
def test_without_the_data_four_figures_are_built_and_the_message_helps(project):
    project.environment.pop("BLAZHKO_PAPER_DATA", None)
    project.list_stars("a\tsimulated:tiny")
    project.configure(paper="own.yaml")
    # The stand-in answers with a file, but not the paper's.
    server = Mast()
    url = f"http://127.0.0.1:{server.server_port}/?uri=/1.1_llc.fits"
    project.environment["no_proxy"] = "127.0.0.1"
    (project.folder / "own.yaml").write_text(f"data: {{url: '{url}'}}\nmonte_carlo: {{replications: 5}}")
    output = project.run("paper", succeeds=False)
    server.close()
    assert "SHA-256" in output and "set BLAZHKO_PAPER_DATA" in output
    assert built(project) == FIGURES[:8]

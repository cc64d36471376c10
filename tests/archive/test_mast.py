import pytest
from mast import Mast

from blazhko.archive.manifest import Answer, read_answer, write_manifest
from blazhko.errors import InputError
from blazhko.settings.read import ReadSettings
from blazhko.stages.source import obtain
from blazhko.star import Star
from blazhko.storage.tables import read_table

PATIENCE = {"timeout": 3, "attempts": 2, "backoff": 0}


@pytest.fixture
def mast(project, tmp_path):
    server = Mast()
    project.environment |= server.environment(tmp_path / "home")
    project.list_stars("a\tkic005559631")
    project.configure(download=PATIENCE)
    yield server
    server.close()


def test_a_tess_star_without_files_points_to_other_pipelines(tmp_path):
    write_manifest(tmp_path / "list.json", Answer())
    with pytest.raises(InputError, match=r"QLP.*download\.author"):
        obtain(Star("a", "TIC 188589164"), ReadSettings(), tmp_path / "list.json")


def stored(project):
    return sorted(path.name for path in (project.folder / "resources").rglob("*") if path.is_file())


@pytest.mark.slow
def test_a_kic_number_becomes_a_row_and_only_the_download_needs_the_archive(project, mast):
    checkout = project.own_checkout()
    project.list_stars("a\tkic005559631", "twin\t5559631")
    project.run("downloads")
    assert mast.fetched == [(5559631, 1), (5559631, 2)]
    mast.close()
    project.run("catalog")
    row = project.catalog().loc["a"]
    assert (row.status, row.source, row.n_chunks, row.modulation) == ("ok", "KIC 5559631", 2, "none")
    assert row.f0 == pytest.approx(1.4662, abs=1e-5)

    for path in (
        "src/blazhko/archive/mast.py",
        "src/blazhko/reading/formats/fits_files.py",
        "scripts/download.py",
    ):
        with (checkout / path).open("a") as file:
            file.write("# edited\n")
    project.configure(download={**PATIENCE, "timeout": 9})
    assert {job for job in project.planned() if job.startswith(("download", "segment"))} == {
        "segment a",
        "segment twin",
    }


@pytest.mark.slow
def test_epic_and_tic_numbers_and_a_choice_of_visits(project, mast):
    project.list_stars("a\tEPIC 220198696\t[2]", "b\tTIC 188589164", header="star\tsource\tdownload.quarters")
    output = project.run("downloads", "--config", "max_downloads=1", "--show-snakemake")
    assert output.count("Execute 1 jobs") == 3
    assert sorted(mast.fetched) == [(188589164, 1), (188589164, 2), (220198696, 2)]


@pytest.mark.parametrize(
    "fault", ["503", "stall", "cut", "html", "wrong star", "search 503", "search html", "search stall"]
)
@pytest.mark.slow
def test_an_outage_fails_the_job_stores_nothing_and_is_retried(project, mast, fault):
    mast.fault = fault
    assert "the next run will try again" in project.run("catalog", succeeds=False)
    assert stored(project) == []
    assert not (project.folder / "results/catalog.parquet").exists()
    mast.fault = None
    project.run("downloads")
    assert stored(project) == [
        "kplr005559631.1_llc.fits",
        "kplr005559631.2_llc.fits",
        "long_mission_all.json",
    ]


@pytest.mark.slow
def test_a_brief_outage_is_ridden_out(project, mast):
    mast.fault, mast.faults_left = "cut", 1
    project.run("downloads")
    assert mast.fetched == [(5559631, 1), (5559631, 1), (5559631, 2)]


@pytest.mark.parametrize("fault", ["neighbour", "no products"])
@pytest.mark.slow
def test_nothing_is_fetched_for_a_star_that_the_archive_lacks(project, mast, fault):
    mast.fault = fault
    project.run("downloads")
    assert (mast.fetched, stored(project)) == ([], ["long_mission_all.empty"])


@pytest.mark.slow
def test_an_empty_search_is_a_row_that_a_later_run_mends(project, mast):
    mast.fault = "empty"
    project.run("downloads")
    mast.fault = "search 503"
    assert "1 stars: 0 ok, 1 no_data" in project.run("catalog")
    assert "KIC 5559631" in project.catalog().reason["a"]
    mast.fault = None
    project.run("catalog")
    assert project.catalog().status["a"] == "ok"
    assert project.planned("catalog") == set()


@pytest.mark.slow
def test_a_missing_quarter_costs_itself_and_is_asked_for_again(project, mast):
    mast.spoiled = {2: 404}
    project.run("catalog")
    row = project.catalog().loc["a"]
    assert (row.status, row.n_chunks, "lost_chunk" in row["flags"]) == ("ok", 1, True)
    notes = read_table(project.folder / "results/stars/a/lightcurve.parquet").meta["notes"]
    assert "Left out kplr005559631.2_llc.fits: the archive answers 404 for it." in notes
    mast.spoiled, mast.fault = {}, "search 503"
    project.run("downloads")
    mast.fault = None
    project.run("catalog")
    row = project.catalog().loc["a"]
    assert (row.n_chunks, "lost_chunk" in row["flags"]) == (2, False)
    assert mast.fetched.count((5559631, 1)) == 1


@pytest.mark.parametrize(
    ("spoiled", "missing"),
    [({1: "damaged"}, ["cut short"]), ({1: 404, 2: 404}, ["404", "404"]), ({2: 503}, None)],
)
@pytest.mark.slow
def test_only_a_lasting_fault_makes_a_file_missing(project, mast, spoiled, missing):
    mast.spoiled = spoiled
    project.run("downloads", succeeds=missing is not None)
    answers = [read_answer(path) for path in project.folder.glob("resources/*/long_mission_all.*")]
    causes = [cause for answer in answers for cause in answer.missing.values()]
    assert all(word in cause for word, cause in zip(missing or [], causes, strict=True))

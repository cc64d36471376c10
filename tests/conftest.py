import os
import runpy
from pathlib import Path

import pytest
from hypothesis import settings
from project import Project
from threadpoolctl import threadpool_limits

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
runpy.run_path(str(Path(__file__).parent / "loopback_only/sitecustomize.py"))


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left to `make test-slow`")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("BLAZHKO_NO_SKIPS"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def shared():
    """The folder of real light curves and reference results, which the project may not ship."""
    folder = os.environ.get("BLAZHKO_TEST_DATA")
    if not folder or not (Path(folder) / "data").is_dir():
        pytest.skip("BLAZHKO_TEST_DATA does not name the folder of real light curves")
    return Path(folder).resolve()


@pytest.fixture(scope="session", autouse=True)
def one_thread():
    import scipy.linalg  # noqa: F401  (the limit reaches only libraries that are loaded)

    with threadpool_limits(1):
        yield


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "my survey")

import os
from pathlib import Path

import pytest
from hypothesis import settings

SHARED = Path(os.environ.get("HYBRID_SHARED", Path(__file__).parents[2] / "shared"))
_USES_SHARED = ("data", "shared")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside corpora, texts and grammars."""
    if not (SHARED / "corpora").is_dir():
        pytest.skip(f"needs the outside data in {SHARED} (or set HYBRID_SHARED)")
    return SHARED


def pytest_addoption(parser):
    parser.addoption(
        "--require-shared",
        action="store_true",
        help="fail if a test on the outside data skips, or if none runs",
    )


def pytest_collection_modifyitems(items):
    for item in items:
        if "shared" in getattr(item, "fixturenames", ()):
            item.user_properties.append(_USES_SHARED)


def pytest_sessionfinish(session):
    """Under xdist, only the main process has all the reports."""
    config = session.config
    if not config.getoption("--require-shared") or hasattr(config, "workerinput"):
        return
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    passed, skipped = (
        [
            report.nodeid
            for report in reporter.stats.get(outcome, ())
            if _USES_SHARED in map(tuple, getattr(report, "user_properties", ()))
        ]
        for outcome in ("passed", "skipped")
    )
    if skipped or not passed:
        reporter.write_line(f"\nTests on the outside data did not run: {skipped or 'none passed'}")
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED

"""`.ci/run` must notice when the tests on real speech do not run."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(("has_corpora", "status"), [(True, 0), (False, 1)])
def test_a_skip_on_the_outside_data_fails_the_run(tmp_path, monkeypatch, has_corpora, status):
    (tmp_path / "data" / ("corpora" if has_corpora else "text")).mkdir(parents=True)
    monkeypatch.setenv("HYBRID_SHARED", str(tmp_path / "data"))
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)
    (tmp_path / "test_one.py").write_text("def test_one(shared):\n    assert shared.is_dir()\n")
    command = [sys.executable, "-m", "pytest", "-n", "1", "--require-shared"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, "did not run" in done.stdout) == (status, bool(status)), done.stdout

import importlib
import sys

import numba
import pytest

from hybrid._kernel import _KernelCache

CALLEE = """
from hybrid._kernel import kernel

@kernel
def offset():
    return {}
"""
CALLER = """
from hybrid._kernel import kernel
from made_up_callee import offset

@kernel(nogil=True)
def shifted(x):
    return x + offset()
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports the kernels afresh, as a new process would: gives the value and the compilations."""
    monkeypatch.setenv("HYBRID_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "made_up_caller.py").write_text(CALLER)

    def start(offset=1):
        (tmp_path / "made_up_callee.py").write_text(CALLEE.format(offset))
        importlib.invalidate_caches()
        shifted = importlib.import_module("made_up_caller").shifted
        importlib.import_module("hybrid._kernel")._source_digest.cache_clear()
        value = shifted(10)
        del sys.modules["made_up_caller"], sys.modules["made_up_callee"]
        return value, shifted.stats.cache_misses.total()

    return start


def test_compiles_once_and_again_when_a_callee_changes(start):
    assert [start(), start(), start(offset=2)] == [(11, 1), (11, 0), (12, 1)]


def test_damage_only_costs_time(start, tmp_path):
    start()
    for file in (tmp_path / "cache" / "kernels").iterdir():
        data = file.read_bytes()
        file.write_bytes(data[:500] + bytes(100) + data[600:])
    assert [start(), start()] == [(11, 1), (11, 0)]


def test_an_unwritable_cache_only_costs_time(start, tmp_path, caplog):
    caplog.set_level("INFO", "hybrid")
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert start() == (11, 1)
    assert "set HYBRID_CACHE" in caplog.text and not (tmp_path / "__pycache__").exists()


@pytest.mark.parametrize("change", ["a part is gone", "an argument is new"])
def test_numbas_own_cache_serves_when_its_private_parts_change(
    start, tmp_path, monkeypatch, change
):
    if change == "a part is gone":
        monkeypatch.setattr(_KernelCache, "_entry", lambda *_: numba.no_such_part)
    else:
        monkeypatch.setattr(_KernelCache, "_save", lambda self, sig, cres, new: None)
        monkeypatch.setattr(_KernelCache, "_load", lambda self, sig, context, new: None)
    assert start() == (11, 1)
    assert len(list(tmp_path.glob("__pycache__/*.nbi"))) == 2
    assert not (tmp_path / "cache").exists()

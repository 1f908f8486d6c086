import pytest
from support.cli import hybrid

from hybrid._error_counts import count_errors
from hybrid._files import bundled

DIGITS = bundled("demos", "synthetic", "ziffern.flac")
SAID = "f i: 6 z i: b @ n aI n s n OY n"


def test_phones_with_times_and_alternatives(tmp_path):
    outcome = hybrid("phones", DIGITS, tmp_path / "missing.wav", "--nbest", 3, "--json")
    result, missing = outcome.objects
    assert count_errors(SAID.split(), result["phones"]).error_rate < 0.3
    assert [phone["word"] for phone in result["words"]] == result["phones"]
    assert all(phone["start"] < phone["end"] for phone in result["words"])
    assert len({each["text"] for each in result["alternatives"]}) == 3
    assert (outcome.status, missing["status"]) == (1, "error")


def test_evaluate_counts_phones(tmp_path):
    (tmp_path / "m.tsv").write_text(f"path\ttext\n{DIGITS}\tvier sieben eins neun zwei\n")
    [report] = hybrid("evaluate", tmp_path / "m.tsv", "--task", "phones", "--json").objects
    assert report["phones"]["deletions"] >= 2
    assert report["sentences"]["top_10_rate"] == 0
    assert (
        "Phone accuracy"
        in hybrid("evaluate", tmp_path / "m.tsv", "--task", "phones", "--details").out
    )


def test_real_japanese_words(shared, tmp_path):
    folder = shared / "corpora" / "ja" / "words-dev"
    header, *rows = (folder / "manifest.tsv").read_text("utf-8").splitlines()
    some = [row.replace("\taudio/", f"\t{folder}/audio/") for row in rows[::7]]
    (tmp_path / "m.tsv").write_text("\n".join([header, *some]), "utf-8")
    outcome = hybrid("evaluate", tmp_path / "m.tsv", "--task", "phones", "--model", "ja", "--json")
    assert outcome.objects[0]["phones"]["accuracy"] == pytest.approx(1, abs=0.08)

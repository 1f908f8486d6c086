"""`hybrid spot`, `align`, `compare` and `understand --trace` on the bundled recordings."""

import csv
import json
import re
from itertools import pairwise

import numpy as np
import pytest
import soundfile
from support.cli import hybrid

from hybrid._files import bundled
from hybrid._manifest import read_manifest
from hybrid.audio._reading import SAMPLE_RATE, read_audio
from hybrid.evaluation._comparison import Row, csv_text
from hybrid.language.text._words import spoken_words

RECORDINGS = {each.path.stem: each for each in read_manifest(bundled("demos", "synthetic"))}
LIGHT, DIGITS = RECORDINGS["licht"], RECORDINGS["ziffern"]


@pytest.fixture(scope="module")
def aligned():
    (report,) = hybrid("align", LIGHT.path, LIGHT.text).objects
    return report["words"]


def test_align_gives_words_in_order_that_their_phones_fill(aligned):
    assert [word["word"] for word in aligned] == spoken_words(LIGHT.text, "de")
    assert all(one["end"] <= other["start"] for one, other in pairwise(aligned))
    (light,) = [word for word in aligned if word["word"] == "licht"]
    assert [phone["phone"] for phone in light["phones"]] == ["l", "I", "C", "t"]
    assert all(one["end"] == other["start"] for one, other in pairwise(light["phones"]))


def test_ctm_has_the_same_times(aligned):
    rows = map(
        str.split, hybrid("align", LIGHT.path, LIGHT.text, "--format", "ctm").out.splitlines()
    )
    assert [(row[0], row[4], float(row[2]), float(row[3])) for row in rows] == [
        ("licht", w["word"], w["start"], pytest.approx(w["end"] - w["start"])) for w in aligned
    ]


def test_a_textgrid_has_two_tiers_without_gaps(aligned):
    grid = hybrid("align", LIGHT.path, LIGHT.text, "--format", "textgrid").out
    header, words, phones = re.split(r"item \[\d\]:", grid)
    for tier in (words, phones):
        intervals = re.findall(r'xmin = (\S+)\s+xmax = (\S+)\s+text = "(.*)"', tier)
        assert f"intervals: size = {len(intervals)}\n" in tier
        assert all(one[1] == other[0] for one, other in pairwise(intervals))
        assert float(intervals[0][0]) == 0
        assert f"xmax = {intervals[-1][1]}\n" in header
    assert re.findall(r'text = "(.+)"', words) == [word["word"] for word in aligned]


@pytest.mark.parametrize(("text", "cause"), [("?!", "no words"), ("wort " * 200, "too short")])
def test_align_refuses_what_cannot_be_aligned(text, cause):
    outcome = hybrid("align", LIGHT.path, text)
    assert (outcome.status, outcome.out) == (1, "")
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.txt", "Schalte das Licht\r\nin der Küche ein.\r\n"),
        ("t.srt", "1\n00:00:00,000 --> 00:00:02,000\n<i>Schalte das Licht in der Küche ein.</i>"),
        (None, "Schalte [lacht laut] das Licht <unk> in der {Musik} Küche ein"),
    ],
)
def test_align_reads_a_file_and_passes_over_marks(aligned, tmp_path, name, content):
    if name:
        (tmp_path / name).write_bytes(content.encode("cp1252"))
    (report,) = hybrid("align", LIGHT.path, tmp_path / name if name else content).objects
    assert report["words"] == aligned


def test_align_does_not_take_a_missing_file_for_words():
    assert "lost.txt: no such file" in hybrid("align", LIGHT.path, "lost.txt").err


def test_spot_finds_each_occurrence_where_align_does(aligned, tmp_path):
    samples = read_audio(LIGHT.path)
    soundfile.write(tmp_path / "twice.wav", np.tile(samples, 2), SAMPLE_RATE)
    (report,) = hybrid("spot", tmp_path / "twice.wav", "das Licht", "Banane", "--json").objects
    (start,) = [word["start"] for word in aligned if word["word"] == "das"]
    assert [(hit["keyword"], hit["start"]) for hit in report["hits"]] == [
        ("das Licht", pytest.approx(start + offset, abs=0.08))
        for offset in (0, len(samples) / SAMPLE_RATE)
    ]


def test_a_trace_ends_in_the_answer(tmp_path):
    trace = tmp_path / "trace.jsonl"
    (result,) = hybrid(
        "understand", DIGITS.path, "-g", "de/digits", "--trace", trace, "--json"
    ).objects
    events = [json.loads(line) for line in trace.read_text(encoding="utf-8").splitlines()]
    sentences = [event["words"] for event in events if event["event"] == "sentence"]
    assert sentences[0] == result["text"].lower().split()
    assert events[-1] == {"event": "stop", "reason": "finished", "edges": result["stats"]["edges"]}


def test_compare_tells_search_errors_from_other_errors(tmp_path):
    words = spoken_words(DIGITS.text, "de")
    (tmp_path / "m.tsv").write_text(
        f"id\tpath\ttext\nright\t{DIGITS.path}\t{DIGITS.text}\n"
        f"mislabelled\t{DIGITS.path}\t{' '.join(words[1:])}\nlost\tlost.wav\teins\n",
        encoding="utf-8",
    )
    (tmp_path / "deaf.py").write_text(
        "import hybrid\nclass Deaf(hybrid.Strategy):\n    def seeds(self, search):\n"
        f"        return (h for h in search.hypotheses() if h.word != {words[-1]!r})\n"
        "    source = 'forms'\n    budget = 500\n",
        encoding="utf-8",
    )
    outcome = hybrid(
        *("compare", tmp_path / "m.tsv", "-g", "de/digits", "--json", "--decoder", "two-pass"),
        *("--strategy", "guided", "--strategy", f"{tmp_path / 'deaf.py'}:Deaf"),
        *("--csv", tmp_path / "out.csv", "--plot", tmp_path / "out.svg"),
    )
    assert outcome.status == 1
    assert "lost.wav" in outcome.err
    guided, deaf, two_pass = outcome.objects
    assert guided["word_errors"] == two_pass["word_errors"] == 1 / (2 * len(words) - 1)
    assert guided["search_errors"] == two_pass["search_errors"] == 0
    assert deaf["search_errors"] >= 0.5
    with open(tmp_path / "out.csv", newline="") as file:
        assert float(next(csv.DictReader(file))["edges"]) == guided["edges"] > 0
    assert "two-pass" in (tmp_path / "out.svg").read_text()


def test_a_name_is_no_formula_in_csv():
    assert csv_text([Row("=1+1.py:A", *[0.0] * 8)]).splitlines()[1].startswith("'=1+1")

import shutil

import numpy as np
import pytest
import soundfile
from support.cli import hybrid

from hybrid.acoustic._model import load_model, model_path
from hybrid.language.pronunciation._espeak import synthesise

pytest.importorskip("torch", reason="needs the train extra")

from hybrid.training import _adaptation

SENTENCES = [
    f"{who} {does} {what}"
    for who in ("Der Gärtner", "Meine Schwester", "Ein Pförtner")
    for does, what in [
        ("kauft", "frische Blumen"),
        ("sucht", "den kleinen Schlüssel"),
        ("trägt", "heute einen Mantel"),
        ("wohnt", "hinter dem Bahnhof"),
        ("möchte", "noch etwas Zucker"),
    ]
]


@pytest.fixture(autouse=True)
def briefly(monkeypatch):
    monkeypatch.setattr(_adaptation, "_MOST_HOURS", 0.12)


def record(folder, texts, voice="de", stretch=1.0):
    folder.mkdir()
    for number, text in enumerate(texts):
        samples, rate = synthesise(text, voice, rate=round(150 / stretch))
        soundfile.write(folder / f"{number}.wav", np.pad(samples, 4000), round(rate * stretch))
    return folder


def test_an_odd_voice_is_heard_better_after_adapting(tmp_path):
    folder = record(tmp_path / "voice", SENTENCES, "de+f4", stretch=1.45)
    (folder / "metadata.csv").write_text("\n".join(f"{n}|{t}" for n, t in enumerate(SENTENCES)))
    outcome = hybrid("adapt", folder, "--output", tmp_path / "me.model", "--json")
    [summary] = outcome.objects
    assert len(summary["kept_aside"]) == 3
    assert summary["phone_errors_after"] < 0.8 * summary["phone_errors_before"]
    base, personal = (
        load_model("de").scorer.weights,
        load_model(tmp_path / "me.model").scorer.weights,
    )
    assert not np.array_equal(base["entry.weight"], personal["entry.weight"])
    assert np.array_equal(base["output.weight"], personal["output.weight"])


def test_a_grammar_stands_in_for_transcripts(tmp_path):
    said = ["eins zwei drei", "vier fünf", "sechs sieben", "acht neun", "null drei", "sieben eins"]
    folder = record(tmp_path / "voice", [*said, "Die Waschmaschine ist kaputt"])
    outcome = hybrid("adapt", folder, "-g", "de/digits", "-o", tmp_path / "me.model", "--json")
    [summary] = outcome.objects
    assert summary["reference"] == "recognised words"
    assert "6.wav" in [entry["id"] for entry in summary["left_out"]]
    heard = hybrid("understand", folder / "0.wav", "-g", "de/digits", "-m", summary["model"])
    assert said[0] in heard.out


def test_refusals(tmp_path):
    folder = record(tmp_path / "voice", ["eins", "zwei"])
    base = shutil.copy(model_path("de"), tmp_path / "base.model")
    (tmp_path / "link.model").symlink_to(base)
    for arguments, status, message in [
        (["-g", "de/digits", "-m", base, "-o", tmp_path / "link.model"], 1, "never overwritten"),
        (["-g", "de/digits", "-o", tmp_path / "me.model"], 1, "needs 5 usable recordings"),
        (["-g", "de/digits", "-m", "de-paper", "-o", tmp_path / "x"], 1, "cannot be adapted"),
        (["-o", tmp_path / "me.model"], 2, "name their --grammar"),
    ]:
        outcome = hybrid("adapt", folder, *arguments)
        assert (outcome.status, message in outcome.err) == (status, True), outcome.err
    assert base.read_bytes() == model_path("de").read_bytes()


def test_a_model_of_the_released_residual_kind_still_adapts(tmp_path):
    words = "あさ いぬ うみ えき おと かさ くも そら たけ なつ はな やま".split()
    texts = [" ".join(words[n : n + 3]) for n in range(10)]
    folder = record(tmp_path / "voice", texts, "ja")
    (folder / "metadata.csv").write_text("\n".join(f"{n}|{t}" for n, t in enumerate(texts)))
    outcome = hybrid("adapt", folder, "-m", "ja", "--output", tmp_path / "me.model", "--json")
    [summary] = outcome.objects
    assert load_model(summary["model"]).scorer.kind == "residual"
    assert summary["phone_errors_after"] < summary["phone_errors_before"]

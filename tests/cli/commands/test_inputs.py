"""The ways in which recordings, corpora and n-grams reach the commands and the API."""

import bz2
import io
import lzma

import numpy as np
import pytest
import soundfile
import soxr
from support.cli import hybrid
from support.speech import DIGITS, DIGITS_MEANING, DIGITS_TEXT, pcm

from hybrid import HybridError, Recognizer
from hybrid.language.ngram._ngram_files import load_ngram

WITH_DIGITS = ("--grammar", "de/digits", "--json")
ARPA = b"\\data\\\nngram 1=3\n\n\\1-grams:\n-1 <s>\n-1 </s>\n-1 eins\n\n\\end\\\n"


def encoded(container):
    file = io.BytesIO()
    samples = soxr.resample(soundfile.read(DIGITS)[0], 16000, 48000) / 2
    soundfile.write(file, samples, 48000, format=container)
    return file.getvalue()


@pytest.fixture(scope="module")
def recognizer():
    return Recognizer("de/digits")


@pytest.mark.parametrize("container", ["WAV", "MP3"])
@pytest.mark.parametrize("command", ["understand", "listen"])
def test_stdin(command, container):
    (result,) = hybrid(command, "-", *WITH_DIGITS, stdin=encoded(container)).objects
    assert result["meaning"] == DIGITS_MEANING


def test_what_stdin_cannot_do():
    assert "<stdin>: the file is empty" in hybrid("understand", "-", *WITH_DIGITS).err
    assert hybrid("understand", "-", "-", *WITH_DIGITS).status == 2
    assert hybrid("understand", "-", DIGITS, "--jobs", 2, *WITH_DIGITS).status == 2


@pytest.mark.parametrize("container", ["WAV", "FLAC", "OGG", "MP3", "AIFF"])
def test_the_bytes_of_a_file_are_not_taken_for_samples(recognizer, container):
    content = encoded(container)
    chunks = [content[:5], *(content[at : at + 999] for at in range(5, len(content), 999))]
    results = [
        recognizer.understand(content, rate=16000),
        recognizer.understand(io.BytesIO(content)),
        *recognizer.listen(content),
        *recognizer.listen(chunks, rate=16000),
    ]
    assert [result.meaning for result in results] == [DIGITS_MEANING] * 4


def test_cut_off_bytes_are_named(recognizer):
    with pytest.raises(HybridError, match="cut off"):
        recognizer.understand(encoded("WAV")[:-9000])


@pytest.mark.parametrize(
    "files",
    [
        {
            "test.tsv": f'client_id\tpath\tsentence\nanna\ta.wav\t"{DIGITS_TEXT}.\n',
            "train.tsv": "client_id\tpath\tsentence\nanna\ta.wav\tnull\n",
        },
        {"metadata.csv": f"clips/a|4719|{DIGITS_TEXT}\n"},
        {
            "wav.scp": "r sox late.wav -t wav - speed 0.5 |\nodd sox late.wav -t wav - reverse |\n",
            "segments": "u r 140 -1\nv odd 0 1\n",
            "text": f"u {DIGITS_TEXT}\nv null\n",
        },
    ],
    ids=["Common Voice", "LJSpeech", "Kaldi"],
)
def test_evaluate_takes_the_corpora_of_train(tmp_path, files, caplog):
    (tmp_path / "clips").mkdir()
    soundfile.write(tmp_path / "clips/a.wav", np.frombuffer(pcm(DIGITS), "<i2"), 16000)
    soundfile.write(tmp_path / "late.wav", np.frombuffer(pcm(70, DIGITS), "<i2"), 16000)
    for name, content in files.items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    for corpus in (tmp_path, tmp_path / next(iter(files))):
        (report,) = hybrid("evaluate", corpus, *WITH_DIGITS).objects
        assert (report["statuses"], report["words"]["error_rate"]) == ({"understood": 1}, 0)
    assert ("left out v" in caplog.text) == ("wav.scp" in files)


@pytest.mark.parametrize("packer", [bz2, lzma])
def test_a_packed_n_gram(tmp_path, packer):
    (tmp_path / "lm").write_bytes(packer.compress(ARPA))
    assert "eins" in load_ngram(tmp_path / "lm").words
    for damaged in (packer.compress(ARPA)[:-20], packer.compress(ARPA)[:14] + bytes(99)):
        (tmp_path / "lm").write_bytes(damaged)
        with pytest.raises(HybridError, match=r"(bzip2|xz) file is damaged or cut off"):
            load_ngram(tmp_path / "lm")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"Trie Language Model\x03\x81\0", "binary n-gram"), (b"\x81\0\0\x8d" * 9, "not a text file")],
)
def test_a_binary_n_gram_is_named(tmp_path, content, cause):
    (tmp_path / "lm.bin").write_bytes(content)
    assert cause in hybrid("dictate", DIGITS, "--lm", tmp_path / "lm.bin").err

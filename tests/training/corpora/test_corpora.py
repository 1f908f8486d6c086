import numpy as np
import pytest
import soundfile

from hybrid._errors import InputError
from hybrid.training._recipe import DataSource
from hybrid.training.corpora._corpora import read_corpus
from hybrid.training.corpora._store import open_store

LAYOUTS = {
    "manifest": {"manifest.tsv": "id\tpath\tspeaker\ttext\na\tclips/a.wav\tanna\tGrüß Gott!\n"},
    "common voice": {
        "train.tsv": "client_id\tpath\tsentence\tup_votes\nanna\ta.wav\tGrüß Gott!\t2\n",
        "validated.tsv": "client_id\tpath\tsentence\ntester\tb.wav\tNein\n",
    },
    "kaldi": {"wav.scp": "a clips/a.wav\n", "text": "a Grüß Gott!\n", "utt2spk": "a anna\n"},
    "kaldi command": {"wav.scp": "a sox clips/a.wav -t wav - |\n", "text": "a Grüß Gott!\n"},
    "ljspeech": {"metadata.csv": "a|Gr. Gott!|Grüß Gott!\n"},
}


def corpus(folder, files, encoding="utf-8"):
    for name in ("clips", "wavs"):
        (folder / name).mkdir()
        soundfile.write(folder / name / "a.wav", np.sin(np.arange(32000) / 9) / 2, 16000)
    for name, content in files.items():
        (folder / name).write_text(content, encoding)
    return folder


def stored(folder):
    return open_store(DataSource(str(folder)), folder / "work", seed=0)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_clip(tmp_path, layout, encoding):
    [clip] = stored(corpus(tmp_path, LAYOUTS[layout], encoding)).clips
    assert (clip.id, clip.words, clip.length) == ("a", "grüß gott", 32000)


def test_kaldi_segments_and_what_is_left_out(tmp_path):
    files = {
        "wav.scp": "r clips/a.wav\nrun touch ran |\ngone clips/b.wav\n",
        "segments": "u1 r 0.5 1.0\nu2 r 1.0 -1\nu3 run 0 1\nu4 gone 0 1\nu5 r 0 1\n",
        "text": "u1 ja\nu2 nein\nu3 so\nu4 doch\n",
    }
    store = stored(corpus(tmp_path, files))
    assert [(clip.words, clip.length) for clip in store.clips] == [("ja", 8000), ("nein", 16000)]
    reasons = {entry.id: entry.reason for entry in store.left_out}
    assert "commands are not run" in reasons["u3"]
    assert "no such file" in reasons["u4"]
    assert "no transcript" in reasons["u5"]


def test_a_changed_transcript_is_read_again(tmp_path):
    stored(corpus(tmp_path, LAYOUTS["ljspeech"]))
    (tmp_path / "metadata.csv").write_text("a|Hallo\n")
    assert stored(tmp_path).clips[0].words == "hallo"


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "is not a corpus"),
        ({"wav.scp": "a x.wav\n"}, "text: no such file"),
        ({"wav.scp": "a x\na y\n"}, "wav.scp:2: 'a' is listed twice"),
        ({"wav.scp": "a x\n", "text": "a b\n", "segments": "\nu a 2 1\n"}, "segments:2: expected"),
        ({"metadata.csv": "a|ja\nb\n"}, "metadata.csv:2: expected"),
        ({"train.tsv": "path\tsentence\n"}, "lists no recordings"),
    ],
)
def test_slips_name_their_place(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        read_corpus(corpus(tmp_path, files))


def kaldi_folder(folder, command):
    files = {"wav.scp": f"r {command} |\n", "segments": "u r 1.0 2.0\n", "text": "u ja\n"}
    return corpus(folder, files)


@pytest.mark.parametrize(
    ("command", "span"),
    [
        ("sox -t wav clips/a.wav -t wav - speed 0.9", (0.9, 1.8)),
        ("cat clips/a.wav | /usr/bin/sox -t wav - -t wav - tempo -s 0.5 speed 1.1", (0.55, 1.1)),
        ("sox clips/a.wav -r 16000 -t wav - vol 0.3", (1, 2)),
        ("ffmpeg -i clips/a.wav -ar 16000 -f wav -", (1, 2)),
    ],
)
def test_kaldi_times_are_taken_back_to_the_file(tmp_path, command, span):
    [recording] = read_corpus(kaldi_folder(tmp_path, command))
    assert (recording.span, recording.problem) == (span, "")


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        ("sox clips/a.wav -t wav - trim 0.5", "'trim' may cut"),
        ("sox clips/a.wav -t wav - speed 100c", "no plain factor"),
        ("ffmpeg -i clips/a.wav -af atempo=0.9 -f wav -", "'-af' may cut"),
        ("flac -dc --skip=8000 clips/a.wav", "'--skip' may cut"),
        ("perturb.sh clips/a.wav", "not known what 'perturb.sh' does"),
    ],
)
def test_kaldi_times_that_cannot_be_known_are_left_out(tmp_path, command, reason):
    [recording] = read_corpus(kaldi_folder(tmp_path, command))
    assert reason in recording.problem

"""The wake word: false wakes in real speech and noise, misses, and the cost of a quiet room."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from _common import ScoreCache, add_noise, corpus, load, pico, print_table, shared

from hybrid import Recognizer
from hybrid.acoustic._scores import FrameScores
from hybrid.audio._endpointing import Endpointer, is_steady
from hybrid.audio._reading import SAMPLE_RATE, read_audio
from hybrid.spotting._keywords import keyword_pronunciations
from hybrid.spotting._spotter import Keywords
from hybrid.spotting._transcripts import pronounced
from hybrid.spotting._wake_word import DEFAULT_THRESHOLD, candidates, strength, wake_spotter

THRESHOLDS = sorted({0.2, 0.25, 0.3, 0.35, 0.4, 0.5, DEFAULT_THRESHOLD})
WORD = "Computer"
GERMAN = ("de/commonvoice-dev", "de/emodb-dev", "de/kerstin-dev", "de/digits-dev")
ENGLISH = ("en/librispeech-dev", "en/coffee-dev", "en/an4-dev")
COMMANDS = (
    "schalte das Licht in der Küche ein",
    "mach das Licht im Wohnzimmer aus",
    "wie spät ist es",
    "stelle einen Timer auf fünf Minuten",
    "öffne die Rollläden im Schlafzimmer",
)


def utterances_in(samples: np.ndarray, cache: ScoreCache) -> list[FrameScores]:
    """The scores of each stretch in which `listen` would look for the wake word."""
    endpointer = Endpointer()
    segments = [*endpointer.feed(samples), *endpointer.finish()]
    return [cache.of_samples(s.samples) for s in segments if not is_steady(s.samples)]


def strengths(utterances: list[FrameScores], keywords: list[Keywords]) -> np.ndarray:
    """Shape (utterances, keywords): the strongest occurrence of each."""
    found = np.zeros((len(utterances), len(keywords)))
    for row, spotter in zip(found, map(wake_spotter, utterances), strict=True):
        row[:] = [max(map(strength, candidates(spotter, k)), default=0) for k in keywords]
    return found


def keywords_of(words: list[str], cache: ScoreCache) -> list[Keywords]:
    return [Keywords(cache.model.topology, [keyword_pronunciations(w, "de")]) for w in words]


def false_wake_rows(cache: ScoreCache) -> Iterator[list[object]]:
    noises = sorted(shared("corpora").glob("noise*/*.opus"))
    sounds = {
        "German speech": (load(u) for name in GERMAN for u in corpus(name)),
        "English speech": (load(u) for name in ENGLISH for u in corpus(name)),
        "noise": map(read_audio, noises),
    }
    keywords = keywords_of([WORD], cache)
    for name, recordings in sounds.items():
        found, seconds = [], 0.0
        for samples in recordings:
            seconds += len(samples) / SAMPLE_RATE
            found += strengths(utterances_in(samples, cache), keywords)[:, 0].tolist()
        wakes = [sum(each >= threshold for each in found) for threshold in THRESHOLDS]
        yield [f'false wakes by "{WORD}" in {seconds / 60:.0f} minutes of {name}', *wakes]


def real_word_rows(cache: ScoreCache) -> Iterator[list[object]]:
    """Nobody says the wake word in our recordings, so each word of its length stands in for it."""
    rows = corpus(GERMAN[0]) + corpus(GERMAN[1])
    spoken = [dict(pronounced(row.text, "de")) for row in rows]
    strangers = len(corpus(GERMAN[0]))
    words = sorted(
        {w for own in spoken[:strangers] for w, v in own.items() if 7 <= len(v[0]) <= 12}
    )
    keywords = keywords_of(words, cache)

    def strongest(row_number: int, snr: float | None, wanted: list[Keywords]) -> np.ndarray:
        heard = utterances_in(load(rows[row_number], snr), cache)
        return strengths(heard, wanted).max(axis=0, initial=0)

    found = np.array([strongest(number, None, keywords) for number in range(len(rows))])
    said = np.array([[word in own for word in words] for own in spoken])
    # Another form of the word, or a compound with it, counts as neither.
    akin = np.array([[is_akin(word, list(own)) for word in words] for own in spoken])
    hours = (~akin).T @ [len(load(row)) / SAMPLE_RATE / 3600 for row in rows]
    rates = [f"{(found[~akin] >= t).sum() / hours.sum():.2f}" for t in THRESHOLDS]
    yield [f"false wakes in an hour of German speech, mean of {len(words)} words", *rates]
    for snr in (None, 12):
        hits = np.concatenate(
            [
                strongest(number, snr, [keywords[k] for k in np.flatnonzero(said[number])])
                for number in range(strangers)
            ]
        )
        name = f"missed of their {len(hits)} occurrences" + (f", noise at {snr} dB" if snr else "")
        yield [name, *(f"{(hits < threshold).mean():.1%}" for threshold in THRESHOLDS)]


def is_akin(word: str, said: list[str]) -> bool:
    return word[:-2] in "".join(said) or any(len(w) >= len(word) - 3 and w in word for w in said)


def calls(count: int, room: bool, snr: float | None) -> Iterator[tuple[np.ndarray, ...]]:
    """Synthetic commands with the wake word and without, at many speeds and pitches."""
    random = np.random.default_rng(0)
    rooms = [read_audio(path) for path in sorted(shared("corpora", "rooms-dev").glob("*.*"))]
    for number in range(count):
        voice = {"speed": random.uniform(0.8, 1.25), "pitch": random.uniform(0.7, 1.3)}
        command = COMMANDS[number % len(COMMANDS)]
        texts = f"{WORD}{',' * (number % 2)} {command}", command
        pair = [np.pad(pico(text, **voice), SAMPLE_RATE) for text in texts]
        if room:
            pair = [reverberated(each, rooms[number // 2 % len(rooms)]) for each in pair]
        yield tuple(each if snr is None else add_noise(each, snr, number) for each in pair)


def reverberated(samples: np.ndarray, response: np.ndarray) -> np.ndarray:
    from scipy.signal import fftconvolve

    wet = fftconvolve(samples, response)[: len(samples)]
    return (0.5 * wet / np.abs(wet).max()).astype(np.float32)


CONDITIONS = {"clean": (False, None), "noise at 12 dB": (False, 12), "in rooms": (True, None)}


def synthetic_rows(cache: ScoreCache, count: int) -> Iterator[list[object]]:
    keywords = keywords_of([WORD], cache)
    for name, condition in CONDITIONS.items():
        heard = (utterances_in(called, cache) for called, _ in calls(count, *condition))
        hits = np.array([strengths(each, keywords).max(initial=0) for each in heard])
        missed = (f"{(hits < threshold).mean():.0%}" for threshold in THRESHOLDS)
        yield [f'missed of {count} synthetic "{WORD}", {name}', *missed]


def command_rows(count: int) -> Iterator[list[object]]:
    """The whole way, with the default settings."""
    recognizer = Recognizer("de/home")
    meanings = [recognizer.parse(command).meaning for command in COMMANDS]
    for name, condition in CONDITIONS.items():
        right = np.zeros(2, int)
        for number, pair in enumerate(calls(count, *condition)):
            for place, (samples, wake) in enumerate(zip(pair, (WORD, None), strict=True)):
                results = recognizer.listen(samples, SAMPLE_RATE, wake=wake)
                understood = [r.meaning for r in results if r.status == "understood"]
                right[place] += understood == [meanings[number % len(meanings)]]
        yield [name, *(f"{each} of {count}" for each in right)]


def quiet_room(seconds: int) -> float:
    """The share of a core that both processes take, through real PortAudio and ALSA."""
    import psutil

    hiss = np.random.default_rng(0).normal(0, 30, (50 * seconds, 882)).astype("<i2")
    with tempfile.TemporaryDirectory() as folder:
        os.mkfifo(pipe := Path(folder, "pipe"))
        Path(folder, "alsa.conf").write_text(
            'pcm.default { type file slave.pcm { type null } file "/dev/null" '
            f'infile "{pipe}" format raw }}\n'
        )
        device = os.open(pipe, os.O_RDWR)
        setting = {"ALSA_CONFIG_PATH": f"{folder}/alsa.conf", "JACK_NO_START_SERVER": "1"}
        call = [sys.executable, "-m", "hybrid", "listen", "-g", "de/home", "--wake", WORD]
        streams = {"stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        with psutil.Popen(call, env=os.environ | setting, **streams) as listener:
            if not any(b"listening" in line for line in listener.stderr):
                sys.exit("hybrid listen cannot open the device")
            both = [listener, *listener.children()]
            before, began = sum(sum(each.cpu_times()[:2]) for each in both), time.monotonic()
            for number, block in enumerate(hiss):
                os.write(device, block.data)
                time.sleep(max(0, began + (number + 1) / 50 - time.monotonic()))
            used = sum(sum(each.cpu_times()[:2]) for each in both) - before
            listener.terminate()
    return used / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = ["false", "words", "synthetic", "commands", "quiet"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--count", type=int, default=40, help="synthetic calls in each condition")
    arguments = parser.parse_args()
    cache, count = ScoreCache("de"), arguments.count
    tables = {
        "false": false_wake_rows(cache),
        "words": real_word_rows(cache),
        "synthetic": synthetic_rows(cache, count),
    }
    if chosen := [rows for name, rows in tables.items() if name in arguments.only]:
        print_table(["Threshold", *THRESHOLDS], (row for rows in chosen for row in rows))
    if "commands" in arguments.only:
        print_table(["Commands", "Right behind the wake word", "Right alone"], command_rows(count))
    if "quiet" in arguments.only:
        print(f"A quiet room takes {quiet_room(30):.1%} of a core.")


if __name__ == "__main__":
    main()

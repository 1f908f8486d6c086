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
from hybrid.audio._endpointing import Endpointer, is_steady
from hybrid.audio._reading import SAMPLE_RATE, read_audio
from hybrid.spotting._alignment import align
from hybrid.spotting._keywords import keyword_pronunciations
from hybrid.spotting._spotter import Keywords
from hybrid.spotting._transcripts import pronounced
from hybrid.spotting._wake_word import DEFAULT_THRESHOLD, WakeSpotter, phone_rarities

THRESHOLDS = sorted({0.1, 0.12, 0.15, 0.2, 0.3, DEFAULT_THRESHOLD})
WORD = "Computer"
GERMAN = ("de/commonvoice-dev", "de/emodb-dev", "de/kerstin-dev", "de/digits-dev")
TRAINED_ON = ("de/kerstin-train", "de/questions-train", "de/words-train")
CONDITIONS = {"clean": (False, None), "noise at 12 dB": (False, 12), "in rooms": (True, None)}
ENGLISH = ("en/librispeech-dev", "en/coffee-dev", "en/an4-dev")
# The first set gives the words that stand in for the wake word. False wakes are counted in all.
STRANGERS = {"de": GERMAN[:2], "en": ENGLISH[:1]}
COMMANDS = (
    "schalte das Licht in der Küche ein",
    "mach das Licht im Wohnzimmer aus",
    "wie spät ist es",
    "stelle einen Timer auf fünf Minuten",
    "öffne die Rollläden im Schlafzimmer",
)


def utterances_in(samples: np.ndarray, cache: ScoreCache) -> list[WakeSpotter]:
    """A spotter for each stretch in which `listen` would look for the wake word."""
    endpointer = Endpointer()
    segments = [*endpointer.feed(samples), *endpointer.finish()]
    scores = [cache.of_samples(s.samples) for s in segments if not is_steady(s.samples)]
    return [WakeSpotter(each, phone_rarities(cache.model)) for each in scores]


def strengths(utterances: list[WakeSpotter], keywords: list[Keywords]) -> np.ndarray:
    """Shape (utterances, keywords): the strongest occurrence of each."""
    found = np.zeros((len(utterances), len(keywords)))
    for row, spotter in zip(found, utterances, strict=True):
        row[:] = [max(map(spotter.strength, spotter.candidates(k)), default=0) for k in keywords]
    return found


def keywords_of(words: list[str], cache: ScoreCache) -> list[Keywords]:
    model = cache.model
    return [Keywords(model.topology, [keyword_pronunciations(w, model.language)]) for w in words]


def false_wake_rows(cache: ScoreCache) -> Iterator[list[object]]:
    noises = sorted(shared("corpora").glob("noise*/*.opus"))
    sounds = {
        "German speech": (load(u) for name in GERMAN for u in corpus(name)),
        "German training speech": (
            load(u) for name in TRAINED_ON for u in corpus(name) if "computer" not in u.text.lower()
        ),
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


def stand_ins(language: str) -> list[str]:
    """Nobody says the wake word in our recordings, so each word of its length stands in for it."""
    rows = corpus(STRANGERS[language][0])
    spoken = (pair for row in rows for pair in pronounced(row.text, language))
    return sorted({word for word, variants in spoken if 7 <= len(variants[0]) <= 12})


def stand_in_wake_rows(cache: ScoreCache) -> Iterator[list[object]]:
    language = cache.model.language
    rows, words = [row for name in STRANGERS[language] for row in corpus(name)], stand_ins(language)
    keywords, found, seconds = keywords_of(words, cache), [], 0.0
    for row in rows:
        samples, said = load(row), [word for word, _ in pronounced(row.text, language)]
        # Another form of the word, or a compound with it, is no false wake.
        absent = [k for word, k in zip(words, keywords, strict=True) if not is_akin(word, said)]
        found.append(strengths(utterances_in(samples, cache), absent).ravel())
        seconds += len(absent) * len(samples) / SAMPLE_RATE
    rates = (3600 * (np.concatenate(found) >= least).sum() / seconds for least in THRESHOLDS)
    yield [f"false wakes an hour, mean of {len(words)} words", *(f"{r:.2f}" for r in rates)]


def stand_in_miss_rows(cache: ScoreCache) -> Iterator[list[object]]:
    """For a stand-in to open an utterance, what precedes it is cut away."""
    language = cache.model.language
    words, opening, within = set(stand_ins(language)), [], []
    for row in corpus(STRANGERS[language][0]):
        samples, scores = load(row), cache.of(row)
        said, variants = zip(*pronounced(row.text, language), strict=True)
        for word, (start, _) in zip(said, align(scores, variants).words, strict=True):
            if word in words:
                opening.append((word, samples[round(scores.seconds(start) * SAMPLE_RATE) :]))
                within += [(word, samples)] * (word != said[0])
    cases = [(f"opening an utterance, {name}", opening, c) for name, c in CONDITIONS.items()]
    for name, spoken, condition in (*cases, ("within a sentence, clean", within, (False, None))):
        hits = np.zeros(len(spoken))
        for number, (word, samples) in enumerate(spoken):
            heard = utterances_in(disturbed(samples, number, *condition), cache)
            hits[number] = strengths(heard, keywords_of([word], cache)).max(initial=0)
        yield [f"missed of {len(hits)} {name}", *(f"{(hits < t).mean():.1%}" for t in THRESHOLDS)]


def is_akin(word: str, said: list[str]) -> bool:
    return word[:-2] in "".join(said) or any(len(w) >= len(word) - 3 and w in word for w in said)


def calls(count: int, room: bool, snr: float | None) -> Iterator[tuple[np.ndarray, ...]]:
    """Synthetic commands with the wake word and without, at many speeds and pitches.

    The two of a pair end together, and lie in the same noise at the same level.
    """
    random = np.random.default_rng(0)
    for number in range(count):
        voice = {"speed": random.uniform(0.8, 1.25), "pitch": random.uniform(0.7, 1.3)}
        command = COMMANDS[number % len(COMMANDS)]
        texts = f"{WORD}{',' * (number % 2)} {command}", command
        called, plain = (0.5 * pico(text, **voice) for text in texts)
        plain = np.pad(plain, (len(called) - len(plain), 0))
        pair = [disturbed(each, number, room, None) for each in (called, plain)]
        noise = 0 if snr is None else add_noise(pair[0], snr, number) - pair[0]
        yield tuple(each + noise for each in pair)


def disturbed(samples: np.ndarray, number: int, room: bool, snr: float | None) -> np.ndarray:
    """Speech between two pauses. `number` chooses the room and the stretch of noise."""
    samples = np.pad(samples, SAMPLE_RATE)
    if room:
        rooms = sorted(shared("corpora", "rooms-dev").glob("*.*"))
        samples = reverberated(samples, read_audio(rooms[number // 2 % len(rooms)]))
    return samples if snr is None else add_noise(samples, snr, number)


def reverberated(samples: np.ndarray, response: np.ndarray) -> np.ndarray:
    from scipy.signal import fftconvolve

    wet = fftconvolve(samples, response)[: len(samples)]
    return (0.5 * wet / np.abs(wet).max()).astype(np.float32)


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
        right, wrong = np.zeros((2, 2), int)
        for number, pair in enumerate(calls(count, *condition)):
            for place, (samples, wake) in enumerate(zip(pair, (WORD, None), strict=True)):
                results = recognizer.listen(samples, SAMPLE_RATE, wake=wake)
                understood = [r.meaning for r in results if r.status == "understood"]
                meant = meanings[number % len(meanings)]
                right[place] += understood == [meant]
                wrong[place] += any(meaning != meant for meaning in understood)
        yield [name, *(f"{r} right, {w} wrong" for r, w in zip(right, wrong, strict=True))]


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
    parts = ["false", "stand-ins", "missed", "synthetic", "commands", "quiet"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--count", type=int, default=40, help="synthetic calls in each condition")
    parser.add_argument("--language", choices=STRANGERS, default="de", help="of the stand-ins")
    arguments = parser.parse_args()
    cache, count = ScoreCache("de"), arguments.count
    tables = {
        "false": false_wake_rows(cache),
        "stand-ins": stand_in_wake_rows(ScoreCache(arguments.language)),
        "missed": stand_in_miss_rows(ScoreCache(arguments.language)),
        "synthetic": synthetic_rows(cache, count),
    }
    if chosen := [rows for name, rows in tables.items() if name in arguments.only]:
        print_table(["Threshold", *THRESHOLDS], (row for rows in chosen for row in rows))
    if "commands" in arguments.only:
        print_table([f"{count} commands", "Behind the wake word", "Alone"], command_rows(count))
    if "quiet" in arguments.only:
        print(f"A quiet room takes {quiet_room(30):.1%} of a core.")


if __name__ == "__main__":
    main()

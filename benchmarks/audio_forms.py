"""Whether real recordings give the same words when they are saved as people have them."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import soundfile
import soxr
from _common import corpus, load, print_table, shared

from hybrid import Recognizer
from hybrid._error_counts import ErrorCounts, count_errors
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.batch._job import single_threaded
from hybrid.language.text._words import spoken_words

SET = "de/kerstin-dev"


def resampled(rate, subtype):
    return lambda samples: (soxr.resample(samples, SAMPLE_RATE, rate), rate, subtype)


def changed(change, subtype="PCM_16"):
    return lambda samples: (change(samples), SAMPLE_RATE, subtype)


# Each takes samples that peak at 0.9, and gives the arguments of `soundfile.write`.
FORMS = {
    "clean": changed(np.copy),
    "96 kHz, 24 bit": resampled(96_000, "PCM_24"),
    "stereo, one channel inverted": changed(lambda samples: np.outer(samples, [1, -1])),
    "DC offset": changed(lambda samples: samples / 2 + 0.4),
    "padded with digital silence": changed(lambda samples: np.pad(samples, 2 * SAMPLE_RATE)),
    "40 dB quieter": changed(lambda samples: samples / 100),
    "8 bit": changed(np.copy, "PCM_U8"),
    "clipped, 12 dB too loud": changed(lambda samples: np.clip(samples / 0.9 * 4, -1, 1)),
    "clipped, 20 dB too loud": changed(lambda samples: np.clip(samples / 0.9 * 10, -1, 1)),
    "telephone: 8 kHz, µ-law": resampled(8000, "ULAW"),
}


def rows(utterances, file):
    recognizer = Recognizer(vocabulary=shared("corpora", SET, "vocabulary.txt"))
    said = [spoken_words(utterance.text, "de") for utterance in utterances]
    recordings = [0.9 * samples / np.abs(samples).max() for samples in map(load, utterances)]
    clean = None
    for name, form in FORMS.items():
        heard = []
        for samples in recordings:
            soundfile.write(file, *form(samples))
            heard.append(spoken_words(recognizer.understand(file).text, "de"))
        clean = clean or heard
        counts = (sum(map(count_errors, words, heard), ErrorCounts()) for words in (clean, said))
        yield name, *(f"{each.error_rate:.1%}" for each in counts)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=int, help="recordings")
    utterances = corpus(SET, parser.parse_args().limit)
    with tempfile.TemporaryDirectory() as folder, single_threaded():
        header = ("Recording", "Words unlike the clean file's", "Word errors")
        print_table(header, list(rows(utterances, Path(folder, "a.wav"))))


if __name__ == "__main__":
    main()

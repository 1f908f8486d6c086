"""Phone errors, digits and scoring speed of the German and English models, speaker by speaker."""

import argparse
from collections import defaultdict
from statistics import fmean

import soxr
from _common import corpus, load, print_table, scoring_factor
from _phones import phone_trials
from _voices import VOICES, voice

from hybrid import Recognizer
from hybrid.acoustic._model import load_model
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.batch._job import single_threaded
from hybrid.evaluation._phone_measures import measure_phones


def phone_rows(model: str, name: str, limit: int | None):
    trials = phone_trials(model, corpus(name, limit))
    groups = defaultdict(list, {"all": trials})
    for trial in trials:
        if name == "de/emodb-dev":
            groups[trial.utterance.speaker].append(trial)
        elif name != "de/kerstin-dev":
            groups[voice(load(trial.utterance))].append(trial)
    for group, own in sorted(
        groups.items(), key=lambda entry: (entry[0] not in ("all", *VOICES), entry[0])
    ):
        rates = measure_phones(own)["phones"]
        yield (
            model,
            name,
            group,
            len(own),
            *(f"{rates[key]:.1%}" for key in ("error_rate", "canonical_error_rate")),
        )


def digit_rows(model: str, limit: int | None):
    recognizer = Recognizer("de/digits", model=model, threshold=0)
    utterances = corpus("de/digits-dev", limit)
    conditions = {
        "clean": lambda u: (load(u), SAMPLE_RATE),
        "kitchen noise at 10 dB": lambda u: (load(u, 10), SAMPLE_RATE),
        "resampled to 8 kHz": lambda u: (soxr.resample(load(u), SAMPLE_RATE, 8000), 8000),
    }
    for condition, audio in conditions.items():
        right = defaultdict(list)
        for utterance in utterances:
            result = recognizer.understand(*audio(utterance))
            correct = result.text.replace("zwo", "zwei") == utterance.text
            right[utterance.speaker].append(correct)
        every = [verdict for own in right.values() for verdict in own]
        speakers = ", ".join(f"{name} {fmean(own):.1%}" for name, own in right.items())
        yield condition, f"{fmean(every):.1%}", speakers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--de", default="de", help="the German model")
    parser.add_argument("--en", default="en", help="the English model")
    parser.add_argument("--limit", type=int, help="recordings from each set")
    given = parser.parse_args()
    tests = [(given.de, f"de/{name}-dev") for name in ("kerstin", "commonvoice", "emodb")]
    tests += [("de-paper", "de/kerstin-dev"), (given.en, "en/librispeech-dev")]
    print_table(
        ("Model", "Set", "Speakers", "Recordings", "Phone errors", "Against canonical forms"),
        [row for model, name in tests for row in phone_rows(model, name, given.limit)],
    )
    print_table(
        ("de/digits-dev", "Words right", "By speaker"),
        list(digit_rows(given.de, given.limit)),
    )
    factor = scoring_factor(load_model(given.de), corpus("de/commonvoice-dev", 30))
    print(f"Scoring: {1 / factor:.0f} times real time")


if __name__ == "__main__":
    with single_threaded():
        main()

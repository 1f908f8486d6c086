"""False accepts, false refusals and calibration of the confidence, and refitting it."""

import argparse
import json
import shelve
import sys
import zlib
from collections import defaultdict
from collections.abc import MutableMapping
from contextlib import nullcontext
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from _common import print_table
from _trials import Trial, Trials, grammar
from scipy.optimize import minimize
from scipy.special import expit

from hybrid._files import atomic_write
from hybrid.confidence._acoustic_fit import FitMeter, Measures
from hybrid.confidence._judge import CALIBRATION_FILE, DEFAULT_THRESHOLD, Judge, probability
from hybrid.pipeline._registry import DEFAULT_DECODER, build_decoder

GRAMMARS = ("de/digits", "de/home", "en/coffee")
THRESHOLDS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
BINS = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97, 1)
FOLDS = 2
RIDGE = 0.02


class Outcome(NamedTuple):
    trial: Trial
    text: str
    right: bool
    measures: Measures | None


def decode(trials: Trials, only: list[str], decoder: str, kept: MutableMapping) -> list[Outcome]:
    decoders, outcomes = {}, []
    for trial in trials:
        if only and trial.grammar not in only:
            continue
        rules, scores = grammar(trial.grammar), trial.scores()
        key = f"{decoder} {trial.grammar} {zlib.crc32(scores.likelihoods)} {trial.name}"
        if key not in kept:
            if trial.grammar not in decoders:
                print(f"decoding with {trial.grammar}", file=sys.stderr)
                decoders[trial.grammar] = build_decoder(decoder, rules, scores.topology)
            kept[key] = replace(
                decoders[trial.grammar].decode(scores, runners_up=Judge.runners_up),
                find_islands=tuple,
            )
        decoding = kept[key]
        evidence = Judge(rules).evidence(FitMeter(scores, rules.pronounce), decoding)
        right = bool(evidence) and trial.meaning is not None
        right = right and decoding.best.meaning == trial.meaning
        text = " ".join(word.word for word in decoding.words)
        outcomes.append(Outcome(trial, text, right, evidence and evidence.measures))
    return outcomes


def predicted(weights: np.ndarray, measures: np.ndarray) -> np.ndarray:
    """`probability` for rows of measures."""
    rival = measures[:, Measures._fields.index("rival_margin")]
    return expit(weights[0] + measures @ weights[1:]) * expit(rival)


def fitted(measures: np.ndarray, right: np.ndarray) -> np.ndarray:
    def loss(weights: np.ndarray) -> float:
        sure = predicted(weights, measures)
        return RIDGE * weights @ weights - np.log(np.where(right, sure, 1 - sure) + 1e-12).sum()

    return minimize(loss, np.zeros(measures.shape[1] + 1)).x


def refit(outcomes: list[Outcome]) -> np.ndarray:
    """Stores new weights. Gives each trial's confidence by weights that were fitted without it."""
    measured = np.array([outcome.measures is not None for outcome in outcomes])
    usable = [outcome for outcome in outcomes if outcome.measures]
    measures = np.array([outcome.measures for outcome in usable])
    right = np.array([outcome.right for outcome in usable])
    fits = np.array([not outcome.trial.test_only for outcome in usable])
    weights = fitted(measures[fits], right[fits]).round(3)
    named = dict(zip(("bias", *Measures._fields), weights, strict=True))
    with atomic_write(CALIBRATION_FILE) as file:
        file.write(json.dumps(named, indent=2).encode() + b"\n")
    sure = predicted(weights, measures)
    folds = np.array([zlib.crc32(outcome.trial.name.encode()) % FOLDS for outcome in usable])
    for fold in range(FOLDS):
        aside, others = fits & (folds == fold), fits & (folds != fold)
        sure[aside] = predicted(fitted(measures[others], right[others]), measures[aside])
    confidences = np.zeros(len(outcomes))
    confidences[measured] = sure
    return confidences


def share(flags: np.ndarray) -> str:
    return f"{flags.mean():.1%}" if len(flags) else ""


def report(outcomes: list[Outcome], confidences: np.ndarray, threshold: float) -> None:
    right, accepted = np.array([outcome.right for outcome in outcomes]), confidences >= threshold
    sets, kinds = defaultdict(list), defaultdict(list)
    for number, (trial, *_) in enumerate(outcomes):
        sets[trial.grammar, trial.kind, trial.source].append(number)
        kinds[trial.grammar, trial.kind].append(number)
    header = ["Trials", "Right before rejection", "Refused", "Accepted and wrong"]
    for groups, names in ((sets, ["Grammar", "Speech", "Set"]), (kinds, ["Grammar", "Speech"])):
        rows = [
            [*key, len(at), *map(share, (right[at], ~accepted[at], (accepted & ~right)[at]))]
            for key, at in groups.items()
        ]
        print_table([*names, *header], rows)
        print()

    def errors(name: str, level: float) -> str:
        inside, outside = (confidences[kinds[name, k]] for k in ("in grammar", "out of grammar"))
        return f"{share(outside >= level)} / {share(inside < level)}"

    print("Out of grammar accepted / in grammar refused")
    rows = [[level, *(errors(name, level) for name in GRAMMARS)] for level in THRESHOLDS]
    print_table(["Threshold", *GRAMMARS], rows)
    print()
    bins = np.digitize(confidences, BINS[1:-1])
    rows = [
        [f"{BINS[b]} to {BINS[b + 1]}", at.sum(), f"{confidences[at].mean():.1%}", share(right[at])]
        for b in range(len(BINS) - 1)
        if (at := bins == b).any()
    ]
    print_table(["Confidence", "Trials", "Mean confidence", "Right"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammars", nargs="*", help="only the trials of these grammars")
    parser.add_argument("--refit", action="store_true", help=f"rewrite {CALIBRATION_FILE.name}")
    parser.add_argument("--share", type=float, default=1.0, help="of each set to use")
    parser.add_argument("--keep", metavar="FILE", help="stores decodings, and reuses those it has")
    parser.add_argument("--german", default="de", metavar="MODEL")
    parser.add_argument("--english", default="en", metavar="MODEL")
    parser.add_argument("--decoder", default=DEFAULT_DECODER)
    parser.add_argument("--threshold", type=float, default=DEFAULT_THRESHOLD)
    parser.add_argument("--errors", action="store_true", help="print each wrong verdict")
    options = parser.parse_args()
    trials = Trials(options.german, options.english, options.share)
    with shelve.open(options.keep) if options.keep else nullcontext({}) as kept:
        outcomes = decode(trials, options.grammars, options.decoder, kept)
    if options.refit:
        confidences = refit(outcomes)
    else:
        confidences = np.array([probability(o.measures) if o.measures else 0 for o in outcomes])
    for (trial, text, right, measures), sure in zip(outcomes, confidences, strict=True):
        wanted, accepted = trial.meaning is not None, sure >= options.threshold
        if options.errors and (not (accepted and right) if wanted else accepted):
            shown = " ".join(f"{value:.2f}" for value in measures or ())
            print(f"{trial.grammar}: {trial.name[-60:]} -> {text} ({right}, {sure:.2f}; {shown})")
    report(outcomes, confidences, options.threshold)


if __name__ == "__main__":
    main()

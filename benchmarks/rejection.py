"""False accepts, false refusals and calibration of the confidences, and refitting them."""

import argparse
import json
import random
import shelve
import sys
from collections import defaultdict
from collections.abc import Iterator, MutableMapping, Sequence
from contextlib import nullcontext
from difflib import SequenceMatcher
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from _common import corpus, print_table
from _fitting import Example, cross_validated, fitted, predicted
from _trials import (
    IN_GRAMMAR,
    KERSTIN,
    NO_SPEECH,
    OPEN_GRAMMAR,
    OUT_OF_GRAMMAR,
    RHYME,
    SENTENCE_SETS,
    Trial,
    Trials,
    grammar,
)

from hybrid._files import atomic_write
from hybrid.acoustic._model import model_path
from hybrid.confidence._acoustic_fit import FitMeter
from hybrid.confidence._calibration import (
    DEFAULT_FILE,
    VERSION,
    Calibration,
    calibration_file,
    fingerprint,
    load_calibration,
)
from hybrid.confidence._judge import DEFAULT_THRESHOLD, Judge
from hybrid.confidence._keyword_confidence import KeywordMeasures
from hybrid.language.lexicon._lexicon import pronouncer
from hybrid.pipeline._registry import DEFAULT_DECODER, build_decoder
from hybrid.spotting._spotter import Keywords, Spotter

# The bundled models, and the share of the trials that each gets. With less than all, none is SLOW.
MODELS = {"de": 1.0, "en": 1.0, "ja": 1.0, "de-paper": 0.3}
SLOW = ("de/home", OPEN_GRAMMAR)
THRESHOLDS = (0.1, 0.2, 0.4, 0.6, 0.8, 0.9)
BINS = (0, 0.1, 0.3, 0.5, 0.8, 0.95, 1)
# The trials have several near misses for each true sentence, and few other sounds. In use, commands
# and unrelated speech are common, and people seldom say a rhyme of a command.
KIND_WEIGHTS = {RHYME: 0.2, OUT_OF_GRAMMAR: 5.0, NO_SPEECH: 5.0}
WHOLE_SENTENCE_WEIGHTS = {IN_GRAMMAR: 2.5, RHYME: 0.1}
FEWEST_EXAMPLES = 100
SPOTTED_RECORDINGS, ABSENT_KEYWORDS, SHORTEST_KEYWORD = 30, 100, 4

Parts = dict[str, list[Example]]


class Outcome(NamedTuple):
    """`sentence` is None if the search found none."""

    trial: Trial
    text: str
    sentence: Example | None
    words: list[Example]
    ceiling: float = 1.0

    @property
    def parts(self) -> tuple[str, str]:
        is_open = self.trial.grammar.startswith(OPEN_GRAMMAR)
        return ("sentences", "sentence_words") if is_open else ("commands", "command_words")


def outcomes_of(
    model: str, trials: Trials, options: argparse.Namespace, kept: MutableMapping
) -> Iterator[Outcome]:
    @cache
    def parts_for(name: str) -> tuple:
        print(f"{model}: decoding with {name}", file=sys.stderr, flush=True)
        topology = trials.cache.model.topology
        return build_decoder(options.decoder, grammar(name), topology), Judge(grammar(name))

    stamp = f"{fingerprint(model_path(model))} {options.decoder}"
    for trial in trials:
        if options.grammar and not any(name in trial.grammar for name in options.grammar):
            continue
        if MODELS.get(model, 1) < 1 and (trial.test_only or trial.grammar.startswith(SLOW)):
            continue
        key = f"{stamp} {trial.grammar} {trial.kind} {trial.source} {trial.name}"
        if key not in kept or trial.grammar in options.again:
            kept[key] = tuple(outcome_of(trial, *parts_for(trial.grammar)))[1:]
        yield Outcome(trial, *kept[key])


def outcome_of(trial: Trial, decoder, judge: Judge) -> Outcome:
    scores = trial.scores()
    decode = partial(decoder.decode, runners_up=judge.runners_up)
    decoding, evidence = judge.examine(FitMeter(scores), decode(scores), decode)
    heard = tuple(word.word for word in decoding.words)
    if evidence is None:
        return Outcome(trial, " ".join(heard), None, [])
    meaning = heard if trial.grammar.startswith(OPEN_GRAMMAR) else decoding.best.meaning
    right = trial.meaning is not None and meaning == trial.meaning
    counts = float(not trial.test_only and trial.source != KERSTIN)
    recording = trial.name.split()[0]
    blocks = SequenceMatcher(None, heard, trial.said, autojunk=False).get_matching_blocks()
    said = {start + step for start, _, length in blocks for step in range(length)}
    words = [
        Example(measures, place in said, counts, recording)
        for place, measures in enumerate(evidence.words if trial.said else ())
    ]
    return Outcome(
        trial,
        " ".join(heard),
        Example(evidence.measures, right, counts * weight_of(trial), recording),
        words,
        judge.ceiling(decoding.best, evidence),
    )


def weight_of(trial: Trial) -> float:
    is_whole = "list of sentences" in trial.grammar or trial.grammar == "en/coffee"
    return (KIND_WEIGHTS | (WHOLE_SENTENCE_WEIGHTS if is_whole else {})).get(trial.kind, 1.0)


def keyword_examples(trials: Trials) -> Iterator[Example]:
    """Each recording is searched for its own words and for a hundred of the others'."""
    language, topology = trials.cache.model.language, trials.cache.model.topology
    pronounce, chance = pronouncer(language).pronounce, random.Random(0)
    model_of = cache(lambda word: Keywords(topology, [pronounce(word)]))
    for source in SENTENCE_SETS[language]:
        spoken = {word for utterance in corpus(source) for word in trials.words(utterance)}
        pool = sorted(
            w for w in spoken if pronounce(w) and len(pronounce(w)[0]) >= SHORTEST_KEYWORD
        )
        for utterance in corpus(source, SPOTTED_RECORDINGS * (3 if language == "ja" else 1)):
            spotter, said = Spotter(trials.cache.of(utterance)), trials.words(utterance)
            spans = list(zip(said, trials.spans(utterance), strict=True))
            absent = chance.sample(pool, min(ABSENT_KEYWORDS, len(pool)))
            for word in sorted({*absent, *set(said).intersection(pool)}):
                for match in spotter.occurrences(model_of(word)):
                    middle = (match.start + match.end) / 2
                    right = any(w == word and start <= middle <= end for w, (start, end) in spans)
                    yield Example(KeywordMeasures.of(match), right, 1.0, utterance.id)


def examples_by_part(outcomes: Sequence[Outcome], keywords: list[Example]) -> Parts:
    parts: Parts = defaultdict(list, keywords=keywords)
    for outcome in outcomes:
        sentences, words = outcome.parts
        parts[sentences] += [outcome.sentence] if outcome.sentence else []
        parts[words] += outcome.words
    return {name: parts[name] for name in Calibration._fields if parts[name]}


def can_be_fitted(examples: list[Example]) -> bool:
    return sum(example.weight > 0 for example in examples) >= FEWEST_EXAMPLES


def store(path: Path, parts: Parts, **more: str) -> None:
    weights = {
        name: fitted(examples) for name, examples in parts.items() if can_be_fitted(examples)
    }
    with atomic_write(path) as file:
        file.write(json.dumps({"version": VERSION, **more, **weights}, indent=2).encode() + b"\n")


def share(flags: np.ndarray) -> str:
    return f"{flags.mean():.1%}" if len(flags) else ""


def report_verdicts(outcomes: list[Outcome], sure: np.ndarray, threshold: float) -> None:
    right = np.array([bool(outcome.sentence and outcome.sentence.right) for outcome in outcomes])
    groups, accepted = defaultdict(list), sure >= threshold
    for number, (trial, *_) in enumerate(outcomes):
        groups[trial.grammar, trial.kind, trial.source].append(number)
        groups[trial.grammar, trial.kind, "all"].append(number)
    header = ["Grammar", "Speech", "Set", "Trials", "Right before rejection", "Refused"]
    rows = [
        [*key, len(at), *map(share, (right[at], ~accepted[at], (accepted & ~right)[at]))]
        for key, at in sorted(groups.items())
        if key[2] == "all" or len(at) < len(groups[(*key[:2], "all")])
    ]
    print_table([*header, "Accepted and wrong"], rows)
    print("\nNot understood, of what should be; accepted, of what should not")
    wanted, rows = np.array([outcome.trial.meaning is not None for outcome in outcomes]), []
    for (name, kind, source), at in sorted(groups.items()):
        passed = [(sure >= level) & (right | ~wanted) for level in THRESHOLDS]
        rows += [[name, kind, *(share((p ^ wanted)[at]) for p in passed)]] * (source == "all")
    print_table(["Grammar", "Speech", *THRESHOLDS], rows)


def report_calibration(parts: Parts, confidences: dict[str, np.ndarray]) -> None:
    print("\nMean confidence: share that is right (number), weighted as in the fit")
    rows = []
    for name, examples in parts.items():
        sure, right = confidences[name], np.array([example.right for example in examples])
        weights = np.array([example.weight for example in examples])
        bins = np.digitize(sure, BINS[1:-1])
        cells = [
            calibration_cell(sure, right, weights * (bins == number))
            for number in range(len(BINS) - 1)
        ]
        rows.append([name, *cells, calibration_cell(sure, right, sure >= 0.8)])
    print_table(["Of", *(f"from {low}" for low in BINS[:-1]), "0.8 or more, unweighted"], rows)


def calibration_cell(sure: np.ndarray, right: np.ndarray, weights: np.ndarray) -> str:
    if not weights.any():
        return ""
    mean, share_right = (np.average(each, weights=weights) for each in (sure, right))
    return f"{mean:.2f}: {share_right:.0%} ({np.count_nonzero(weights)})"


def measure(model: str, options: argparse.Namespace, kept: MutableMapping) -> Parts:
    trials, path = Trials(model, options.share * MODELS.get(model, 1)), model_path(model)
    outcomes = list(outcomes_of(model, trials, options, kept))
    if (key := f"{fingerprint(path)} keywords") not in kept:
        kept[key] = list(keyword_examples(trials))
    parts = examples_by_part(outcomes, kept[key])
    if options.refit:
        store(calibration_file(path), parts, model=fingerprint(path))
    weights = load_calibration(None if options.default else path)._asdict()
    confidences = {
        name: cross_validated(examples)
        if options.refit and can_be_fitted(examples)
        else predicted(weights[name], examples)
        for name, examples in parts.items()
    }
    in_order = {name: iter(values) for name, values in confidences.items()}
    sure = np.array([next(in_order[o.parts[0]]) if o.sentence else 0.0 for o in outcomes])
    sure = np.minimum(sure, [outcome.ceiling for outcome in outcomes])
    print(f"\n## {model}\n")
    for (trial, text, found, *_), value in zip(outcomes, sure, strict=True):
        right, accepted = bool(found and found.right), value >= options.threshold
        if options.errors and (accepted != right or (trial.meaning is not None and not right)):
            shown = " ".join(f"{each:.1f}" for each in (found.measures if found else ()))
            print(f"{trial.grammar}, {trial.kind}: {trial.name[-70:]} -> {text}", end=" ")
            print(f"({right}, {value:.2f}; {shown})")
    report_verdicts(outcomes, sure, options.threshold)
    report_calibration(parts, confidences)
    return parts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("models", nargs="*", help="names or files; by default all that are bundled")
    add("--refit", action="store_true", help="write the calibration beside each model")
    add("--default", action="store_true", help="judge by the calibration for unknown models")
    add("--grammar", action="append", help="only the trials whose grammar has this in its name")
    add("--share", type=float, default=1.0, help="of each set to use")
    add("--keep", metavar="FILE", help="stores the measures, and reuses those that it has")
    add("--again", action="append", default=[], metavar="GRAMMAR", help="reuse none of these")
    add("--decoder", default=DEFAULT_DECODER)
    add("--threshold", type=float, default=DEFAULT_THRESHOLD)
    add("--errors", action="store_true", help="print each wrong verdict")
    options = parser.parse_args()
    pooled: Parts = defaultdict(list)
    with shelve.open(options.keep) if options.keep else nullcontext({}) as kept:
        for model in options.models or MODELS:
            for name, examples in measure(model, options, kept).items():
                pooled[name] += examples
    if options.refit and not options.models and not options.grammar:
        store(DEFAULT_FILE, pooled)


if __name__ == "__main__":
    main()

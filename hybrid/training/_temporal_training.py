"""Estimating temporal word models, and α on other speakers (Fissore et al., sections 3 and 4)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hybrid._error_counts import count_errors
from hybrid._errors import HybridError
from hybrid.acoustic._model import AcousticModel
from hybrid.acoustic._temporal import TemporalModels, cepstral_time_matrix
from hybrid.audio._features import mfcc
from hybrid.audio._reading import Samples
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._loading import grammar_from_text
from hybrid.pipeline._registry import DEFAULT_DECODER, build_decoder
from hybrid.search._decoding import Decoding
from hybrid.search._rescoring import MOST_CANDIDATES, score_changes
from hybrid.spotting._alignment import align
from hybrid.training._progress import report, track
from hybrid.training._recipe import TemporalSettings
from hybrid.training.corpora._store import Clip, Store

ALPHAS = np.linspace(0, 1, 11).round(1)

_MOST_TUNING_CLIPS = 500
# Examples' worth of all words' pooled variance in each word's.
_VARIANCE_PRIOR = 20.0


def keep_aside(
    stores: Sequence[Store], settings: TemporalSettings, language: str
) -> tuple[list[Store], list[Store]]:
    """The stores without, and with only, the speakers on whom α is tuned."""
    own = [store for store in stores if store.source.language == language]
    clips = Counter(clip.speaker for store in own for clip in store.clips)
    speakers = set(settings.held_out or _some_speakers(clips))
    if unknown := speakers - clips.keys():
        raise HybridError(f"[temporal]: held_out names {min(unknown)!r}, who is not in the data")
    if not speakers or speakers == clips.keys():
        raise HybridError(
            "[temporal]: tuning alpha needs some named speakers to keep aside and others to "
            "train on: name the speakers in the corpus, or set alpha"
        )
    rest = [_only(s, clips.keys() - speakers) if s in own else s for s in stores]
    aside = [_only(store, speakers) for store in own]
    return [store for store in rest if store.clips], [store for store in aside if store.clips]


def with_temporal_models(
    model: AcousticModel,
    settings: TemporalSettings,
    training: Sequence[Store],
    aside: Sequence[Store],
) -> AcousticModel:
    own = [store for store in training if store.source.language == model.language]
    temporal = _estimate(_matrices(model, settings, own), settings)
    if settings.alpha is None:
        errors = _errors_by_alpha(model, temporal, aside)
        table = ", ".join(
            f"{alpha:g}: {count}" for alpha, count in zip(ALPHAS, errors, strict=True)
        )
        report(f"Word errors of the speakers kept aside, by alpha: {table}")
        temporal = replace(temporal, alpha=best_alpha(errors))
    report(f"{len(temporal.words)} temporal word models, alpha {temporal.alpha:g}")
    return replace(model, extras={**model.extras, **temporal.extras()})


def best_alpha(errors: NDArray[np.integer]) -> float:
    """The middle one of the values within a standard error of the fewest errors.

    The very minimum of a few speakers' errors is mostly chance.
    """
    fewest = np.flatnonzero(errors <= errors.min() + np.sqrt(errors.min()))
    return float(ALPHAS[fewest[len(fewest) // 2]])


def _some_speakers(clips: Counter[str]) -> Iterator[str]:
    """A third of the speakers, or fewer if they have clips enough."""
    named = sorted(clips.keys() - {"unknown"}, reverse=True)
    taken = 0
    for speaker in named[: (len(clips) + 1) // 3]:
        if taken < _MOST_TUNING_CLIPS:
            taken += clips[speaker]
            yield speaker


def _only(store: Store, speakers: set[str]) -> Store:
    return store.subset(n for n, clip in enumerate(store.clips) if clip.speaker in speakers)


def _clips(stores: Sequence[Store]) -> list[tuple[Store, Clip]]:
    return [(store, clip) for store in stores for clip in store.clips]


def _matrices(
    model: AcousticModel, settings: TemporalSettings, stores: Sequence[Store]
) -> dict[str, list[NDArray[np.float64]]]:
    """The cepstral-time matrices of each frequent word, between the ends that alignment finds."""
    clips = _clips(stores)
    counts = Counter(word for _, clip in clips for word in clip.words.split())
    frequent = {word for word, count in counts.items() if count >= settings.least_examples}
    clips = [(store, clip) for store, clip in clips if frequent.intersection(clip.words.split())]
    matrices, step = defaultdict(list), model.scorer.subsampling
    for store, clip in track(clips, "Finding the words' ends", len(clips)):
        samples = store.samples(clip)
        alignment = align(model.score(samples), store.transcript(clip))
        cepstra = mfcc(samples)
        spans = alignment.words if alignment else []
        for word, (start, end) in zip(clip.words.split(), spans, strict=False):
            if word in frequent:
                part = cepstra[start * step : end * step]
                matrix = cepstral_time_matrix(part, settings.orders, settings.coefficients)
                matrices[word].append(matrix)
    return matrices


def _estimate(
    matrices: dict[str, list[NDArray[np.float64]]], settings: TemporalSettings
) -> TemporalModels:
    if not matrices:
        raise HybridError(f"[temporal]: no word is spoken {settings.least_examples} times or more")
    words = tuple(sorted(matrices))
    examples = [np.array(matrices[word]) for word in words]
    everything = np.concatenate(examples)
    scatters = [len(each) * each.var(axis=0) for each in examples]
    pooled = sum(scatters) / len(everything)
    variances = [
        (scatter + _VARIANCE_PRIOR * pooled) / (len(each) + _VARIANCE_PRIOR)
        for scatter, each in zip(scatters, examples, strict=True)
    ]
    return TemporalModels(
        words,
        np.array([each.mean(axis=0) for each in (*examples, everything)], np.float32),
        np.array([*variances, everything.var(axis=0)], np.float32) + np.float32(1e-6),
        1.0 if settings.alpha is None else settings.alpha,
    )


def _errors_by_alpha(
    model: AcousticModel,
    temporal: TemporalModels,
    aside: Sequence[Store],
) -> NDArray[np.int64]:
    grammar = _word_loop(model.language, aside)
    decoder = build_decoder(DEFAULT_DECODER, grammar, model.topology)
    clips = _clips(aside)
    clips = clips[:: -(-len(clips) // _MOST_TUNING_CLIPS)]
    errors = np.zeros(len(ALPHAS), np.int64)
    for store, clip in track(clips, "Tuning alpha", len(clips)):
        samples = store.samples(clip)
        decoding = decoder.decode(model.score(samples), nbest=MOST_CANDIDATES)
        chosen = choices_by_alpha(temporal, samples, decoding, model.scorer.subsampling)
        errors += [count_errors(clip.words.split(), words).errors for words in chosen]
    return errors


def choices_by_alpha(
    temporal: TemporalModels, samples: Samples, decoding: Decoding, subsampling: int
) -> list[list[str]]:
    """The words that win under each of ALPHAS."""
    found = decoding.hypotheses
    if not found:
        return [[word.word for word in decoding.words]] * len(ALPHAS)
    changes = score_changes(temporal, mfcc(samples), found, subsampling)
    totals = np.outer(1 - ALPHAS, changes) + [hypothesis.score for hypothesis in found]
    return [[word.word for word in found[best].words] for best in totals.argmax(axis=1)]


def _word_loop(language: str, stores: Sequence[Store]) -> Grammar:
    """Any of the words that are said in the stores after any other."""
    words = sorted({word for _, clip in _clips(stores) for word in clip.words.split()})
    quoted = (word.replace("'", "''") for word in words)
    rules = "".join(f"word --> ['{word}'].\n" for word in quoted)
    return grammar_from_text(f":- language({language}).\n:- start(all).\nall --> word+.\n{rules}")

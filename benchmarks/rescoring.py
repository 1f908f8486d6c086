"""Word errors on de/digits-dev as a function of α, with temporal rescoring (Fissore et al.)."""

import argparse
from dataclasses import replace

import numpy as np
from _common import CpuTimer, corpus, load, print_table
from _recipes import recipe, trained_from

from hybrid._error_counts import count_errors
from hybrid.acoustic._model import AcousticModel, load_model
from hybrid.acoustic._temporal import TemporalModels
from hybrid.language.grammar._loading import load_grammar
from hybrid.pipeline._registry import DECODERS, DEFAULT_DECODER, build_decoder
from hybrid.search._rescoring import MOST_CANDIDATES
from hybrid.training._temporal_training import ALPHAS, choices_by_alpha


def model_with_temporal(name: str) -> AcousticModel:
    """The recipe's Gaussian model, or a bundled network with temporal models from its digits."""
    chosen = recipe("digits")
    if name != "gaussian":
        temporal = replace(chosen.temporal, model=name)
        chosen = replace(chosen, sources=chosen.sources[:1], gaussian=None, temporal=temporal)
    return load_model(trained_from(chosen, f"digits-{name}"))


def measure(model: AcousticModel, decoder_name: str, snr: float | None) -> list[object]:
    temporal = TemporalModels.from_extras(model.extras)
    decoder = build_decoder(decoder_name, load_grammar("de/digits"), model.topology)
    errors, least, timer = np.zeros(len(ALPHAS), int), 0, CpuTimer()
    utterances = corpus("de/digits-dev")
    for utterance in utterances:
        samples, said = load(utterance, snr), utterance.text.split()
        decoding = decoder.decode(model.score(samples), nbest=MOST_CANDIDATES)
        with timer:
            choices = choices_by_alpha(temporal, samples, decoding, model.scorer.subsampling)
        candidates = [[word.word for word in h.words] for h in decoding.hypotheses] or choices[:1]
        errors += [wrong(said, words) for words in choices]
        least += min(wrong(said, words) for words in candidates)
    cells = [f"**{n}**" if a == temporal.alpha else n for a, n in zip(ALPHAS, errors, strict=True)]
    return [*cells, least, f"{1000 * timer.seconds / len(utterances):.1f}"]


def wrong(said: list[str], heard: list[str]) -> int:
    return count_errors(said, ["zwei" if word == "zwo" else word for word in heard]).errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=["gaussian", "de"])
    parser.add_argument("--decoder", choices=list(DECODERS), default=DEFAULT_DECODER)
    parser.add_argument("--snr", type=float, nargs="*", default=[12.0], help="kitchen noise, in dB")
    arguments = parser.parse_args()
    models = {name: model_with_temporal(name) for name in arguments.models}
    print_table(
        ["Model", "Noise", *(f"{alpha:g}" for alpha in ALPHAS), "Best candidate", "ms"],
        (
            [
                name,
                "none" if snr is None else f"{snr:g} dB",
                *measure(model, arguments.decoder, snr),
            ]
            for name, model in models.items()
            for snr in (None, *arguments.snr)
        ),
    )


if __name__ == "__main__":
    main()

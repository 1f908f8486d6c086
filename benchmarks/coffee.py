"""Coffee orders: exact meanings and CPU time, beside PocketSphinx on the same recordings."""

import argparse
from collections import defaultdict
from statistics import fmean

import numpy as np
from _common import CpuTimer, corpus, load, print_table
from _voices import VOICES, voice

from hybrid import Recognizer
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.batch._job import single_threaded
from hybrid.language.grammar._loading import load_grammar
from hybrid.parsing._parser import parse_text

NOISE_LEVELS = (6, 12, 18, 24)
WIDE_BEAMS = {"beam": 1e-80, "wbeam": 1e-60, "pbeam": 1e-80}
# The same sentences as grammar/en/coffee.dcg, which gives the meanings of its answers too.
JSGF = """#JSGF V1.0;
grammar coffee;
public <order> = <request> (a | an) [<options>] <drink> [with <additions>];
<request> = brew | can i get | can i have | may i have | i want | i'd like | get me | give me
  | make me;
<options> = <size> [<roast> [<shots>] | <shots> [<roast>]]
  | <roast> [<size> [<shots>] | <shots> [<size>]] | <shots> [<size> [<roast>] | <roast> [<size>]];
<size> = small | medium | large | (eight | twelve | sixteen | twenty) ounce;
<roast> = (light | medium | dark) roast;
<shots> = (single | double | triple) shot;
<drink> = americano | cappuccino | espresso | latte | [iced] mocha | [drip | house | iced] coffee;
<additions> = <milk> [and <sugar>] | <sugar> [and <milk>];
<milk> = [<amount>] ([skim | whole | soy | almond] milk | cream);
<sugar> = [<amount>] ([brown] sugar | sweetener);
<amount> = some | a little bit of | a bit of | a lot of | lots of;
"""


def hybrid(model: str, threshold: float | None = None):
    """A function from samples to the meaning that would be acted on, if any."""
    recognizer = Recognizer("en/coffee", model=model, threshold=threshold)
    return lambda samples: recognizer.understand(samples, SAMPLE_RATE).meaning


def pocketsphinx(**beams):
    from pocketsphinx import Decoder

    decoder = Decoder(lm=None, bestpath=False, loglevel="FATAL", **beams)
    if decoder.lookup_word("americano") is None:
        decoder.add_word("americano", "AH M EH R IH K AA N OW")
    decoder.add_jsgf_string("coffee", JSGF)
    decoder.activate_search("coffee")
    grammar = load_grammar("en/coffee")

    def understand(samples):
        decoder.start_utt()
        decoder.process_raw(
            (np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes(), full_utt=True
        )
        decoder.end_utt()
        found = decoder.hyp() and parse_text(grammar, decoder.hyp().hypstr)
        return found.meaning if found else None

    return understand


def rows(systems: dict, utterances: list, snr: int | None, mistakes: bool):
    """The systems take turns on each recording, so that a busy machine slows all alike."""
    timers, verdicts, seconds = defaultdict(CpuTimer), defaultdict(list), 0.0
    for utterance in utterances:
        samples, pitch = load(utterance, snr), voice(load(utterance))
        seconds += len(samples) / SAMPLE_RATE
        for name, understand in systems.items():
            with timers[name]:
                meaning = understand(samples)
            wrong = meaning not in (None, utterance.meaning)
            verdicts[name].append((meaning == utterance.meaning, wrong, pitch))
            if mistakes and name.startswith("hybrid") and wrong:
                print(name, snr, utterance.id, utterance.meaning["slots"], meaning["slots"])
    for name, own in verdicts.items():
        shares = [fmean(v[0] for v in own), fmean(v[1] for v in own)]
        shares += [fmean(v[0] for v in own if v[2] == pitch) for pitch in VOICES]
        condition = "clean" if snr is None else f"{snr} dB"
        yield (
            name,
            condition,
            *(f"{s:.1%}" for s in shares),
            f"{timers[name].seconds / seconds:.4f}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="en")
    parser.add_argument("--limit", type=int, help="recordings in each condition")
    parser.add_argument("--noise", type=int, nargs="*", default=NOISE_LEVELS, metavar="DB")
    parser.add_argument("--alone", action="store_true", help="without PocketSphinx")
    parser.add_argument("--mistakes", action="store_true", help="list hybrid's")
    given = parser.parse_args()
    utterances = corpus("en/coffee-dev", given.limit)
    ours = {"hybrid": hybrid(given.model), "hybrid, threshold 0": hybrid(given.model, 0)}
    peers = {}
    if not given.alone:
        peers = {"PocketSphinx": pocketsphinx(), "PocketSphinx, wide": pocketsphinx(**WIDE_BEAMS)}
    for understand in (ours | peers).values():
        understand(load(utterances[0]))
    table = [*rows(ours | peers, utterances, None, given.mistakes)]
    table += [row for snr in given.noise for row in rows(ours, utterances, snr, given.mistakes)]
    header = ("System", "Noise", "Exact meaning", "Wrong meaning", *map(str.capitalize, VOICES))
    print_table((*header, "Real-time factor"), table)


if __name__ == "__main__":
    with single_threaded():
        main()

"""hybrid with no vocabulary file beside faster-whisper base: word errors, CPU time and memory.

Each contender runs in a process of its own, on one thread, from samples to words. Its first
recording is heard before the timing starts, and counts as its start.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import time

from _common import CpuTimer, corpus, load, print_table

from hybrid.audio._reading import SAMPLE_RATE


def understand(_, strategy=None):
    from hybrid import Recognizer

    recognizer = Recognizer("de/sentences", strategy=strategy)
    return lambda samples: recognizer.understand(samples, SAMPLE_RATE).text


def without_requests(folder):
    from hybrid import Strategy

    return understand(folder, Strategy)


def dictate(_):
    from hybrid.pipeline._transcriber import DictationSettings

    transcriber = DictationSettings().load()
    return lambda samples: transcriber.understand(samples).text


def faster_whisper(folder):
    """In int8, with its default beam of 5."""
    from faster_whisper import WhisperModel

    model = WhisperModel(folder, device="cpu", compute_type="int8", cpu_threads=1)

    def transcribe(samples):
        segments, _ = model.transcribe(samples, language="de", beam_size=5)
        return " ".join(segment.text for segment in segments)

    return transcribe


CONTENDERS = {
    each.__name__.replace("_", "-"): each
    for each in (understand, without_requests, dictate, faster_whisper)
}


def measure(name, options):
    """In the contender's process, which imports none of hybrid's search unless it needs it."""
    transcribe = CONTENDERS[name](options.folder)
    transcribe(load(corpus("de/kerstin-train", 1)[0]))
    start, timer, texts, seconds = time.process_time(), CpuTimer(), [], 0.0
    for utterance in corpus(options.set, options.limit):
        samples = load(utterance)
        with timer:
            texts.append(transcribe(samples))
        seconds += len(samples) / SAMPLE_RATE
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    return texts, f"{timer.seconds / seconds:.3f}", f"{start:.1f} s", f"{megabytes:.0f} MB"


def in_own_process(name, *arguments):
    call = [sys.executable, *sys.argv, "--measure", name, *arguments]
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    done = subprocess.run(call, stdout=subprocess.PIPE, check=True, env=os.environ | one_thread)
    return json.loads(done.stdout)


def row(name, options):
    """A first, short run fills the caches."""
    from hybrid._error_counts import ErrorCounts, count_errors
    from hybrid.language.text._words import spoken_words

    in_own_process(name, "--limit", "1")
    texts, *costs = in_own_process(name)
    counts = [
        count_errors(spoken_words(utterance.text, "de"), spoken_words(text, "de"))
        for utterance, text in zip(corpus(options.set, options.limit), texts, strict=True)
    ]
    right = sum(not each.error_rate for each in counts) / len(counts)
    return name, f"{sum(counts, ErrorCounts()).error_rate:.1%}", f"{right:.0%}", *costs


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="the files of Systran/faster-whisper-base")
    parser.add_argument("--only", nargs="+", choices=CONTENDERS, default=list(CONTENDERS))
    parser.add_argument("--set", default="de/commonvoice-dev")
    parser.add_argument("--limit", type=int, help="recordings of the set")
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        print(json.dumps(measure(options.measure, options)))
        return
    header = ("Word errors", "Sentences right", "Real-time factor", "Warm start", "Peak memory")
    print_table(("Contender", *header), (row(name, options) for name in options.only))


if __name__ == "__main__":
    main()

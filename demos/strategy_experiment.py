"""Does it pay to grow long islands first? A strategy of one's own beside three shipped ones.

python demos/strategy_experiment.py
"""

from pathlib import Path

from hybrid import Recognizer, Strategy

RECORDINGS = [Path(__file__).parent / "synthetic" / name for name in ("licht.flac", "timer.flac")]


class LongestFirst(Strategy):
    """Prefer edges with many words, and take the first sentence, which may not be the best."""

    def priority(self, search, edge):
        return search.score(edge) + 2.0 * len(edge.words)

    def stops(self, search):
        return bool(search.sentences)


# `--strategy demos/strategy_experiment.py:LongestFirst` runs this file too, but only for the class.
if __name__ == "__main__":
    for strategy in ("guided", "left-to-right", "single-island", LongestFirst):
        recognizer = Recognizer("de/home", strategy=strategy)
        for recording in RECORDINGS:
            result = recognizer.understand(recording)
            name = getattr(strategy, "__name__", strategy)
            print(f"{name:14} {result.stats['edges']:5} edges  {result.status:10}  {result.text}")

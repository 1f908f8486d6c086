"""What `hybrid adapt` gains for one speaker, on recordings that it has not heard.

Each EmoDB actor speaks ten sentences in several emotions. A model adapted on five of them is
measured on the other five. A digit speaker's model is measured on other takes of the same digits.
"""

import argparse
import tempfile
import time
from pathlib import Path

from _common import corpus, print_table
from _phones import phone_trials

from hybrid._error_counts import ErrorCounts
from hybrid.acoustic._model import model_path, save_model
from hybrid.batch._job import single_threaded
from hybrid.training._adaptation import adapt
from hybrid.training.corpora._corpora import Recording


def utterances():
    return corpus("de/emodb-dev") + corpus("de/digits-dev")


def row(speaker: str, base: str, folder: Path):
    own = [u for u in utterances() if u.speaker == speaker]
    sentences = sorted({u.text for u in own})[::2]
    learned = [u for u in own if u.text in sentences] if "emodb" in speaker else own[::2]
    recordings = [Recording(u.id, u.path, u.text) for u in learned]
    others = [u for u in own if u not in learned]
    started = time.process_time()
    adapted = adapt(model_path(base), recordings, folder)
    seconds = time.process_time() - started
    save_model(adapted.model, folder / "adapted.model")
    before, after = (
        sum((trial.counts for trial in phone_trials(model, others)), ErrorCounts()).error_rate
        for model in (base, folder / "adapted.model")
    )
    shares = (f"{share:.1%}" for share in (before, after, 1 - after / before))
    return speaker, f"{adapted.seconds_learned:.0f} s", *shares, f"{seconds:.0f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("speakers", nargs="*", help="such as emodb_03; all by default")
    parser.add_argument("--model", default="de")
    given = parser.parse_args()
    speakers = given.speakers or sorted({u.speaker for u in utterances()})
    with tempfile.TemporaryDirectory() as scratch:
        rows = [row(speaker, given.model, Path(scratch, speaker)) for speaker in speakers]
    print_table(("Speaker", "Adapted on", "Phone errors", "After", "Fewer", "CPU time"), rows)


if __name__ == "__main__":
    with single_threaded():
        main()

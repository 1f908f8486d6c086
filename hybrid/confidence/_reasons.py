"""Why a result was not understood, in one line for people."""

from collections.abc import Sequence

from hybrid.confidence._acoustic_fit import FitMeter
from hybrid.confidence._evidence import Evidence
from hybrid.confidence._rival_priors import Rival
from hybrid.language.grammar._grammar import Grammar
from hybrid.parsing.explaining._diagnosis import diagnose
from hybrid.search._decoding import Decoding, Hypothesis, TimedWord


def heard_instead(best: Hypothesis, rival: Rival) -> str:
    changes = []
    for first, stop, words in rival.edits:
        old, new = _text(best.words[first:stop]), " ".join(words)
        if old and new:
            changes.append(f'"{old}" sounded like "{new}"')
        else:
            changes.append(f'also "{new}"' if new else f'without "{old}"')
    return f'nearly heard "{best.text}", but {", and ".join(changes)}'


def poor_fit(meter: FitMeter, best: Hypothesis, evidence: Evidence) -> str:
    """Speech that was skipped and is not known to be harmless, or else the worst stretch."""
    nearly, worst = f'nearly heard "{best.text}", but', evidence.worst
    if unknown := [stretch for stretch in best.skipped if not stretch.heard]:
        longest = max(unknown, key=lambda stretch: stretch.end - stretch.start)
        heard, time = meter.heard(longest.start, longest.end), meter.scores.seconds(longest.start)
        return f"{nearly} also {heard} at {time:.1f} s"
    words = [word for word in best.words if word.start < worst.end and word.end > worst.start]
    if words and evidence.measures.worst_stretch:
        heard = meter.heard(min(worst.start, words[0].start), max(worst.end, words[-1].end))
        return f'{nearly} "{_text(words)}" sounded like {heard}'
    if evidence.rivals:
        return heard_instead(best, evidence.rivals[0])
    return f"{nearly} it sounded like {meter.heard()}"


def only_parts(grammar: Grammar, pieces: Decoding) -> str:
    cause = diagnose(grammar, [word.word for word in pieces.words]).reason
    return f"only parts were understood: {cause}" if cause else "only parts were understood"


def _text(words: Sequence[TimedWord]) -> str:
    return " ".join(word.display or word.word for word in words)

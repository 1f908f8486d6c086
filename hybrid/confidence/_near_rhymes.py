"""Short commands in which another word was plainly said, such as *fifty* for *fifteen*.

The fitted weights forgive one wrong phone, since strangers often have one. A short command has no
other words to vouch for it, so this rule stands outside the fit, and can only add refusals.
"""

from collections.abc import Sequence

from hybrid.confidence._rival_priors import Rival
from hybrid.search._decoding import TimedWord

# The most confidence that such a command gets.
RHYME_CEILING = 0.3

_MOST_PHONES = 12
# The other word sounds so much better than the command's, and than a free loop of phones.
_LEAST_GAIN, _LEAST_FIT = 4.0, 4.0
# A word that is too rare has lower odds than these, however it sounds.
_LEAST_ODDS = -5.0


def plain_rhyme(words: Sequence[TimedWord], rivals: Sequence[Rival]) -> Rival | None:
    if sum(len(word.pronunciation or ()) for word in words if not word.wildcard) > _MOST_PHONES:
        return None
    plain = (
        rival
        for rival in rivals
        if len(rival.edits) == len(rival.edits[0].words) == rival.stop - rival.first == 1
        and not words[rival.first].wildcard
        and rival.gain > _LEAST_GAIN
        and rival.misfit < -_LEAST_FIT
        and rival.odds > _LEAST_ODDS
    )
    return next(plain, None)

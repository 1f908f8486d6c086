"""Which phone may follow which: `lexicon/LANGUAGE/phonotactics.txt`."""

from hybrid._errors import HybridError
from hybrid._files import bundled
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.language.text._tables import table_lines

Phonotactics = dict[str, frozenset[str]]

FILE_NAME = "phonotactics.txt"


def phonotactics(language: str) -> Phonotactics:
    """Each phone's possible successors. Silence is a phone."""
    if language not in PHONE_SETS:
        raise HybridError(f"there are no phonotactics for the language {language!r}")
    rows = (line.split() for line in table_lines(bundled("lexicon", language, FILE_NAME)))
    return {phone: frozenset(successors) for phone, *successors in rows}

"""The words that are marked in a refusal. The reasons are the product's own, as it words them."""

import pytest

from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.pipeline._results import typed_result
from hybrid.services.workbench._marks import marked_words

RULES = """
s --> [mach], np(acc), ([an] ; [aus]).
np(nom) --> [der, ofen].
np(acc) --> [den, ofen].
"""


def marked(reason, text):
    words = text.split()
    places = marked_words(reason, words)
    return " ".join(f"[{word}]" if at in places else word for at, word in enumerate(words))


@pytest.mark.parametrize(
    ("grammar", "expected"),
    [
        (None, "mach den [Herd] an"),
        (None, "mach den [ofen]"),
        (None, "mach den ofen [den] ofen"),
        (None, "[mach] [der] [ofen] an"),
        ("de/basic", "Die Frau [hilft] [den] [Mann]"),
    ],
)
def test_typed_sentences(grammar, expected):
    loaded = load_grammar(grammar) if grammar else grammar_from_text(RULES)
    result = typed_result(loaded, expected.replace("[", "").replace("]", ""))
    assert marked(result.reason, result.text) == expected, result.reason


@pytest.mark.parametrize(
    ("reason", "expected"),
    [
        ('nearly heard "mach das an", but "an" sounded like "aus"', "mach das [an]"),
        ('nearly heard "mach das an", but also "nicht"', "mach das [nicht] an"),
        ('could not tell "mach das an" from "mach das aus"', "mach das [an]"),
        ('the words form no sentence; the longest part that fits is "das an"', "[so] das an"),
    ],
)
def test_other_reasons(reason, expected):
    assert marked(reason, expected.replace("[", "").replace("]", "")) == expected

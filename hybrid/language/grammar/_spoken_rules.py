"""Leaves out the rules about marks and capitals, so that they cost a search nothing."""

from hybrid.language.grammar._compiling import Compiled, reachable
from hybrid.language.grammar._empties import derivable
from hybrid.language.grammar._rules import Rule, hidden, is_among
from hybrid.language.lexicon._lexicon import TYPED_CATEGORIES


def spoken_rules(compiled: Compiled) -> tuple[Rule, ...]:
    """The rules that a sentence can use without the categories that only typed text has."""
    typed = {f"{name}/0" for name in TYPED_CATEGORIES}
    pairs = [(rule.head, rule.body) for rule in compiled.rules]
    given = {symbol for _, body in pairs for symbol in body if not hidden(symbol)} - typed
    # A category of the lexicon may have rules too, but never one that is shown inline.
    given = {symbol for symbol in given if not is_among(symbol, compiled.draft.inlined)}
    possible = derivable(pairs, given)
    rules = [rule for rule in compiled.rules if possible.issuperset(rule.body)]
    used = reachable(((rule.head, rule.body) for rule in rules), compiled.start[0])
    return tuple(rule for rule in rules if rule.head in used)

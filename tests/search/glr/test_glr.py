import numpy as np
import pytest
from support import made_up

from hybrid._errors import HybridError
from hybrid.language.grammar._loading import grammar_from_text
from hybrid.parsing.lr._lr_table import members
from hybrid.search.glr import _glr
from hybrid.search.glr._allophones import allophones, connections


def test_connectable_allophones_are_exactly_those_that_the_model_chooses():
    topology = made_up.topology(np.random.default_rng(0), contexts=True)
    units = allophones(topology)
    follows = connections(units)
    triples = {
        (units[a].phone, units[b].phone, units[c].phone, units[b].states)
        for a in range(len(units))
        for b in members(follows[a])
        for c in members(follows[b])
    }
    contexts = made_up.product(made_up.PHONES, repeat=3)
    assert triples == {(*context, topology.states(*context)) for context in contexts}


def test_a_table_that_is_too_large_is_refused_with_advice(monkeypatch):
    grammar = grammar_from_text(":- language(ja).\ns --> [a], s ; [ab].")
    grammar.pronunciations.update(made_up.LEXICON)
    topology = made_up.topology(np.random.default_rng(0))
    monkeypatch.setitem(_glr._MOST_ITEMS, "canonical", 5)
    assert _glr.GlrDecoder(grammar, topology).table
    monkeypatch.setitem(_glr._MOST_ITEMS, "slr", 5)
    with pytest.raises(HybridError, match=r"too large .* --decoder island"):
        _glr.GlrDecoder(grammar, topology)

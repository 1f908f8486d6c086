from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from hybrid.language.grammar._categories import category, clash_mask
from hybrid.language.grammar._terms import Var, one_of, rename, resolve, show, unify, variables

ATOMS = ("a", "b", "c")
VARIABLES = (Var(), Var(frozenset("ab")), Var(frozenset("bc")), Var(frozenset("ac")))
flat = st.tuples(st.just("p/3"), *[st.sampled_from(ATOMS + VARIABLES)] * 3)


def instances(*terms):
    """Every way to make the terms ground, by brute force."""
    free = list(dict.fromkeys(variables(terms)))
    for values in product(*(sorted(variable.domain or ATOMS) for variable in free)):
        yield resolve(terms, dict(zip(free, values, strict=True)))


@settings(max_examples=300)
@given(flat, flat)
def test_the_unifier_has_exactly_the_common_instances(left, right):
    common = {one for one, other in instances(left, right) if one == other}
    bindings = {}
    assert unify(left, right, bindings) == bool(common)
    if common:
        assert {one for (one,) in instances(resolve(left, bindings))} == common
        assert not clash_mask(left, wanted=True) & category(right).mask


def test_no_term_contains_itself():
    variable = Var()
    assert not unify(variable, ("f", ("g", variable)), {})


def test_a_set_holds_no_compound():
    assert not unify(one_of("ab"), ("a", "x"), {})


def test_categories_are_one_object_up_to_the_names_of_variables():
    x, y = Var(), Var()
    shared = ("p/2", x, ("f", x))
    assert category(shared) is category(rename(shared, {}))
    assert category(shared) is not category(("p/2", x, ("f", y)))


def test_terms_are_shown_as_they_are_written():
    term = ("f", ("[|]", "tür", ("[|]", "Tür", "[]")), one_of({"nom", "acc"}), ("/", Var(), 3))
    assert show(term) == "f([tür,'Tür'],{acc,nom},(_/3))"

"""The classes that follow from a verb's listed ones, so that a grammar needs one rule for each."""

from hybrid.language.lexicon._word_forms import Feature, WordForm, one_or_set

PLAIN_INFINITIVE = frozenset({"none", "after_zu"})
_PARTICIPLE_WITH_OBJECT = frozenset({"participle", "with_object"})
_WITHOUT_ACCUSATIVE = frozenset(
    {"intransitive", "objectless", "dative", "optional_dative", "weather", "stative"}
    | {"with_infinitive", "with_sein"}
)


def classes_of(valency: Feature) -> set[str]:
    return set(valency) if isinstance(valency, frozenset) else {str(valency)}


def with_transitivity(classes: set[str]) -> set[str]:
    """One class that says whether the object is needed, so that one edge serves both uses."""
    if "clause" in classes and not classes.isdisjoint(("dative", "dative_accusative")):
        classes = classes | {"telling"}
    if {"intransitive", "accusative"} <= classes:
        return classes | {"ambitransitive"}
    if "intransitive" in classes:
        classes = classes | {"objectless"}
    if not classes.isdisjoint(("accusative", "double_accusative", "clause")):
        return classes | {"transitive"}
    return classes | {"ditransitive"} if "dative_accusative" in classes else classes


def with_optional_objects(valency: Feature) -> Feature:
    """The classes of a verb from a .lex file, which may always do without its objects."""
    classes = classes_of(valency)
    if not classes.isdisjoint(("accusative", "dative_accusative", "clause")):
        classes |= {"ambitransitive"}
    if "dative" in classes:
        classes |= {"optional_dative"}
    return one_or_set(with_transitivity(classes))


def completed(form: WordForm) -> WordForm:
    """A verb that a .lex file gives as a full form, with what an inflected one would have."""
    if form.kind != "verb" or len(form.category) != 5:
        return form
    _, shape, valency, auxiliary, particle = form.category
    if not isinstance(valency, str | frozenset):
        return form
    particle = PLAIN_INFINITIVE if (shape, particle) == ("inf", "none") else particle
    category = ("verb", shape, with_optional_objects(valency), auxiliary, particle)
    return form._replace(category=category)


def kind_of_participle(marker: str, features: dict[str, Feature]) -> Feature:
    """Without an accusative, there is no `der gelachte Mann` and no `der ihn lachende Mann`."""
    has_accusative = not classes_of(features["Valency"]) <= _WITHOUT_ACCUSATIVE
    if marker == "ge":
        has_patient = has_accusative or features.get("Auxiliary") != "haben"
        return "participle" if has_patient else "active_participle"
    return _PARTICIPLE_WITH_OBJECT if has_accusative and not marker else "participle"

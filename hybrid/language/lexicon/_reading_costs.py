"""The costs of a word's readings beside one another, and which are too rare to keep."""

from math import exp, log

from hybrid.language.lexicon._morphology import frequency_cost
from hybrid.language.lexicon._word_forms import WordForm

# Rare homographs (the surname Baum, "tisch!" from tischen) make a grammar accept nonsense.
_HIGHEST_COST = 7.5
_HIGHEST_COST_OF_NAME = 3.5
_HIGHEST_COST_OF_IMPERATIVE = 4.5
# But a form that is common in itself stays, however common its homograph: "spiel!" beside Spiel.
_COMMON_FORM_COST = frequency_cost(2.5)


def relative_to_best(forms: list[WordForm]) -> list[WordForm]:
    """Equal readings merged, and costs counted from the cheapest."""
    merged: dict[object, WordForm] = {}
    for form in sorted(forms, key=lambda form: form.cost):
        if same := merged.get(key := form[:3]):
            form = same._replace(cost=same.cost - log(1 + exp(same.cost - form.cost)))
        merged[key] = form
    best = min((form.cost for form in merged.values()), default=0.0)
    beside_word = any(form.kind != "name" for form in forms)
    return [
        form._replace(cost=round(form.cost - best, 2))
        for form in merged.values()
        if _is_likely(form, form.cost - best, beside_word)
    ]


def _is_likely(form: WordForm, relative_cost: float, beside_word: bool) -> bool:
    if form.kind == "name" and beside_word:
        return relative_cost <= _HIGHEST_COST_OF_NAME
    is_imperative = form.category[:2] == ("verb", ("imp", "sg"))
    highest = _HIGHEST_COST_OF_IMPERATIVE if is_imperative else _HIGHEST_COST
    return relative_cost <= highest or form.cost < _COMMON_FORM_COST

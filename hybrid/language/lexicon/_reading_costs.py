"""The costs of a word's readings beside one another, and which are too rare to keep."""

from math import exp, log
from pathlib import Path

from hybrid.language.lexicon._morphology import frequency_cost
from hybrid.language.lexicon._word_forms import WordForm
from hybrid.language.text._tables import table_lines

# Rare homographs (the surname Baum, "tisch!" from tischen) make a grammar accept nonsense.
_HIGHEST_COST = 7.5
_HIGHEST_COST_OF_NAME = 3.5
_HIGHEST_COST_OF_IMPERATIVE = 4.5
# But a form that is common in itself stays, however common its homograph: "spiel!" beside Spiel.
_COMMON_FORM_COST = frequency_cost(2.5)

# Commands mostly open a sentence, where capitals are not counted.
_MOST_ADDED_TO_IMPERATIVE = 1.0


class Capitals:
    """How often running text gives a form a capital. The stems' counts ignore letter case."""

    def __init__(self, table: Path) -> None:
        rows = (line.split("\t") for line in (table_lines(table) if table.exists() else ()))
        self._log_odds = {word: float(odds) for word, odds in rows}

    def weigh(self, word: str, forms: list[WordForm], beside: list[WordForm]) -> list[WordForm]:
        """`forms`, so that the best with a capital and the best without have the counted odds.

        The function words `beside` them keep their costs.
        """
        if (odds := self._log_odds.get(word)) is None:
            return forms
        weighed = []
        for capital, least in ((True, -odds), (False, odds)):
            group = [form for form in forms if form.spelling[0].isupper() == capital]
            costs = [form.cost + self._rarity_of_lemma(form) for form in group]
            has_listed = any(form.spelling[0].isupper() == capital for form in beside)
            best = 0.0 if has_listed else min(costs, default=0.0)
            shift = min(max(least, 0.0), _HIGHEST_COST) - best
            for form, cost in zip(group, costs, strict=True):
                is_command = form.kind == "verb" and form.category[1][0] == "imp"
                most = form.cost + _MOST_ADDED_TO_IMPERATIVE if is_command else cost + shift
                weighed.append(form._replace(cost=round(min(cost + shift, most), 2)))
        return weighed

    def _rarity_of_lemma(self, form: WordForm) -> float:
        """`Warten` is seldom the plural of `Warte`, since `warte` seldom has a capital."""
        lemma = str(form.lemma)
        is_inflected_noun = form.kind == "noun" and lemma[0].isupper() and lemma != form.spelling
        return max(0.0, -self._log_odds.get(lemma.lower(), 0.0)) if is_inflected_noun else 0.0


class Genders:
    """Which of a noun's genders running text hardly has: `das Tag`, `die Bus`."""

    def __init__(self, table: Path) -> None:
        self._costs: dict[object, dict[str, float]] = {}
        for line in table_lines(table) if table.exists() else ():
            noun, gender, cost = line.split("\t")
            # An article before the first part of a name gives a rare gender some false uses.
            self._costs.setdefault(noun, {})[gender] = min(float(cost) + 1, _HIGHEST_COST)

    def weigh(self, forms: list[WordForm]) -> list[WordForm]:
        """`forms`, where a rare gender has a reading of its own with at least the counted cost."""
        weighed = []
        for form in forms:
            costs = self._costs.get(form.lemma) if form.kind == "noun" else None
            if not costs:
                weighed.append(form)
                continue
            for gender in sorted(genders_of(form)):
                category = (*form.category[:3], gender, *form.category[4:])
                cost = max(form.cost, costs.get(gender, 0.0))
                weighed.append(form._replace(category=category, cost=cost))
        return weighed


def genders_of(noun: WordForm) -> frozenset[str]:
    gender = noun.category[3] or frozenset({"masc", "fem", "neut"})
    return gender if isinstance(gender, frozenset) else frozenset({gender})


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

"""Says in plain words what a mend has changed, and which other words asked for it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import Any

from hybrid.language.grammar._categories import Category
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import is_literal, label
from hybrid.language.grammar._terms import Bindings, Term, Var, rename, resolve, unify
from hybrid.parsing._items import Item, item_table
from hybrid.parsing._viterbi import Node
from hybrid.parsing.explaining._clashes import Clash
from hybrid.parsing.proofreading._edits import VERBS, Correction, Slip, verb_form
from hybrid.parsing.proofreading._mending import Mend
from hybrid.parsing.proofreading._tokens import Token
from hybrid.parsing.proofreading._wording import feature_of, in_words

_VERB_FORMS = {
    "fin": "a finite verb",
    "inf": "the infinitive",
    "zu_inf": 'the infinitive with "zu"',
    "participle": "the past participle",
}
_NOUNS = ("noun", "name", "adjectival_noun")
_GOVERNORS = ("preposition", "contraction", *VERBS)

# By feature, the values that the words have and those that are needed.
Differences = dict[str, tuple[set[Any], set[Any]]]


class Explanation:
    def __init__(self, grammar: Grammar, tokens: Sequence[Token], mend: Mend) -> None:
        self._table, self._tokens, self._mend = item_table(grammar), tokens, mend
        self._words = mend.tree.words()

    def clashes(self) -> list[Clash]:
        """One for each different thing that there is to say."""
        found: dict[str, Clash] = {}
        edited = [word for word in self._words if isinstance(word.parts, Correction)]
        if edited[0].parts.slip is Slip.PARTICLE_PLACE:
            edited = edited[-1:]
        changed = set(map(_number, edited))
        # The words of one phrase change for one cause.
        for word in (each for each in edited if _number(each) - 1 not in changed):
            path = _path(self._mend.tree, word)
            rule = next(node.rule for node in path if node.rule and node.rule.production)
            text = self._describe(word.parts, path)
            found.setdefault(text, Clash(text, rule.place))
        return list(found.values())

    def corrected(self) -> str:
        """The mended sentence, with the marks that stood inside it."""
        text, passed = "", 0
        for word, following in zip_longest(self._words, self._words[1:]):
            number, typed = _number(word), self._typed(word)
            if isinstance(edit := word.parts, Correction):
                typed = edit.word or self._tokens[number + 1].typed
                number = min(number, _number(following)) if following else number
            marks = (t.typed for t in self._tokens[passed:number] if t.skipped is not None)
            text, passed = text + "".join(marks), max(passed, number)
            text += f" {typed}" if typed else ""
        text = text.strip()
        return text[0].upper() + text[1:] if self._tokens[0].typed[0].isupper() else text

    def _describe(self, edit: Correction, path: list[Node]) -> str:
        typed = self._tokens[edit.token].typed
        match edit.slip:
            case Slip.VERB_PLACE:
                return f'the verb "{typed}" belongs {self._place(edit, path[0])}'
            case Slip.PARTICLE_PLACE:
                return f'"{typed}" splits, and "{edit.word}" belongs at the end of the clause'
            case Slip.AUXILIARY:
                participles = (w for w in self._words if verb_form(w.category) == "participle")
                verb = next((f'"{self._typed(word)}"' for word in participles), "this sentence")
                return f'{verb} needs the auxiliary "{edit.word}", not "{typed}"'
            case Slip.VERB_FORM:
                form = _VERB_FORMS.get(verb_form(path[0].category) or "", "another form")
                return f'"{typed}" is the wrong form of the verb: {form} is needed'
            case Slip.NEEDLESS_ZU:
                return f'the infinitive "{self._tokens[edit.token + 1].typed}" takes no "zu" here'
            case Slip.ZU_INSIDE:
                return f'"zu" belongs inside the verb: "{edit.word}"'
            case Slip.COMPARATIVE:
                return f'the comparative is "{edit.word}", without "{typed}"'
            case Slip.NO_SUCH_FORM:
                return f'the verb has no form "{typed}", but "{edit.word}"'
            case Slip.MISSING_ZU:
                return f'the infinitive "{typed}" needs "zu" here'
            case Slip.MISSING_ARTICLE if self._stands_alone(path):
                return "the verb needs an object"
            case Slip.MISSING_ARTICLE:
                return f'"{typed}" needs an article'
            case Slip.MISSING_REFLEXIVE:
                return f'the verb needs an object, or the reflexive pronoun "{edit.word}"'
        return self._disagreement(edit, path)

    @staticmethod
    def _stands_alone(path: list[Node]) -> bool:
        """Whether an added article serves as a pronoun: `ich suche eine`."""
        beside = next(node for node in path if len(node.words()) > 1).words()
        return any(verb_form(word.category) for word in beside)

    def _place(self, edit: Correction, verb: Node) -> str:
        at = next(number for number, word in enumerate(self._words) if word is verb)
        crossed = [word for word in self._words[at + 1 :] if _number(word) < edit.token]
        is_finite = verb_form(verb.category) in ("fin", "imp")
        was_first = not edit.token or self._tokens[edit.token - 1].skipped is not None
        if not crossed and not (is_finite and was_first):
            return "at the end of its clause"
        if is_finite and not (crossed and all(verb_form(word.category) for word in crossed)):
            return "in second place"
        return f'before "{self._typed(crossed[0])}"'

    def _disagreement(self, edit: Correction, path: list[Node]) -> str:
        """Climb with the word as it was written, up to the constituent that nothing takes."""
        leaves = self._tokens[edit.token].leaves
        own = [leaf.reading.category for leaf in leaves]
        written = [each for each in own if each.symbol == path[0].category.symbol]
        differences: Differences = {}
        wanted, height, top = _wanted(path), 0, 0
        while height + 1 < len(path):
            if found := _closest(written, wanted[height]):
                differences, top = found, height
            written = list(self._parents(written, path[height], path[height + 1]))
            if not written or (found and self._takes_in_partner(path[height + 1], path[height])):
                break
            height += 1
        is_verb = label(path[0].category.symbol) in VERBS
        phrase = f'"{self._text(path[0 if is_verb else top])}"'
        kind = label(path[0].category.symbol)
        if kind == "reflexive" and "case" not in differences:
            return f"{phrase} does not agree with the subject"
        if kind == "pro_noun" and "case" not in differences:
            partner = self._antecedent(path)
        else:
            partner = self._partner(
                path[height if is_verb else top :], is_verb, "case" in differences
            )
        return _sentence(phrase, differences, partner and f'"{partner}"', is_verb)

    def _antecedent(self, path: list[Node]) -> str:
        befores = (
            parent.parts[0] for child, parent in pairwise(path) if parent.parts[0] is not child
        )
        nouns = (b for b in befores if any(label(w.category.symbol) in _NOUNS for w in b.words()))
        return next(map(self._text, nouns), "")

    @staticmethod
    def _takes_in_partner(parent: Node, child: Node) -> bool:
        """Above a phrase, the words may still fit in some far-fetched way that explains nothing."""
        others = (w for part in parent.parts if part is not child for w in part.words())
        is_phrase = not any(verb_form(word.category) for word in child.words())
        return is_phrase and any(verb_form(word.category) for word in others)

    def _parents(self, written: list[Category], child: Node, parent: Node) -> Iterator[Category]:
        """What the parent's daughters give with each of `written` in the place of `child`."""
        symbol = parent.category.symbol
        for each in dict.fromkeys(written):
            first, *rest = (each if part is child else part.category for part in parent.parts)
            item: Item | None = self._table.start_under(symbol, first, "first")
            for found in rest:
                item = item and item.rightwards[found]
            yield from (made for _, made in (item.complete if item else ()))

    def _partner(self, path: list[Node], is_verb: bool, about_case: bool) -> str:
        """The words beside the lowest of `path` that has any; of many, their verb."""
        for child, parent in pairwise(path):
            others = [p for p in parent.parts if p is not child and self._text(p)]
            words = [word for part in others for word in part.words()]
            governors = [word for word in words if label(word.category.symbol) in _GOVERNORS]
            if is_verb and others:
                return self._text(others[0])
            if about_case and (verbs := [w for w in governors if verb_form(w.category)]):
                full = [word for word in verbs if label(word.category.symbol) == "verb"]
                return self._typed((full or verbs)[0])
            is_one_word = len(words) == 1 and (governors or is_literal(words[0].category.symbol))
            if about_case and is_one_word:
                return self._typed(words[0])
            if others and not about_case:
                return " ".join(map(self._text, others))
        return ""

    def _text(self, node: Node) -> str:
        return " ".join(filter(None, map(self._typed, node.words())))

    def _typed(self, word: Node) -> str:
        token = self._tokens[_number(word)]
        return token.typed if token.skipped is None else ""


def _sentence(phrase: str, differences: Differences, partner: str, is_verb: bool) -> str:
    if "case" in differences:
        has, needs = map(in_words, differences["case"])
        who = f"{partner} needs the {needs}" if partner else f"the {needs} is needed"
        if needs == "nominative":
            who = "the nominative is needed here"
        is_vague = len(differences["case"][0]) > 2
        return f"{who}, which {phrase} is not" if is_vague else f"{phrase} is {has}, but {who}"
    features = [name for name in ("person", "number", "gender") if name in differences]
    if not features or not partner:
        return f"{phrase} has the wrong ending" + (f" for {partner}" if partner else "")
    if features == ["number"] and is_verb:
        has, needs = map(in_words, differences["number"])
        return f"{phrase} is {has}, but {partner} needs the {needs}"
    return f"{phrase} does not agree with {partner} in {' and '.join(features)}"


def _path(tree: Node, word: Node) -> list[Node]:
    """The word, and the constituents above it."""
    pending = [[tree]]
    while (path := pending.pop())[0] is not word:
        pending += [[part, *path] for part in path[0].parts] if path[0].rule else []
    return path


def _number(word: Node) -> int:
    return word.parts.token if isinstance(word.parts, Correction) else word.parts


def _wanted(path: list[Node]) -> list[Term]:
    """The term of each node on the path, narrowed by all that stands above and beside it."""
    bindings: Bindings = {}
    terms = [rename(path[-1].category.term, {})]
    for parent, child in pairwise(reversed(path)):
        assert parent.rule is not None
        head, body = rename((parent.rule.head_term, parent.rule.body_terms), {})
        unify(head, terms[-1], bindings)
        for part, term in zip(parent.parts, body, strict=True):
            unify(term, rename(part.category.term, {}), bindings)
            terms += [term] if part is child else []
    return [resolve(term, bindings) for term in reversed(terms)]


def _closest(written: list[Category], wanted: Term) -> Differences:
    """The fewest differences, from those of `written` that differ only in what has a name."""
    options = []
    for each in written:
        pairs = list(_differing(each.term, wanted))
        features = [feature_of(has | needs, german=True) for has, needs in pairs]
        if pairs and all(features):
            options.append(dict(zip(map(str, features), pairs, strict=True)))
    return min(options, key=len, default={})


def _differing(found: Term, wanted: Term) -> Iterator[tuple[set[Any], set[Any]]]:
    if type(found) is type(wanted) is tuple and len(found) == len(wanted):
        for pair in zip(found, wanted, strict=True):
            yield from _differing(*pair)
    elif not unify(found, wanted, {}):
        has, needs = ({*(t.domain or ())} if type(t) is Var else {t} for t in (found, wanted))
        yield has - {"bare"} or has, needs - {"bare"} or needs

"""Who does what in the sentences of a Universal Dependencies treebank, and in our meanings."""

import gzip
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROLES = {
    **dict.fromkeys(("nsubj", "nsubj:pass"), "subject"),
    **dict.fromkeys(("csubj", "csubj:pass"), "subject"),
    **dict.fromkeys(("iobj", "obl:arg"), "indirect_object"),
    "obj": "object",
}
_CLAUSE = "a clause"
_REFLEXIVES = {"sich", "mich", "dich", "uns", "euch"}


class Token(NamedTuple):
    number: int
    form: str
    lemma: str
    tag: str
    features: str
    head: int
    relation: str


class Sentence(NamedTuple):
    text: str
    tokens: list[Token]

    @property
    def length(self) -> int:
        return sum(any(map(str.isalnum, word)) for word in self.text.split())

    @property
    def root(self) -> Token:
        return next(token for token in self.tokens if not token.head)

    def below(self, head: Token, *relations: str) -> list[Token]:
        return [t for t in self.tokens if t.head == head.number and t.relation in relations]

    @property
    def has_verb(self) -> bool:
        return self.root.tag in ("VERB", "AUX") or bool(self.below(self.root, "cop"))


def read_treebank(path: Path) -> Iterator[Sentence]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        for block in file.read().strip().split("\n\n"):
            lines = block.splitlines()
            text = next(line[9:] for line in lines if line.startswith("# text = "))
            rows = (line.split("\t") for line in lines if line.split("\t")[0].isdecimal())
            tokens = [Token(int(r[0]), *r[1:4], r[5], int(r[6]), r[7]) for r in rows]
            yield Sentence(text, tokens)


def wrong_roles(sentence: Sentence, meaning: dict, lemmas) -> list[str]:
    """Which of predicate, subject and objects differ from the treebank's main clause.

    `lemmas` gives the lemmas of a form, since the treebank's conventions are not ours.
    """
    clause = _first_clause(meaning)
    wrong = [] if _same_predicate(sentence, clause, lemmas) else ["predicate"]
    for role, gold in _gold_roles(sentence).items():
        ours = clause.get(role)
        if not gold:
            fits = ours is None or _may_be_extra(sentence, role, ours)
        elif ours is None:
            fits = role != "subject" and gold[0].form in _REFLEXIVES and "reflexive" in clause
        else:
            words = {w.lower() for t in gold for w in (t.form, t.lemma, *lemmas(t.form))}
            fits = bool(_heads(ours) & (words | {_CLAUSE} if _is_clause(gold[0]) else words))
        if not fits:
            wrong.append(role)
    return wrong


def _gold_roles(sentence: Sentence) -> dict[str, list[Token]]:
    roles: dict[str, list[Token]] = {role: [] for role in ROLES.values()}
    for token in sentence.below(sentence.root, *ROLES):
        if sentence.below(token, "case") or "Case=Gen" in token.features:
            continue
        is_dative = token.relation == "obj" and "Case=Dat" in token.features
        role = "indirect_object" if is_dative else ROLES[token.relation]
        roles[role] += [token, *sentence.below(token, "flat", "compound", "appos")]
    return roles


def _is_clause(token: Token) -> bool:
    return token.relation.startswith("csubj")


def _may_be_extra(sentence: Sentence, role: str, ours: dict) -> bool:
    """The treebank calls no clause an object, and no expletive or reflexive an argument."""
    heads = _heads(ours)
    if _CLAUSE in heads:
        return role == "object"
    expletives = sentence.below(sentence.root, "expl", "expl:pv")
    return any(heads & {token.form.lower(), token.lemma} for token in expletives)


def _first_clause(meaning: dict) -> dict:
    while "predicate" not in meaning and "conjuncts" in meaning:
        meaning = {k: v for k, v in meaning.items() if k != "conjuncts"} | meaning["conjuncts"][0]
    return meaning


def _same_predicate(sentence: Sentence, clause: dict, lemmas) -> bool:
    root = sentence.root
    verb = next(iter(sentence.below(root, "cop")), root)
    particle = "".join(token.form.lower() for token in sentence.below(root, "compound:prt"))
    gold = {particle + lemma for lemma in (verb.lemma, *lemmas(verb.form))}
    return bool(gold & {clause.get("predicate"), *clause.get("governed_by", ())})


def _heads(phrase) -> set[str]:
    """The lower-case words that may count as the head of a phrase."""
    if not isinstance(phrase, dict):
        return set(str(phrase).lower().replace("-", " ").split()) | {str(phrase).lower()}
    if "predicate" in phrase or "phrase" in phrase:
        return {_CLAUSE}
    parts = [phrase[key] for key in ("head", "name", "title", "time") if key in phrase]
    parts = parts or phrase.get("conjuncts") or [phrase.get("quantity")]
    return set().union(*map(_heads, parts))

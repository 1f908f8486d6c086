"""What is agreement worth to a recogniser? One grammar with its features, and one without.

python demos/grammar_experiment.py
"""

import tempfile
from pathlib import Path

from hybrid import Recognizer, inflect

WITH_AGREEMENT = """
:- lexicon(de).
sentence --> phrase(nom, Number):Who, verb(Number), phrase(acc, _):Whom ==> {sees: Who, seen: Whom}.
phrase(Case, Number) --> article(Case, Number), noun(Case, Number, masc, _).
article(nom, sg) --> [der].
article(acc, sg) --> [den].
article({nom, acc}, pl) --> [die].
verb(sg) --> [sieht].
verb(pl) --> [sehen].
"""
WITHOUT_AGREEMENT = """
:- lexicon(de).
sentence --> phrase:Who, verb, phrase:Whom ==> {sees: Who, seen: Whom}.
phrase --> ([der] ; [den] ; [die]), noun(_, _, masc, _).
verb --> [sieht] ; [sehen].
"""

# "Der Hund sieht den Hasen", as a recogniser might hear it: the endings are in doubt.
HYPOTHESES = [
    ("der", 0.0, 0.2, 0.9),
    ("Hund", 0.2, 0.5, 0.4),
    ("Hunde", 0.2, 0.55, 0.6),
    ("sieht", 0.5, 0.8, 0.9),
    ("den", 0.8, 1.0, 0.45),
    ("der", 0.8, 1.0, 0.55),
    ("Hasen", 1.0, 1.5, 0.7),
    ("Hase", 1.0, 1.45, 0.3),
]

nouns = {each.form for lemma in ("Hund", "Hase") for each in inflect(lemma)}
vocabulary = ["der", "den", "die", "sieht", "sehen", *sorted(nouns)]

with tempfile.TemporaryDirectory() as folder:
    for name, rules in [("without", WITHOUT_AGREEMENT), ("with", WITH_AGREEMENT)]:
        file = Path(folder, f"{name}.dcg")
        file.write_text(rules, encoding="utf-8")
        result = Recognizer(file, vocabulary=vocabulary).parse_hypotheses(HYPOTHESES)
        print(f"{name} agreement: {result.text}")

result.to_nltk(features=True).pretty_print()
print(result.meaning)

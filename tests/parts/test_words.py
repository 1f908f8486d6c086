from support.cli import hybrid

from hybrid import analyse, inflect


def test_inflect():
    forms = inflect("Haus")
    assert {"Haus", "Hauses", "Häuser", "Häusern"} <= {each.form for each in forms}
    [printed] = hybrid("inflect", "Haus", "--json").objects
    assert [(each.form, each.category, [*each.phones]) for each in forms] == [
        (row["form"], row["category"], row["phones"]) for row in printed["forms"]
    ]


def test_analyse():
    best = analyse("Häusern")[0]
    assert best.lemma == "Haus" and best.category.startswith("noun(dat, pl, neut")


def test_what_the_lexicon_lacks_has_no_forms():
    assert inflect("Grmpfl") == analyse("Grmpfl") == inflect("") == analyse(" ") == ()

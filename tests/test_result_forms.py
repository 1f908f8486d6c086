"""Results as NLTK's trees, and as notebooks show them."""

from html.parser import HTMLParser

import nltk

from hybrid import Phrase, Result, Word

NP = {"label": "np", "features": ["nom", "sg"], "children": ["der", "Hund"]}
TREE = {"label": "s", "features": [], "children": [NP, "bellt"]}


def shown(result):
    """The text that a browser would show, and the tags that it would meet."""
    texts, tags, parser = [], set(), HTMLParser()
    parser.handle_data = texts.append
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.feed(result._repr_html_())
    return "".join(texts), tags


def test_trees():
    result = Result(status="understood", tree=TREE)
    assert result.to_nltk() == nltk.Tree.fromstring("(s (np der Hund) bellt)")
    assert result.to_nltk(features=True)[0].label() == "np(nom,sg)"
    assert Phrase("der Hund", tree=NP).to_nltk().leaves() == ["der", "Hund"]
    assert Result(status="rejected").to_nltk() is Phrase("äh").to_nltk() is None


def test_a_notebook_shows_the_words_heard_and_skipped_with_tree_and_meaning():
    text, _ = shown(
        Result(
            status="understood",
            confidence=0.9,
            meaning={"who": "Hündchen"},
            words=(Word("der", 0.5, 0.7, 0.8),),
            tree=TREE,
            skipped=(Phrase("äh", 0.1, 0.4), Phrase("", 1.2, 1.4)),
        )
    )
    for part in ("understood", "0.90", "0.50–0.70 s", "npderHund", '{"who": "Hündchen"}'):
        assert part in text
    assert "skipped: “äh” at 0.1 s, a sound at 1.2 s" in text


def test_users_text_stays_text():
    markup = '"><i>x</i>'
    tree = {"label": markup, "features": [markup], "children": [markup]}
    text, tags = shown(
        Result(
            status="partial",
            text=markup,
            reason=markup,
            meaning=markup,
            words=(Word(markup, 0, 1),),
            islands=(Phrase(markup, tree=tree),),
            skipped=(Phrase(markup, 1, 2),),
        )
    )
    assert text.count(markup) == 7 and "i" not in tags

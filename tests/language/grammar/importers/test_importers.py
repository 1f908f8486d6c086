import math
import random
from itertools import islice

import nltk
import pytest

from hybrid._errors import InputError
from hybrid.language.grammar._loading import load_grammar
from hybrid.parsing._parser import accepts, parse, parse_text
from hybrid.parsing.generating._generation import generate


def load(folder, files, encoding="utf-8"):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(text.encode(encoding))
    return load_grammar(folder / next(iter(files)))


JSGF = {
    "main.gram": """#JSGF V1.0 UTF-8 de-DE;
        grammar main;  // a comment
        import <lib.things.*>;
        public <order> = [bitte] (/3/ öffne {open} | /1/ schließe {close} | /0/ zerstöre)
                         (<thing> <NULL>)+ {done};
        public <never> = <VOID> "gar nichts";
    """,
    "lib/things.gram": """#JSGF V1.0;
        grammar lib.things;
        public <thing> = die <door> | "das Tor" {gate};
        <door> = Tür {door};
    """,
}


def test_a_no_break_space_in_jsgf_is_a_space(tmp_path):
    text = "#JSGF V1.0 UTF-8 de; grammar g; public <a> = licht\u00a0an;"
    assert accepts(load(tmp_path, {"g.gram": text}), ["licht", "an"])


def test_jsgf_with_imports_weights_and_tags(tmp_path):
    grammar = load(tmp_path, JSGF)
    best = parse_text(grammar, "bitte schließe die Tür das Tor")
    assert best.meaning == {"tags": ["close", "door", "gate", "done"]}
    assert best.weight == pytest.approx(math.log(1 / 4), abs=1e-4)
    assert not {"zerstöre", "gar"} & set(grammar.vocabulary())


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("public <a> = <b>;", r":2:14: <b> is not defined"),
        ("<a> = x;", "no public rule"),
        ("public <a> = x;\n<a> = y;", "3:1: <a> is defined twice"),
        ("public <a> = (x | y;", r"2:20: expected '\)'"),
        ("public <a> = /1/ x | y;", "every alternative or to none"),
        ("import <other.b>; public <a> = x;", "no other.gram"),
        ("import <lib.things.door>; public <a> = x;", "no public rule <door>"),
    ],
)
def test_jsgf_errors(tmp_path, rules, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, JSGF | {"main.gram": f"#JSGF V1.0; grammar main;\n{rules}"})


@pytest.mark.parametrize("encoding", ["utf-8", "shift_jis", "euc_jp"])
def test_julius_in_its_usual_encodings(tmp_path, encoding):
    files = {
        "fruit.grammar": "S : NS_B FRUIT PLEASE NS_E  # 注文\r\n",
        "fruit.voca": "% NS_B\n<s> silB\n% NS_E\n</s> silE\n"
        "% FRUIT\n葡萄 b u d o:\n% PLEASE\nちょうだい ch o: d a i\nじゃ j a\n",
    }
    grammar = load(tmp_path, files, encoding)
    assert str(parse_text(grammar, "葡萄 じゃ").tree) == "(S (FRUIT 葡萄) (PLEASE じゃ))"
    assert grammar.language == "ja"
    assert grammar.pronounce("葡萄") == (("b", "u", "d", "o", "o"),)
    assert grammar.pronounce("じゃ") == (("zh", "a"),)


def test_julius_errors(tmp_path):
    with pytest.raises(InputError, match=r"a\.voca: no such file"):
        load(tmp_path, {"a.grammar": "S : A B"})
    with pytest.raises(InputError, match=r"a\.grammar:1: B has no rule"):
        load(tmp_path, {"a.grammar": "S : A B", "a.voca": "% A\napple ae p ax l"})


def test_a_list_of_phrases(tmp_path):
    grammar = load(
        tmp_path, {"p.txt": "# Küche\nLicht an!\n\nRadio auf 3\tradio.three\nLicht an!\n"}
    )
    assert parse_text(grammar, "licht an").meaning == "Licht an!"
    assert parse_text(grammar, "radio auf drei").meaning == "radio.three"
    assert parse_text(grammar, "licht an").count == 1
    assert not parse_text(grammar, "licht")
    assert load(tmp_path, {"e.txt": "switch the kitchen light on"}).language == "en"


def test_probabilities_become_weights(tmp_path):
    grammar = load(tmp_path, {"g.pcfg": "S -> S S [0.25] | \\\n 'a' [0.75]"})
    assert parse(grammar, ["a", "a"]).weight == pytest.approx(math.log(0.25 * 0.75**2), abs=1e-4)
    with pytest.raises(InputError, match=r"g\.cfg:2: NLTK cannot read"):
        load(tmp_path, {"g.cfg": "S -> A\nA => 'a'"})


def test_features_are_shown_by_name(tmp_path):
    text = "S -> N[AGR=?a] V[AGR=?a, +FIN]\nN[AGR=[NUM=sg]] -> 'Kim'\nV[AGR=[PER=3]] -> 'runs'"
    tree = parse_text(load(tmp_path, {"g.fcfg": text}), "Kim runs").tree
    assert str(tree) == "(S (N(AGR=[NUM=sg,PER=3]) Kim) (V(AGR=[NUM=sg,PER=3],+FIN) runs))"


@pytest.mark.parametrize("name", ["feat0", "feat1", "german", "simple-sem", "sql0", "sql1"])
def test_feature_grammars_agree_with_nltk(shared, name):
    path = shared / "grammars" / "nltk" / f"{name}.fcfg"
    grammar = load_grammar(path)
    theirs = nltk.grammar.FeatureGrammar.fromstring(path.read_text())
    spelling = {w.lower(): w for r in theirs.productions() for w in r.rhs() if isinstance(w, str)}
    chance = random.Random(0)
    for good in islice(generate(grammar, max_words=6), 10):
        changed = list(good)
        changed[chance.randrange(len(good))] = chance.choice(grammar.vocabulary())
        for words in (good, changed):
            trees = list(nltk.FeatureChartParser(theirs).parse([spelling[w] for w in words]))
            assert accepts(grammar, words) == bool(trees), words
            if meanings := [tree.label()["SEM"] for tree in trees if "SEM" in tree.label()]:
                ours = parse(grammar, words).meaning
                if isinstance(ours, str):
                    assert nltk.sem.Expression.fromstring(ours) in meanings
                else:
                    assert ours in [list(map(str, meaning)) for meaning in meanings]


def test_all_shared_jsgf_and_julius_grammars_load(shared):
    paths = [*shared.glob("grammars/jsgf/*.gram"), *shared.glob("grammars/julius/*.grammar")]
    assert len(paths) > 10
    for path in paths:
        grammar = load_grammar(path)
        assert all(accepts(grammar, words) for words in islice(generate(grammar), 3))
        assert all(map(grammar.pronounce, grammar.vocabulary()))


def test_published_parse_counts_of_atis(shared):
    """CommandTalk and Alvey take longer to read: benchmarks/parser.py compares theirs."""
    folder = shared / "grammars" / "nltk"
    grammar = load_grammar(folder / "atis.cfg")
    lines = (folder / "atis_sentences.txt").read_text("latin-1").splitlines()
    published = [line.split(":") for line in lines if line[:1].isdigit()]
    assert len(published) == 98
    for count, sentence in published:
        best = parse(grammar, sentence.split())
        assert (best.count if best else 0) == int(count)

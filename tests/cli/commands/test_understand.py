import json
import runpy
import shutil
import sys
from xml.etree import ElementTree

import pytest
from support.cli import hybrid
from support.speech import DIGITS, DIGITS_TEXT, FOLDER, FOREIGN, LIGHT

WITH_DIGITS = ("--grammar", "de/digits")


@pytest.fixture
def odd_grammar(tmp_path):
    meaning = r'{note: "[bold]x[/red] $\\frac$ :smile:"}'
    (tmp_path / "g.dcg").write_text(f"'[red]$s$' --> \"{DIGITS_TEXT}\" ==> {meaning}.")
    return tmp_path / "g.dcg"


def test_one_object_for_each_input_and_a_bad_file_stops_nothing(tmp_path):
    (tmp_path / "empty.wav").touch()
    inputs = [DIGITS, tmp_path / "missing.wav", tmp_path / "empty.wav", FOREIGN, DIGITS]
    outcome = hybrid("understand", *inputs, *WITH_DIGITS, "--json")
    results = outcome.objects
    assert outcome.status == 1
    assert [result["audio"] for result in results] == list(map(str, inputs))
    assert [result["meaning"] for result in results] == ["4719", None, None, None, "4719"]
    assert [result["status"] == "error" for result in results] == [0, 1, 1, 0, 0]
    assert "no such file" in results[1]["reason"] and "is empty" in outcome.err
    assert len({tuple(result) for result in results}) == 1


def test_not_understanding_is_no_error():
    outcome = hybrid("understand", FOREIGN, *WITH_DIGITS)
    assert outcome.status == 0 and "reason" in outcome.out


def test_a_bad_grammar_is_one_message():
    outcome = hybrid("understand", DIGITS, DIGITS, "--grammar", "de/nothing", "--json")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (1, "", 1)


def test_jobs_and_resume_give_what_one_process_gives(tmp_path):
    call = ("understand", DIGITS, FOREIGN, LIGHT, *WITH_DIGITS, "--json")
    alone = hybrid(*call).objects
    assert hybrid(*call, "--jobs", 2, "--resume", tmp_path / "run").objects == alone
    assert hybrid(*call, "--resume", tmp_path / "run").objects == alone
    assert hybrid(*call, "--resume", tmp_path / "run", "--nbest", 2).status == 1


def test_users_text_stays_text(odd_grammar, tmp_path):
    name = shutil.copy(DIGITS, tmp_path / "[blue]\x1b[2J.flac")
    alone = hybrid("understand", name, "--grammar", odd_grammar).out
    several = hybrid("understand", name, name, "--grammar", odd_grammar).out
    assert "[red]$s$" in alone and "[bold]x[/red]" in alone and ":smile:" in alone
    assert "[blue]\\x1b[2J.flac" in several and "\x1b" not in several


def test_the_plot_has_words_tree_and_meaning_as_text(odd_grammar, tmp_path):
    pytest.importorskip("matplotlib")
    plot = tmp_path / "plot.svg"
    outcome = hybrid("understand", DIGITS, "--grammar", odd_grammar, "--plot", plot, "--json")
    assert outcome.objects[0]["text"] == DIGITS_TEXT
    texts = set(ElementTree.parse(plot).getroot().itertext())
    assert {"[red]$s$", *DIGITS_TEXT.split(), json.dumps(outcome.objects[0]["meaning"])} <= texts
    assert "must end in" in hybrid("understand", DIGITS, "--plot", tmp_path / "plot.doc").err


def test_evaluate(tmp_path):
    rows = [
        "id;path;text;meaning",
        f'right;{DIGITS};Vier, sieben, 1, neun.;"""4719"""',
        f'[b]wrong;{DIGITS};vier acht eins;"""481"""',
        "lost;lost.wav;null;",
    ]
    (tmp_path / "m.csv").write_text("\n".join(rows))
    outcome = hybrid("evaluate", tmp_path / "m.csv", *WITH_DIGITS, "--json")
    [report] = outcome.objects
    assert outcome.status == 1 and "lost.wav: no such file" in outcome.err
    counts = [report["words"][key] for key in ("total", "substitutions", "deletions", "insertions")]
    assert counts == [8, 1, 1, 1]
    assert (report["sentences"]["correct"], report["meanings"]["correct_rate"]) == (1, 0.5)
    assert report["real_time_factor"] > 0
    shown = hybrid("evaluate", tmp_path / "m.csv", *WITH_DIGITS, "--details").out
    assert "37.5%" in shown and "[b]wrong" in shown and "vier acht   eins *" in shown


def test_evaluate_dictation(tmp_path):
    (tmp_path / "m.tsv").write_text(f"path\ttext\n{DIGITS}\t{DIGITS_TEXT}\n")
    (tmp_path / "words.txt").write_text(DIGITS_TEXT.replace(" ", "\n"))
    call = ("--task", "dictate", "--vocabulary", tmp_path / "words.txt", "--json")
    assert hybrid("evaluate", tmp_path / "m.tsv", *call).objects[0]["words"]["error_rate"] == 0


def test_the_demo_understands_all_but_the_word_that_is_no_digit():
    outcome = hybrid("demo")
    assert outcome.status == 0 and "synthetic" in outcome.out
    understood = [line for line in outcome.out.splitlines() if line.startswith("understood")]
    assert len(understood) == len(list(FOLDER.glob("*.flac"))) - 1


def test_the_example_program(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["", str(LIGHT)])
    runpy.run_path(str(FOLDER.parent / "understand_file.py"))
    assert "HassTurnOn" in capsys.readouterr().out

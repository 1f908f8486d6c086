"""The worked examples run, and show what their texts say."""

import runpy

from hybrid._files import bundled


def output(name, capsys):
    runpy.run_path(str(bundled("demos", name)), run_name="__main__")
    return capsys.readouterr().out.splitlines()


def test_the_grammar_experiment(capsys):
    lines = output("grammar_experiment.py", capsys)
    assert lines[:2] == [
        "without agreement: der Hunde sieht der Hasen",
        "with agreement: der Hund sieht den Hasen",
    ]
    assert any("phrase(acc,sg)" in line for line in lines)
    assert lines[-1] == "{'sees': 'Hund', 'seen': 'Hase'}"


def test_the_strategy_experiment(capsys):
    rows = [line.split(maxsplit=4) for line in output("strategy_experiment.py", capsys)]
    assert [row[0] for row in rows[::2]] == [
        "guided",
        "left-to-right",
        "single-island",
        "LongestFirst",
    ]
    assert {row[3] for row in rows} == {"understood"}
    assert {row[4].lower() for row in rows[::2]} == {"schalte das licht in der küche ein"}
    assert len({row[1] for row in rows[::2]}) > 1

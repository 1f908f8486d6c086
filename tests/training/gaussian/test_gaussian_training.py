"""`hybrid train` with [gaussian] and [temporal], on digits that espeak-ng speaks."""

import subprocess
import sys
from itertools import product

import numpy as np
import pytest
import soundfile
from support.cli import hybrid

from hybrid.acoustic._model import load_model
from hybrid.acoustic._temporal import TemporalModels
from hybrid.language.pronunciation._espeak import synthesise
from hybrid.pipeline._registry import DECODERS
from hybrid.training._temporal_training import best_alpha

WORDS = ("eins", "zwei", "drei", "vier", "sieben")
VOICES = ("m1", "m2", "m3")


def record(path, text, voice, rate):
    samples, hertz = synthesise(text, f"de+{voice}", rate=rate)
    padded = np.pad(samples, hertz // 8)
    hiss = np.random.default_rng(rate).normal(0, 20, len(padded))
    soundfile.write(path, (padded + hiss).astype(np.int16), hertz)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("digits")
    rows = ["path\tspeaker\ttext"]
    for word, voice, rate in product(WORDS, VOICES, (130, 150, 170, 190)):
        record(folder / f"{word}-{voice}-{rate}.wav", word, voice, rate)
        rows.append(f"{word}-{voice}-{rate}.wav\t{voice}\t{word}")
    (folder / "manifest.tsv").write_text("\n".join(rows))
    (folder / "words.txt").write_text("\n".join(WORDS))
    for word in WORDS:
        record(folder / f"{word}.wav", word, "m2", 160)
    return folder


def write_recipe(folder, tables, name):
    text = f'[output]\nde = "{name}.model"\n[[data]]\npath = "manifest.tsv"\n{tables}'
    (folder / f"{name}.toml").write_text(text)
    return folder / f"{name}.toml"


def train(folder, tables, name="made"):
    return hybrid("train", write_recipe(folder, tables, name), "--work", folder / "work")


def trained(folder, tables, name="made"):
    outcome = train(folder, tables, name)
    assert outcome.status == 0, outcome.err
    return folder / f"{name}.model"


def heard(folder, model, *options):
    files = [folder / f"{word}.wav" for word in WORDS]
    grammar = ("--grammar", "de/digits", "--vocabulary", folder / "words.txt")
    outcome = hybrid("understand", *files, *grammar, "--model", model, "--json", *options)
    assert outcome.status == 0, outcome.err
    return outcome.objects


def texts(results):
    return tuple(result["text"] for result in results)


@pytest.mark.parametrize(
    "table",
    [
        'kind = "monophone"\nmixtures = 2',
        'kind = "triphone"\nstates = 135\nmixtures = 2\nfeatures = "MFCC_E_D_A_N_Z"',
        'kind = "tied"\nstates = 135\nmixtures = 4\npruning = "beam"',
    ],
    ids=["monophone", "triphone", "tied"],
)
def test_each_kind_recognises_new_recordings(folder, table):
    model = trained(folder, f"[gaussian]\n{table}")
    assert texts(heard(folder, model, "--decoder", "two-pass")) == WORDS
    scorer = load_model(model).scorer
    assert scorer.mixtures.tied == bool(scorer.pruning) == ("tied" in table)


HMNET = '[gaussian]\nkind = "hmnet"\nstates = 75\nmixtures = 2\n'


@pytest.mark.parametrize("decoder", DECODERS)
def test_every_decoder_takes_an_hmnet(folder, decoder):
    assert texts(heard(folder, trained(folder, HMNET), "--decoder", decoder)) == WORDS


def test_a_run_that_lost_its_last_stages_ends_in_the_same_model(folder):
    whole = trained(folder, HMNET).read_bytes()
    for stage in (folder / "work").glob("gaussian-*/*-[12].model"):
        stage.write_bytes(stage.read_bytes()[:100])
    assert trained(folder, HMNET).read_bytes() == whole


def test_training_needs_neither_torch_nor_scipy(folder):
    recipe = write_recipe(
        folder, '[gaussian]\nkind = "monophone"\nmixtures = 1\nrounds = 1', "bare"
    )
    program = (
        "import sys; sys.modules.update(torch=None, scipy=None)\n"
        "from hybrid.cli._main import main; main()"
    )
    command = [sys.executable, "-c", program, "train", recipe, "--work", folder / "work"]
    assert subprocess.run(command, capture_output=True).returncode == 0
    assert load_model(folder / "bare.model").scorer.mixtures.means.shape[1] == 1


def test_temporal_models_keep_a_speaker_aside_and_rescore(folder):
    model = trained(folder, HMNET + "[temporal]\nleast_examples = 8", "temporal")
    assert TemporalModels.from_extras(load_model(model).extras).words == tuple(sorted(WORDS))
    everyone = load_model(trained(folder, HMNET)).card["data"][0]["minutes"]
    assert load_model(model).card["data"][0]["minutes"] == pytest.approx(everyone * 2 / 3, abs=0.1)
    assert texts(heard(folder, model, "--rescore")) == WORDS


def test_temporal_models_join_a_finished_model_and_recognise_on_their_own(folder):
    # At so low a scale, the other words stay within the beam.
    plain = trained(folder, HMNET + "scale = 0.02")
    model = trained(folder, '[temporal]\nmodel = "made.model"\nalpha = 0', "joined")
    options = ("--nbest", "3", "--decoder", "two-pass")
    assert heard(folder, model, *options) == heard(folder, plain, *options)
    rescored = heard(folder, model, "--rescore", *options)
    assert texts(rescored) == WORDS
    assert rescored != heard(folder, model, *options)
    refused = hybrid("understand", folder / "eins.wav", "-g", "de/digits", "-m", plain, "--rescore")
    assert refused.status == 1 and "[temporal]" in refused.err


def test_alpha_comes_from_the_floor_of_the_error_curve_and_not_from_a_dent():
    assert best_alpha(np.array([40, 30, 16, 18, 17, 17, 18, 25, 26, 27, 28])) == 0.4
    assert best_alpha(np.array([9, 9, 9, 8, 7, 6, 5, 4, 3, 2, 0])) == 1


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ("[gaussian]\n[network]", "only one of"),
        ('[gaussian]\n[temporal]\nmodel = "de"', "only one of"),
        ('[gaussian]\nkind = "quinphone"', "must be one of monophone"),
        ("[gaussian]\nmixture = 4", "did you mean mixtures"),
        ('[[data]]\npath = "x"\nlanguage = "en"\n[gaussian]', "several languages"),
        ("[gaussian]\n[temporal]\nalpha = 2", "from 0 to 1"),
        ('[gaussian]\n[temporal]\nalpha = 0.5\nheld_out = ["m1"]', "only one of them"),
        ('[gaussian]\n[temporal]\nheld_out = ["m9"]', "'m9', who is not in the data"),
        ('[gaussian]\n[temporal]\nheld_out = ["m1", "m2", "m3"]', "others to train on"),
        (HMNET + "[temporal]\nalpha = 0.5\nleast_examples = 99", "no word is spoken 99 times"),
    ],
)
def test_slips_in_a_recipe_are_named(folder, tables, message):
    outcome = train(folder, tables, "slip")
    assert outcome.status == 1 and message in outcome.err

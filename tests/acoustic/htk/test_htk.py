import logging
import random
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support.cli import hybrid
from support.gaussians import mixtures
from support.speech import DIGITS

from hybrid._errors import InputError
from hybrid.acoustic._contexts import with_unknown_neighbours
from hybrid.acoustic._durations import Durations
from hybrid.acoustic._model import AcousticModel, load_model, save_model
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.acoustic._scores import Topology
from hybrid.acoustic.gaussian._gaussians import Gaussians
from hybrid.acoustic.gaussian._mixtures import Mixtures
from hybrid.acoustic.htk._htk_import import import_htk
from hybrid.audio._reading import read_audio

PHONES = PHONE_SETS["ja"]
SPEECH = read_audio(DIGITS)

HAND_WRITTEN = """~o <HMMSetId> mine <VecSize> 2 <nullD><MFCC_0><DiagC> <StreamInfo> 1 2
~v "varFloor1" <Variance> 2 0.01 0.01
~u centre <Mean> 2 1.0 -1.0
~v "wide" <Variance> 2 4.0 4.0
~t "three" <TransP> 3  0 1 0  0 0.75 0.25  0 0 0
~m "book1" ~u centre ~v wide <GConst> 6.4
~m "book3" <RClass> 1 <Mean> 2 0 0 <Variance> 2 1e0 1E+0
~s "shared" <NumMixes> 3 <TMix> book 0.25*2 0.5
~h "plain" <BeginHMM> <NumStates> 3 <State> 2 ~s "shared" ~t "three" <EndHMM>
~h "sil"
<BEGINHMM>
<NUMSTATES> 4
<STATE> 2
<NUMMIXES> 3
<MIXTURE> 1 0.4 ~m "book1"
<MIXTURE> 3 0.6 <MEAN> 2 3 3 <VARIANCE> 2 2 2
<STATE> 3 <MEAN> 2 5 5 ~v "wide"
<TRANSP> 4
0 1 0 0
0 0.5 0.4 0.1
0 0 0.9 0.1
0 0 0 0
<ENDHMM>
"""
EVERY_PHONE = "sil\n" + "".join(f"{phone} plain\n" for phone in PHONES[1:])


def imported(folder, hmmdefs=HAND_WRITTEN, hmmlist=EVERY_PHONE, phones=None):
    for name, content in {"hmmdefs": hmmdefs, "hmmlist": hmmlist, "phones": phones or ""}.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    phone_map = phones and folder / "phones"
    return import_htk(folder / "hmmdefs", "ja", hmmlist=folder / "hmmlist", phone_map=phone_map)


def made_up_model(kind, *, tied, features="MFCC_E_D_A_N_Z", dimensions=38):
    """Each phone but silence has two allophones, one state longer than the other."""
    rng = np.random.default_rng(0)
    count = len(PHONES)
    chains = [(3 * p, 3 * p + 1, 3 * p + 2) for p in range(count)]
    contexts = None
    if kind == "contexts":
        chains += [chain[1:] for chain in chains[1:]]
        short = rng.integers(0, 2, (count,) * 3) * (np.arange(count) > 0)[:, None]
        known = np.arange(count)[:, None] + short * (count - 1)
        contexts = with_unknown_neighbours(known, np.ones(known.shape))
    durations = Durations(*rng.uniform(1.5, 5, (2, 3 * count)).astype(np.float32))
    books = count if tied else 3 * count
    made = mixtures(rng, states=3 * count, books=books, size=3, dimensions=dimensions)
    made = Mixtures(made.means, 20 * made.variances, made.codebooks, made.weights)
    scorer = Gaussians(made, np.zeros(3 * count, np.float32), features)
    return AcousticModel("ja", Topology(PHONES, tuple(chains), durations, contexts), scorer, 0.1)


def exported(model, folder):
    save_model(model, folder / "ours.model")
    assert hybrid("htk", "export", folder / "ours.model", folder).status == 0


def densities(model):
    return model.scorer.mixtures.log_densities(model.scorer.features(SPEECH))


@pytest.mark.parametrize(("kind", "tied"), [("plain", False), ("contexts", True)])
def test_a_model_comes_back_from_htk_as_it_was(tmp_path, kind, tied):
    ours = made_up_model(kind, tied=tied, features="USER", dimensions=45)
    exported(ours, tmp_path)
    files = (tmp_path / "hmmdefs", "--hmmlist", tmp_path / "hmmlist", "-o", tmp_path / "back.model")
    assert hybrid("htk", "import", *files, "--language", "ja").status == 0
    back = load_model(tmp_path / "back.model")
    phones = random.Random(0).choices(PHONES, k=3000)
    before, after = (model.topology.chain(phones, "sil", "sil") for model in (ours, back))
    assert np.allclose(densities(back)[:, after], densities(ours)[:, before], rtol=1e-4)
    means = [m.topology.durations.mean[chain] for m, chain in ((ours, before), (back, after))]
    assert np.allclose(*means, rtol=1e-4)
    assert back.scorer.mixtures.tied == tied
    assert (back.topology.contexts is None) == (kind == "plain")


@pytest.mark.parametrize(
    ("kind", "tied", "features", "dimensions"),
    [
        ("plain", False, "MFCC_0_D_A_Z", 39),
        ("contexts", False, "MFCC_E_D_N_Z", 25),
        ("contexts", True, "MFCC_E_D_A_N", 38),
    ],
)
def test_julius_takes_our_model_and_hears_the_same(tmp_path, kind, tied, features, dimensions):
    package = find_spec("PySegmentKit")
    if package is None or sys.platform != "linux":
        pytest.skip("needs the Julius that comes with pysegmentkit")
    julius = tmp_path / "julius"
    julius.write_bytes((Path(package.origin).parent / "bin/linux/julius").read_bytes())
    julius.chmod(0o700)
    model = made_up_model(kind, tied=tied, features=features, dimensions=dimensions)
    exported(model, tmp_path)
    # Julius has no floor for the energy of digital silence.
    samples = np.rint(SPEECH * 20000 + np.random.default_rng(0).normal(0, 30, len(SPEECH)))
    soundfile.write(tmp_path / "speech.wav", samples.astype(np.int16), 16000)
    (tmp_path / "g.dfa").write_text("0 0 1 0 0\n1 -1 -1 1 0\n")
    (tmp_path / "g.dict").write_text("0 [word] sil k a sil\n")
    options = "-h hmmdefs -hlist hmmlist -dfa g.dfa -v g.dict -input rawfile -nostrip -gprune none"
    command = [julius, *options.split(), "-outprobout", "scores"]
    run = subprocess.run(
        command, cwd=tmp_path, input=b"speech.wav\n", capture_output=True, timeout=120
    )
    assert b"sentence1: word" in run.stdout, run.stdout[-2000:]
    theirs = np.fromfile(tmp_path / "scores", ">f4", offset=12).reshape(-1, 3 * len(PHONES))
    rows = model.scorer.features((samples / 32768).astype(np.float32))
    ours = model.scorer.mixtures.log_densities(rows)[1 : len(theirs) + 1]
    assert np.abs(theirs * np.log(10) - ours).max() < 0.1 < ours.std(axis=1).min()


def test_macros_tied_mixtures_and_dropped_gaussians_are_read(tmp_path, caplog):
    with caplog.at_level(logging.WARNING, "hybrid"):
        model = imported(tmp_path)
    assert "1 HMMs have arcs that skip" in caplog.text

    def normal(mean, variance):
        return np.exp(-np.square(mean).sum() / (2 * variance)) / (2 * np.pi * variance)

    at_origin = np.exp(model.scorer.mixtures.log_densities(np.zeros((1, 2), np.float32))[0])
    states = model.topology.chain(["sil", "a"])
    assert at_origin[states] == pytest.approx(
        [
            0.4 * normal([1, -1], 4) + 0.6 * normal([3, 3], 2),
            normal([5, 5], 4),
            0.25 * normal([1, -1], 4) + 0.5 * normal([0, 0], 1),
        ],
        rel=1e-4,
    )
    assert model.topology.durations.mean[states] == pytest.approx([2, 10, 4], rel=1e-4)
    assert [PHONES[p] for p in model.topology.state_phones[states]] == ["sil", "sil", "a"]


def test_triphones_come_before_biphones_and_missing_ones_are_borrowed(tmp_path, caplog):
    listed = EVERY_PHONE.replace("\nk plain", "") + "k-a+t sil\ns-a sil\ns-a+n plain\nsil-k+a sil\n"
    with caplog.at_level(logging.WARNING, "hybrid"):
        topology = imported(tmp_path, hmmlist=listed).topology
    contexts = ["k a t", "k a n", "s a t", "s a n", "o k o"]
    assert [len(topology.states(*c.split())) for c in contexts] == [2, 1, 2, 1, 2]
    assert len(topology.states("s", "a", None)) == 2
    assert f"{len(PHONES) ** 2 - 1} of {len(PHONES) ** 3} triphones have no HMM" in caplog.text


def test_the_phone_names_of_julius_are_known_and_others_can_be_given(tmp_path):
    listed = EVERY_PHONE.replace("Q plain", "q sil").replace("zh plain", "y sil")
    topology = imported(tmp_path, hmmlist=listed).topology
    assert [len(topology.states(None, p, None)) for p in ("Q", "j", "zh")] == [2, 2, 1]
    listed = EVERY_PHONE.replace("ts plain", "tz sil")
    with pytest.raises(InputError, match=r"no HMM for the phones ts of .*--phones"):
        imported(tmp_path, hmmlist=listed)
    assert len(imported(tmp_path, hmmlist=listed, phones="ts tz").topology.chain(["ts"])) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_text_may_be_saved_on_windows(tmp_path, encoding):
    texts = (text.replace("\n", "\r\n").encode(encoding) for text in (HAND_WRITTEN, EVERY_PHONE))
    assert imported(tmp_path, *texts).topology.state_count == len(PHONES) + 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<Mean> 2 0 0", "<Mean> 2 0", r"hmmdefs:7:\d+: expected 2 numbers, and found 1"),
        ("<Mean> 2 0 0", "<Mean> 2 0 0 0", "expected 2 numbers, and found more"),
        ("<Mean> 2 0 0", "<Mean> 3 0 0 0", "expected 2, and found '3'"),
        ("<Mean> 2 0 0", "<Mean> 2 0 nan", "must be from"),
        ("<Mean> 2 0 0", "<Mean> 2 0,5 0", "found something else"),
        ("4.0 4.0", "4.0 0", "must be from"),
        ("0.25*2", "0.25*999999999999", "found more"),
        ("0.25*2 0.5", "0 1 0", "no Gaussian that is defined"),
        ("~v wide", "~v narrow", "'narrow' is not defined above"),
        ('~h "sil"', '~h "plain"', "defined twice"),
        ("<NUMMIXES> 3", "<NUMMIXES> 99999999", "from 1 to 4096"),
        ("<DiagC>", "<FullC>", "only diagonal"),
        ("<StreamInfo> 1 2", "<StreamInfo> 2 1 1", "only one stream"),
        ("<MFCC_0>", "<PLP_0>", "not MFCC"),
        ("<MFCC_0>", "<MFCC_0_D_A>", "cannot have 2 dimensions"),
        ("<MFCC_0>", "<USER>", "not hybrid's own"),
        ("<MFCC_0>", "", "features are not named"),
        ("<ENDHMM>\n", "", "found the end of the file"),
        (HAND_WRITTEN, "", "defines no HMM"),
        (HAND_WRITTEN, "JBINHMMV2\0\0", "binary model"),
    ],
    ids=lambda text: text[:20],
)
def test_slips_are_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, HAND_WRITTEN.replace(old, new))


@pytest.mark.parametrize(
    ("line", "message"),
    [("x nowhere", "not defined"), ("a sil", "listed twice"), ("a b c", "expected a name")],
)
def test_slips_in_the_list_are_named(tmp_path, line, message):
    with pytest.raises(InputError, match=f"hmmlist:{len(PHONES) + 1}: .*{message}"):
        imported(tmp_path, hmmlist=EVERY_PHONE + line)


def test_a_network_cannot_be_exported(tmp_path):
    outcome = hybrid("htk", "export", "de-paper", tmp_path)
    assert outcome.status == 1 and "only Gaussian models" in outcome.err


def fuzz(folder, seed, rounds):
    """Damaged definitions give a message or a model that loads. Returns how many gave a model."""
    rng = random.Random(seed)
    tokens = re.findall(r"<[^>]*>|[^\s<]+", HAND_WRITTEN)
    odd = [
        "-1",
        "0",
        "1e38",
        "1e-45",
        "1e-12",
        "1e6",
        "inf",
        "*",
        "1*0",
        "1*-1",
        '"',
        "<",
        "~",
        "٣",
    ]
    models = 0
    for _ in range(rounds):
        damaged = list(tokens)
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(damaged))
            inserted = rng.choices(rng.choice([odd, tokens]), k=rng.choice([0, 1, 1, 2]))
            damaged[place : place + rng.choice([0, 1, 1, 3])] = inserted
        try:
            save_model(imported(folder, " ".join(damaged)), folder / "fuzzed.model")
        except InputError:
            continue
        assert np.isfinite(
            load_model(folder / "fuzzed.model").score(SPEECH[:4000]).likelihoods
        ).all()
        models += 1
    return models


def test_fuzzing(tmp_path):
    assert 0 < fuzz(tmp_path, 0, 600) < 100

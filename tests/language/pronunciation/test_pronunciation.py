import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybrid._errors import HybridError
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.language.lexicon._lexicon import load_lexicon, pronouncer
from hybrid.language.pronunciation._espeak import synthesise
from hybrid.language.pronunciation._ipa import german_phones


def spoken(word, language="de"):
    return [" ".join(phones) for phones in pronouncer(language).pronounce(word)]


@pytest.mark.parametrize(
    ("ipa", "phones"),
    [
        ("naˈt͡si̯oːn", "n a ts j o: n"),
        ("ɛɐ̯ˈʔɪnɐn", "E 6 I n 6 n"),
        ("ˈʔaʁbaɪ̯tn̩", "a 6 b aI t @ n"),
        ("ʁɛstoˈʁɑ̃ː", "r E s t o: r a N"),
        ("ɛntˈt͡svaɪ̯", "E n ts v aI"),
        ("ˈaʊ̯fˌfalən", "aU f a l @ n"),
    ],
)
def test_ipa_conventions(ipa, phones):
    assert " ".join(german_phones(ipa)) == phones


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("Tag", "t a: k"),
        ("Tages", "t a: g @ s"),
        ("Häuser", "h OY z 6"),
        ("Rats", "r a: ts"),
        ("ruhig", "r u: I C"),
        ("ruhigere", "r u: I g @ r @"),
        ("fährst", "f E: 6 s t"),
        ("aufgefallen", "aU f g @ f a l @ n"),
        ("Zwergkrokodil", "ts v E 6 k r o: k o: d i: l"),
        ("hundertzwei", "h U n d 6 ts v aI"),
    ],
)
def test_parts_join_by_the_sound_rules(word, phones):
    # From the morphology, since the table of exceptions would hide a wrong rule.
    assert phones in [" ".join(form.phones) for form in load_lexicon("de").analyse(word)]
    assert spoken(word)[0] == phones


@pytest.mark.parametrize(
    ("word", "variant"),
    [
        ("haben", "h a m"),
        ("leben", "l e: b m"),
        ("sagen", "z a: g N"),
        ("laufen", "l aU f n"),
        ("fahren", "f a: 6 n"),
        ("Berg", "b E r k"),
        ("König", "k 2: n I k"),
        ("ist", "I s"),
        ("zwei", "ts v o:"),
        ("weg", "v e: k"),
    ],
)
def test_variants_follow_the_canonical_form(word, variant):
    assert variant in spoken(word)[1:]


def test_an_old_spelling_sounds_like_the_new():
    assert spoken("muß")[0] == "m U s"


def test_unknown_words_are_guessed_and_reported():
    assert spoken("Schnorfel")[0] == "S n O 6 f @ l" and not pronouncer("de").knows("Schnorfel")
    assert spoken("blorf", "en") == ["B L AO R F"] and not pronouncer("en").knows("blorf")
    assert spoken("The", "en")[0] == "DH AX" and pronouncer("en").knows("The")


@pytest.mark.parametrize(
    ("kana", "phones"),
    [
        ("きょう", ["k j o o", "k j o u"]),
        ("しゅっぱつ", ["sh u Q p a ts u"]),
        ("ふじさん", ["h u zh i s a N"]),
        ("パーティー", ["p a a t i i"]),
        ("東京", []),
    ],
)
def test_kana(kana, phones):
    assert spoken(kana, "ja") == phones


@pytest.mark.parametrize("language", PHONE_SETS)
@given(word=st.text(max_size=30) | st.text("aeinrstuchäß'12-ゃーきぁ", max_size=120))
def test_any_text_gives_only_phones_of_the_language(language, word):
    variants = pronouncer(language).pronounce(word)
    assert len(variants) <= 4 and all(variants)
    assert {phone for phones in variants for phone in phones} <= set(PHONE_SETS[language][1:])


def test_synthesis_obeys_the_rate_and_names_a_missing_voice():
    slow, sample_rate = synthesise("Guten Morgen", "de+m3", rate=100)
    fast, _ = synthesise("Guten Morgen", "de+m3", rate=250)
    assert slow.dtype == np.int16 and np.abs(slow).max() > 3000
    assert 3 * sample_rate > len(slow) > 1.5 * len(fast)
    with pytest.raises(HybridError, match="no voice"):
        synthesise("Hallo", "nonesuch")


@pytest.mark.parametrize("length", [159, 160, 230])
def test_espeak_below_a_long_path(tmp_path, length):
    import espeakng_loader

    folder = tmp_path / ("x" * (length - len(f"{tmp_path}//espeak-ng-data")))
    folder.mkdir()
    (folder / "espeak-ng-data").symlink_to(espeakng_loader.get_data_path())
    program = (
        "import sys, espeakng_loader; espeakng_loader.get_data_path = lambda: sys.argv[1];"
        "from hybrid.language.pronunciation._espeak import transcribe;"
        "assert transcribe('Anna', 'de').endswith(('na', 'nɑː', 'naː'))"
    )
    subprocess.run([sys.executable, "-c", program, folder / "espeak-ng-data"], check=True)

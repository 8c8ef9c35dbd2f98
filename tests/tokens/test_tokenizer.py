import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import thailao
from thailao import Tokenizer
from thailao.errors import ThaiLaoError, UnreadableError, UnreadableWarning
from thailao.scheme import parse, write
from thailao.tokens.vocabulary import IDS, TOKENS, TONE_TARGETS

seeded = settings(derandomize=True, max_examples=200, deadline=None, database=None)
TEXTS = ["สวัสดีครับ", "ສະບາຍດີ", "มี 25 คน, ມີ 3 ຄົນ!", "ໄປ ຕະຫຼາດ 2 ເທື່ອ.", "เด็ก ๆ ชอบ TV", "ມາ rak3", "มี ๒ ແລະ ໓", "", " ?"]


def names(tokenizer, text, **options):
    return " ".join(tokenizer.tokens[token_id] for token_id in tokenizer.encode(text, **options))


def ids(text):
    return [IDS[name] for name in text.split()]


@pytest.mark.parametrize(
    ("tones", "expected"),
    [
        ("compact", "m aa 1 | m aa 2"),
        ("language", "m aa th1 | m aa lo2"),
        ("pitch", "m aa mid | m aa high"),
        ("none", "m aa | m aa"),
    ],
)
def test_tone_targets(tones, expected):
    assert names(Tokenizer(tones=tones), "มา ມາ") == expected


@pytest.mark.parametrize(
    ("options", "text", "expected"),
    [
        ({}, "ອາກ", "gh aa -k 4"),
        ({}, "ครับ, มา?", "kr a -p 3 | m aa 1"),
        ({"punctuation": True}, "ครับ, มา?", "kr a -p 3 , | m aa 1 ?"),
        ({"punctuation": True}, "(มา)?!...", "m aa 1 ?"),
        ({"punctuation": True}, "มา ครับ", "m aa 1 <space> | kr a -p 3"),
        ({"punctuation": True}, "มา 5", "m aa 1 | h aa 4"),
        ({"language_tags": True}, "ມາ", "<lo> m aa 2"),
        ({"language_tags": True}, "มา ครับ ມາ", "<th> m aa 1 | kr a -p 3 | <lo> m aa 2"),
        ({"latin": "keep"}, "มา xyzzy", "m aa 1 | <unk>"),
        ({"lang": "lo", "tones": "language"}, "5", "h aa lo4"),
        ({"lexicon": {"มา": "maa2"}}, "มา", "m aa 2"),
    ],
)
def test_encoding(options, text, expected):
    assert names(Tokenizer(**options), text) == expected


@pytest.mark.parametrize("tones", TONE_TARGETS)
@pytest.mark.parametrize("language_tags", [False, True])
@pytest.mark.parametrize("lang", ["th", "lo"])
def test_the_fast_path_agrees_with_words(tones, language_tags, lang):
    tokenizer = Tokenizer(tones=tones, language_tags=language_tags, lang=lang, unreadable="ignore")
    expected = [tokenizer.encode_words(thailao.phonemize(text, lang=lang, unreadable="ignore")) for text in TEXTS]
    assert tokenizer.encode_batch(TEXTS) == expected


@seeded
@given(data=st.data(), tones=st.sampled_from(TONE_TARGETS), language_tags=st.booleans())
def test_decoding_gives_back_the_romanization(utterances, data, tones, language_tags):
    language, words = data.draw(utterances)
    tokenizer = Tokenizer(tones=tones, language_tags=language_tags)
    encoded = tokenizer.encode(write(words), lang=language)
    assert encoded == tokenizer.encode_romanized(write(words), lang=language)
    lang = language if tones == "pitch" and not language_tags else None
    assert tokenizer.decode(encoded, lang=lang) == write(words, "none" if tones == "none" else "compact")
    if tones != "none":
        assert tokenizer.decode_syllables(encoded, lang=language) == words


def test_punctuation_survives_a_round_trip():
    tokenizer = Tokenizer(punctuation=True)
    encoded = tokenizer.encode("ครับ, มา?")
    assert tokenizer.decode(encoded) == "krap3, maa1?"
    assert tokenizer.encode("krap3, maa1?") == encoded


@pytest.mark.parametrize(
    ("emitted", "expected"),
    [
        ("<s> m <pad> aa 1 </s> <pad>", "maa1"),
        ("| | m aa 1 | |", "maa1"),
        ("k m aa 1", "maa1"),
        ("m aa -k -t 1 2", "maak"),
        ("aa 1 -k 3", "aa1"),
        ("m aa aa 1", "maaaa1"),
        ("m i -i 1", "mii1"),
        ("m aa lo2 | m aa 1", "maa2 maa1"),
        ("k | -k 1", ""),
    ],
)
def test_ill_formed_sequences(emitted, expected):
    assert Tokenizer().decode(ids(emitted)) == expected


@seeded
@given(
    st.lists(st.integers(0, len(TOKENS) - 1), max_size=30), st.sampled_from(TONE_TARGETS), st.sampled_from(["th", "lo"])
)
def test_any_sequence_decodes_to_one_syllable_for_each_vowel(sequence, tones, lang):
    words = Tokenizer(tones=tones).decode_syllables(sequence, lang=lang)
    assert sum(map(len, words)) == sum(TOKENS[token_id].role == "vowel" for token_id in sequence)


def test_ctc_merges_repeats_but_not_across_a_blank():
    assert Tokenizer().decode([*ids("m m aa aa 1 <pad> m aa <pad> 1 1"), -100], ctc=True) == "maa1maa1"
    assert Tokenizer().decode(ids("aa aa <pad> aa"), ctc=True) == "aaghaa"


def test_a_stored_row_may_hold_a_word_of_the_other_language():
    tokenizer = Tokenizer(tones="language")
    assert tokenizer.encode_romanized("maa1 njung2", lang="th") == ids("m aa th1 | nj u -ng lo2")
    assert tokenizer.decode_syllables(ids("nj u -ng lo2")) == parse("njung2")


def test_unreadable_text_follows_the_policy():
    with pytest.warns(UnreadableWarning):
        assert names(Tokenizer(), "มา 你") == "m aa 1"
    with pytest.raises(UnreadableError):
        Tokenizer(unreadable="error").encode("มา 你")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Tokenizer(tones="value"), "tones must be one of"),
        (lambda: Tokenizer(unreadable="skip"), "unreadable must be one of"),
        (lambda: Tokenizer(latin="skip"), "latin must be one of"),
        (lambda: Tokenizer().encode(["มา"]), "encode_batch"),
        (lambda: Tokenizer().encode_batch("มา"), "list of texts"),
        (lambda: Tokenizer().encode_romanized("maa1 hello"), "'hello'"),
        (lambda: Tokenizer(tones="language").encode("maa1"), "set lang"),
        (lambda: Tokenizer(language_tags=True).encode("maa1"), "set lang"),
        (lambda: Tokenizer(tones="pitch").decode(ids("m aa mid")), "set lang"),
        (lambda: Tokenizer().decode([106]), "106 is not a token ID"),
        (lambda: Tokenizer().decode([-1]), "-1 is not a token ID"),
        (lambda: Tokenizer().decode([[1, 2]]), "decode_batch"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(ThaiLaoError, match=message):
        mistake()


def test_an_emoji_or_a_tag_makes_no_mark_of_its_own():
    tokenizer = Tokenizer(punctuation=True)
    assert tokenizer.encode("ดี 😀 มาก") == tokenizer.encode("ดี :) มาก") == tokenizer.encode("ดี มาก")

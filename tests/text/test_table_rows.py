"""Every row of every table of spoken forms, alone and inside a sentence."""

import re

import pytest
from pythainlp.corpus import thai_female_names, thai_male_names, thai_words

from thailao import phonemize, romanize
from thailao.languages import language_of
from thailao.text.latin.acronyms import ACRONYMS
from thailao.text.latin.settled import settled_forms
from thailao.text.patterns import any_of
from thailao.text.spoken import undotted_abbreviations
from thailao.text.spoken.abbreviations import abbreviations, embedded_abbreviations
from thailao.text.spoken.signs import MARKED
from thailao.text.spoken.words import DAYS_BY_INITIAL, PERIODS, WORDS

BEFORE = {"th": "เขาบอกว่า", "lo": "ລາວບອກວ່າ"}
AFTER = {"th": "แล้ว", "lo": "ແລ້ວ"}
TWO = {"th": "สอง", "lo": "ສອງ"}
LANGUAGES = ("th", "lo")


def said(text, language):
    return "".join(word.spoken for word in phonemize(text, lang=language, unreadable="error") if word.syllables)


def misread(rows, language, gaps=(" ", "")):
    """The texts in which a row's written form does not give its words."""
    wrong = []
    for written, words in rows:
        frames = [("", ""), *((BEFORE[language] + gap, gap + AFTER[language]) for gap in gaps)]
        for before, after in frames:
            text = before + written + after
            if said(text, language) != (before + words + after).replace(" ", ""):
                wrong.append((text, said(text, language)))
    return wrong


@pytest.mark.parametrize("language", LANGUAGES)
def test_abbreviations(language):
    rows = [row[:2] for row in abbreviations() if language_of(row.written) == language]
    dotted = [row for row in rows if "." in row[0] and len(row[0]) > 2]
    assert misread(dotted, language) == []
    undotted = [row for row in undotted_abbreviations().items() if language_of(row[0]) == language]
    assert misread(undotted, language, gaps=[" "]) == []


def test_abbreviations_of_one_letter_before_a_name():
    names = {"th": "เมือง", "lo": "ໂພນ"}
    for written, words, _ in abbreviations():
        language = language_of(written)
        if len(written) == 2 and "." in written:
            assert misread([(written + names[language], words + names[language])], language, gaps=[" "]) == []


def test_undotted_abbreviations_with_no_spaces_around_them():
    for written, words in embedded_abbreviations().items():
        language = language_of(written)
        text = BEFORE[language] + written + AFTER[language]
        expected = romanize(f"{BEFORE[language]} {words} {AFTER[language]}")
        assert romanize(text).replace(" ", "") == expected.replace(" ", ""), text


def test_an_undotted_abbreviation_never_fires_inside_a_word():
    words = thai_words() | thai_female_names() | thai_male_names()
    words |= {"อร่อยมากกตลอด", "ดีมากค๊ะ", "สวยมากย่ะ", "อบรมต่อ", "ชอบตบ", "ເກີດຣາວ"}
    forms = undotted_abbreviations()
    has_form = re.compile(any_of(forms)).search
    suspects = [word for word in words if has_form(word) and word not in forms and not set(word) & set(" .ฯ")]
    fired = [
        text for text in suspects if "abbreviation" in [word.source for word in phonemize(text, unreadable="ignore")]
    ]
    assert len(suspects) > 1000
    assert fired == []


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("gap", [" ", ""])
def test_units_and_currencies_after_a_number(language, gap):
    units = WORDS[language].units.items()
    rows = [(f"2{gap}{unit}", TWO[language] + words) for unit, words in units if language_of(unit) in (None, language)]
    assert misread(rows, language, gaps=[" "]) == []
    assert misread([row for row in rows if len(row[0].replace(" ", "")) > 2], language, gaps=[""]) == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_currencies_before_a_number(language):
    assert (
        misread([(f"{sign}2", TWO[language] + name) for sign, name in WORDS[language].currencies.items()], language)
        == []
    )


@pytest.mark.parametrize("language", LANGUAGES)
def test_signs(language):
    signs = WORDS[language].signs.items()
    rows = [(f"{sign} 2", words + TWO[language]) for sign, words in signs if sign != "#"]
    rows += [row for row in MARKED.items() if language_of(row[0]) == language]
    assert misread(rows, language) == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_months_and_periods(language):
    words = WORDS[language]
    two = TWO[language]
    year = said("2020", language)
    rows = [(f"2/{number}/2020", two + month + year) for number, month in enumerate(words.months, 1)]
    for written, period in PERIODS[language].items():
        if language_of(written) in (None, language):
            rows.append((f"2%/{written}", two + words.signs["%"] + words.terms["per"] + period))
    assert misread(rows, language) == []


def test_days():
    rows = [(f"จ.-{initial}.", f"จันทร์ถึง{day}") for initial, day in DAYS_BY_INITIAL.items() if initial != "จ"]
    assert misread(rows, "th") == []


def test_settled_latin_words():
    for word, language, form in settled_forms():
        reading = romanize(form, unreadable="error").replace(" ", "")
        assert romanize(word.title(), lang=language) == reading, word
        assert romanize(f"{BEFORE[language]}{word}{AFTER[language]}").split()[-2] == reading, word


def test_acronyms_in_lower_case():
    for word in ACRONYMS:
        letters = romanize(" ".join(word), lang="th").replace(" ", "")
        assert romanize(word, lang="th") == letters
        assert romanize(f"ดู{word}นะ") == f"dduu1 {letters} na3"

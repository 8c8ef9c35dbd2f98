"""Pali in its own spelling, where a bare consonant has the vowel a, and a dot below it (phinthu) takes that away."""

import re

from thailao.scheme.inventory import CLUSTERS, SHORT_OF
from thailao.scheme.syllable import Spelled, Syllable
from thailao.scheme.tones import TONE_BOX, cell_of
from thailao.thai.letters import FINALS, INITIALS, ROWS, SONORANTS

PHINTHU = "\u0e3a"
NIKKHAHIT = "\u0e4d"
_CONSONANT = "[กขคฆงจฉชฌญฏฐฑฒณตถทธนปผพภมยรลวศษสหฬอ]"
has_pali_mark = re.compile(f"[{PHINTHU}{NIKKHAHIT}]").search
_has_only_pali_letters = re.compile(f"(?:{_CONSONANT}|[าิีึุูเโ{PHINTHU}{NIKKHAHIT}])+").fullmatch
# ฑ is said as ด is, with its tones.
_ROWS = ROWS | {"ฑ": ROWS["ด"]}
_VOWELS = {"": "a", "า": "aa", "ิ": "i", "ึ": "i", "ี": "ii", "ุ": "u", "ู": "uu", "เ": "eaa", "โ": "oee"}
# Groups: dotted consonants, a leading vowel, more dotted consonants, the onset, its vowel, nikkhahit, a dotted final.
_SYLLABLE = re.compile(
    f"((?:{_CONSONANT}{PHINTHU})*)([เโ]?)((?:{_CONSONANT}{PHINTHU})*)({_CONSONANT})(?!{PHINTHU})([าิีึุู]?)"
    f"({NIKKHAHIT}?)(?:({_CONSONANT}){PHINTHU})?"
)
# These finals are heard again, with a short a, before a sonorant: กตฺวา, ตสฺมา.
_SAID_AGAIN = "ตทสษศ"
_GLIDES = {"eaa": "a", "i": "ii", "ii": "ii"}


def spell_pali(letters: str) -> tuple[Spelled, ...]:
    """The syllables as Thai readers say them. Empty unless the letters are Pali with one of its marks."""
    if not (has_pali_mark(letters) and _has_only_pali_letters(letters)):
        return ()
    spelled = []
    position = 0
    final_before = ""
    while position < len(letters):
        match = _SYLLABLE.match(letters, position)
        if not match or (match[2] and match[5]):
            return ()
        dotted, lead, more_dotted, onset, vowel_sign, nikkhahit, final = match.groups("")
        leaders = list((dotted + more_dotted).replace(PHINTHU, ""))
        sound = INITIALS[onset][-1]
        row = _ROWS[onset]
        initial = onset
        if leaders and INITIALS[leaders[-1]][0] + sound in CLUSTERS:
            initial = leaders.pop() + onset
            sound = INITIALS[initial[0]][0] + sound
            row = ROWS[initial[0]]
        elif not leaders and final_before and final_before in _SAID_AGAIN and onset in SONORANTS:
            leaders = [final_before]
        for leader in leaders:
            spelled.append(_spelled(leader, leader, INITIALS[leader][-1], "a", "", ROWS[leader]))
        if leaders and initial in SONORANTS and ROWS[leaders[-1]] == 1:
            row = 1
        vowel = _VOWELS[lead or vowel_sign]
        coda = "ng" if nikkhahit or vowel_sign == "ึ" else _coda_of(final, letters[match.end() :])
        if coda == "i" and vowel in _GLIDES:
            vowel = _GLIDES[vowel]
            coda = "i" if vowel == "a" else ""
        elif coda == "u" and SHORT_OF.get(vowel, vowel) == "u":
            coda = ""
        spelled.append(_spelled(match[0], initial, sound, vowel, coda, row))
        final_before = final
        position = match.end()
    return tuple(spelled)


def without_pali_marks(letters: str) -> str:
    """Outside Pali, phinthu silences a last letter (อัลลอฮฺ) or only shows a cluster (ปฺระ)."""
    return re.sub(f"(?<=[หฮ]){PHINTHU}(?![ก-ฮ][ะ-ู่-๋])", "์", letters).replace(PHINTHU, "")


def _coda_of(final: str, rest: str) -> str:
    # ห closes no syllable, and the nasal after it does instead: พฺรหฺม.
    if final == "ห" and rest.lstrip("เโ")[:1] in ("ม", "น", "ณ"):
        final = rest.lstrip("เโ")[0]
    return FINALS.get(final, ("",))[0]


def _spelled(letters: str, initial: str, onset: str, vowel: str, coda: str, row: int) -> Spelled:
    cell = cell_of(row, 0, vowel, coda)
    return Spelled(Syllable(onset, vowel, coda, TONE_BOX["th"][cell], "th"), letters, initial, cell)

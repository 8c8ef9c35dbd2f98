"""How a modern Lao word was spelled before the reforms, and still is abroad and in the temples.

That spelling leaves out the ະ of a short syllable (ຜລິດ), lets one letter close a syllable and open the next
(ເສຖກິດ), keeps the finals of Pali (ຊາຕ), and has ຣ where Pali has r (ມົນຕຣີ).
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, product

from thailao.lao import guess
from thailao.lao.reading import REGULAR, UNUSUAL
from thailao.lao.spelling import FINALS, NATIVE_FINALS, ONSETS
from thailao.lao.syllables import PIECE
from thailao.text.letters import LEADING_VOWELS

_MOST_SPELLINGS = 200
# A high consonant lends its tone to the sonorant after it, which then needs no ຫ: ສນາມ for ສະໜາມ.
_UNLED = {"ໜ": "ນ", "ໝ": "ມ", "ຫຼ": "ລ", "ຫວ": "ວ", "ຫຍ": "ຍ", "ຫງ": "ງ"}
_OLD_SYLLABLES = {"ກຳ": "ກັມ", "ທຳ": "ທັມ", "ຕີ": "ຕຣີ", "ຕາ": "ຕຣາ", "ຕູ": "ຕຣູ", "ລາດ": "ຣາຊ", "ໄມ": "ມັຍ", "ໄລ": "ລັຍ"}
_OLD_WORDS = {
    "ການ": "ກາຣ ກາລ", "ຊາດ": "ຊາຕ", "ສຸກ": "ສຸຂ", "ລັດ": "ຣັຖ ຣັຕ ລັຖ", "ລົດ": "ຣົຖ", "ເຂດ": "ເຂຕ", "ຜົນ": "ຜົລ",
    "ເຫດ": "ເຫຕ", "ສັດ": "ສັຕ", "ພັກ": "ພັຄ", "ໂລກ": "ໂຣຄ", "ຊັບ": "ຊັພ", "ທັບ": "ທັພ", "ມວນ": "ມວລ", "ບົດ": "ບົທ",
    "ທາດ": "ທາຕ", "ມູນ": "ມູລ", "ຍາດ": "ຍາຕ", "ພືດ": "ພືຊ", "ເທບ": "ເທພ", "ໂທດ": "ໂທສ", "ສານ": "ສາລ ສາຣ",
}  # fmt: skip
_PALI_FINALS = {"ດ": "ຕທສຈ", "ນ": "ຣລ", "ບ": "ພ"}
_MODERN_FINAL = {coda: letter for letter, coda in NATIVE_FINALS.items()}
_LINK = re.compile("(?<=[ັາິີຸູົ])[ຕຖທສຊຈປພຂຄລຣ](?=[ກ-ຮເ-ໄໜໝ])(?![ອວຣ])")
# A leading vowel can stand before both consonants, as in Thai: ເສມີ.
_LEADER_BEFORE_VOWEL = re.compile("^([ສຂຖຜຈ])([ເແໂ])(?=[ງຍນມຣລວ].)")
_CLUSTER_AFTER_FINAL = re.compile("(?<=[ັິຸ])ດຕຣ")


@lru_cache(maxsize=1)
def older_spellings(word: str) -> tuple[str, ...]:
    """Those that the rules would read otherwise or with doubt. Regular syllables are left to mean what they say."""
    syllables = PIECE.findall(word)
    found: list[str] = []
    for spelling in islice(_spellings(syllables), _MOST_SPELLINGS) if len(syllables) > 1 else ():
        shortened = _CLUSTER_AFTER_FINAL.sub("ຕຣ", spelling)  # ສັຕຣູ
        if (spelling.count("ະ") < word.count("ະ") or _lost_final(word, shortened)) and _is_irregular(word, shortened):
            found += (shortened, _LEADER_BEFORE_VOWEL.sub(r"\2\1", shortened))
            if shortened.startswith("ຣ"):
                found.append("ຮ" + shortened[1:])  # The two look alike.
            if len(syllables) <= 3:
                found += (shortened[:-1] + final for final in _PALI_FINALS.get(shortened[-1], ""))
    return tuple(dict.fromkeys(found))


def etymological_spellings(word: str) -> Iterator[str]:
    """Those with ຣ or a final of Pali. The rules read them right, but cannot tell where the word ends."""
    syllables = PIECE.findall(word)
    if len(syllables) == 1:
        yield from _OLD_WORDS.get(word, "").split()
        return
    for parts in product(*(_forms(syllable, is_led=False) for syllable in syllables)):
        spelling = "".join(parts)
        if spelling != word:
            yield spelling
        if "ະ" in word or "ຳ" in word or "ຣ" in spelling:  # marks of a word from Pali or Khmer
            yield from (spelling[:-1] + final for final in _PALI_FINALS.get(spelling[-1], ""))


def linked_spellings(word: str) -> Iterator[str]:
    """The older spellings that the rules would read with a syllable too few, even where a word list has them."""
    for spelling in older_spellings(word):
        for link in _LINK.findall(spelling):
            if _MODERN_FINAL[FINALS[link]] + link.replace("ຣ", "ລ") + "ະ" in word:
                yield spelling


def _spellings(syllables: list[str], is_led: bool = False) -> Iterator[str]:
    if not syllables:
        yield ""
        return
    syllable, *rest = syllables
    forms = _forms(syllable, is_led)
    if len(rest) > 1 and _is_short(rest[0]):
        forms += [opened for form in forms for opened in _without_final(form, rest[0][0])]
    for ending in _spellings(rest):
        yield from (form + ending for form in forms)
    if rest and _is_short(syllable):
        for ending in _spellings(rest, is_led=True):
            yield from (form[0] + ending for form in forms)


def _forms(syllable: str, is_led: bool) -> list[str]:
    forms = [syllable]
    if is_led:
        forms += (syllable.replace(led, plain, 1) for led, plain in _UNLED.items() if led in syllable[:3])
    for form in list(forms):
        if form in _OLD_SYLLABLES:
            forms.append(_OLD_SYLLABLES[form])
        if form.lstrip(LEADING_VOWELS).startswith("ລ"):
            forms.append(form.replace("ລ", "ຣ", 1))
    return forms


def _is_short(syllable: str) -> bool:
    return syllable[1:] == "ະ" and syllable[0] in ONSETS


def _without_final(syllable: str, link: str) -> list[str]:
    """The syllable's spellings where the letter after it does the work of its final, if it can."""
    if syllable.endswith("ຳ") and link == "ມ":
        return [syllable[:-1] + "ັ"]
    if len(syllable) > 2 and syllable[-1] in NATIVE_FINALS and FINALS.get(link) == NATIVE_FINALS[syllable[-1]]:
        return [syllable[:-1]]
    return []


def _lost_final(word: str, spelling: str) -> bool:
    return sum(map(spelling.count, NATIVE_FINALS)) < sum(map(word.count, NATIVE_FINALS)) or "ັມະ" in spelling


def _is_irregular(word: str, spelling: str) -> bool:
    guesses = guess(spelling)
    confidence = min(guessed.confidence for guessed in guesses)
    if len(guesses) == 1 and confidence >= UNUSUAL:
        return spelling.startswith("ຜ") or "ະຫ" in word  # ກຣະ and ເທຣດ are syllables of loans.
    return confidence < REGULAR or "ັມ" in spelling

"""Pali in Lao letters, as the temples print it: a bare consonant has the vowel a, and a dot below takes it away."""

import re

from thailao.lao.spelling import FINALS, MODERN_LETTERS

VIRAMA = "\u0eba"
_NIGGAHITA = "\u0ecd"
_C = "[ກ-ຮ]"
# A dotted consonant closes the syllable before it. At the start of a word it makes a cluster, whose liquid is silent.
_SYLLABLE = re.compile(
    f"(?P<lead>[ເໂ]?)(?P<onset>{_C})(?:{VIRAMA}(?P<second>{_C}))?(?P<sign>[າິີຶຸູ]?)(?P<final>{_NIGGAHITA}|{_C}(?={VIRAMA}))?"
    f"(?(final){VIRAMA}?)"
)


def modern_syllables(letters: str) -> list[tuple[str, str]]:
    """Each syllable's letters and its spelling in today's Lao. Empty if the letters are not Pali."""
    matches = list(_SYLLABLE.finditer(letters))
    if sum(len(match[0]) for match in matches) != len(letters):
        return []
    return [(match[0], _modern(match)) for match in matches]


def _modern(match: re.Match[str]) -> str:
    lead = match["lead"]
    sign = match["sign"]
    onset = match["onset"].translate(MODERN_LETTERS)
    if match["second"] == "ວ" and onset in "ກຂຄ":
        onset += "ວ"
    final = {_NIGGAHITA: "ງ", "ຎ": "ນ"}.get(match["final"]) or (match["final"] or "").translate(MODERN_LETTERS)
    if sign == "ຶ":  # ິ with the niggahita
        sign = "ິ"
        final = "ງ"
    if final not in FINALS:
        final = ""
    if not lead and not sign:
        sign = "ັ" if final else "ະ"
    return lead + onset + sign + final

"""Sounding out a Latin word that no dictionary has. Most are names, so open vowels take their Latin values."""

import re
from functools import cache

_C = "[^aeiouy]"
_LONG = "(?=[^aeiouyrwx]es?$)"
# In order of priority. A pattern holds no capturing group.
_RULES = {
    "m+h?": "M", "b+h?": "B", "f+h?": "F", "v+h?": "V",
    f"a{_LONG}": "EY", f"e{_LONG}": "IY", f"[iy]{_LONG}|igh": "AY", f"o{_LONG}": "OW", f"u{_LONG}": "UW",
    "[ts]ion": "SH AH N", f"(?<={_C})le$": "AH L", f"(?<=[aeiouy]{_C})e(?=s?$)|(?<=[aeiouy]{_C}{_C})e$": "",
    "ee|ea|ie|ey$": "IY", "oo|ou|ew|ue": "UW", "ai|ei": "AY", "[ae]y(?![aeiou])": "EY", "o[iy](?![aeiou])": "OY",
    "au": "AW", "aw(?![aeiou])": "AO", "oa|oe|ow(?![aeiou])": "OW", "[eiu]r(?![aeiouyr])": "ER",
    "a(?=r)": "AA", "o(?=r(?![aeiouy]))": "AO",
    f"a(?={_C}?[aeiouy]|h?$)": "AA", f"e(?={_C}?[aeiouy]|$)": "EY", f"o(?={_C}?[aeiouy]|h?$)": "OW",
    f"u(?={_C}?[aeiouy]|$)": "UW", "[iy]$|i(?=[aeou])": "IY", "y(?=[aeiou])": "Y",
    "a": "AH", "e": "EH", "[iy]": "IH", "o": "AO", "u": "UH",
    "t?ch|cz": "CH", "sc?h": "SH", "zh": "ZH", "th": "TH", "ph": "F", "wh": "W", "^wr": "R", "^kn": "N", "qu": "K W",
    "ng(?![aeiouylr])|n(?=[kg])": "NG", "c(?=[eiy])|^x|t?z+|ss?": "S", "ck|kh|[ckq]+": "K", "x": "K S",
    "d?g(?=e$)|d?j": "JH", "gh?": "G", "h(?![aeiouy])": "", "h": "HH",
    **{f"{letter}+h?": letter.upper() for letter in "dlnprtw"},
}  # fmt: skip
_PHONES = [[], *(phones.split() for phones in _RULES.values())]


@cache
def _pattern() -> re.Pattern[str]:
    return re.compile("|".join(f"({pattern})" for pattern in _RULES))


def sound_out(word: str) -> list[str]:
    """ARPAbet for lower-case ASCII letters. Nothing tells the stress, so every vowel but a final -er has some."""
    phones = [phone for match in _pattern().finditer(word) for phone in _PHONES[match.lastindex or 0]]
    phones = [f"{phone}2" if phone[0] in "AEIOU" else phone for phone in phones]
    return [*phones[:-1], "ER0"] if phones[-1:] == ["ER2"] else phones

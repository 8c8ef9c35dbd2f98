"""A quick test that clears nearly every clean line, several times faster than a regex could.

The line becomes one byte for each character, and those bytes one large integer. Each bit of a byte stands for a
kind of fault, so one shift and one `and` compare every character with its neighbour.
"""

import codecs
import re
import string

from thailao.text.letters import (
    CONSONANTS,
    FOLLOWING_VOWELS,
    LAO,
    LEADING_VOWELS,
    MARKS,
    NIKHAHITS,
    SILENCERS,
    THAI,
    TONE_MARKS,
    VOWEL_MARKS,
)

# Anything else sends a line to the full repair. So do an entity's &, ํ and the Pali dots, which are rare.
_LETTERS = re.sub("[\u0e4d\u0e3a\u0eba]", "", CONSONANTS + LEADING_VOWELS + FOLLOWING_VOWELS + MARKS + "ฯๆຯໆ")
_ORDINARY = (
    "\0\t\n "
    + string.ascii_letters
    + string.digits
    + string.punctuation.replace("&", "")
    + "๐๑๒๓๔๕๖๗๘๙໐໑໒໓໔໕໖໗໘໙“”‘’–…฿₭£€"
)
_ALPHABET = _ORDINARY + _LETTERS
_TO_BYTES = codecs.charmap_build(_ALPHABET.ljust(256, "\ufffe"))
_THAI, _LAO = ("".join(re.findall(f"[{script}]", _LETTERS)) for script in (THAI, LAO))

# A character of the first string before one of the second may be a fault.
_PAIRS = (
    (_ORDINARY + LEADING_VOWELS + FOLLOWING_VOWELS + SILENCERS + "ฯๆຯໆ", MARKS + "ำຳ"),
    (TONE_MARKS + SILENCERS, MARKS),
    (VOWEL_MARKS + "ะำະຳຽ", VOWEL_MARKS + "\u0ebcะำະຳຽ"),
    (LEADING_VOWELS + "\u0ebc", LEADING_VOWELS + "\u0ebc"),
    (NIKHAHITS + FOLLOWING_VOWELS + "ฤฦ\u0eb9 ", "าາ"),
    ("ຫຝພຄປ", "ນມລຮ"),
    (_THAI, _LAO),
    (_LAO, _THAI),
)
_AS_FIRST, _AS_SECOND = (
    bytes(sum(1 << bit for bit, pair in enumerate(_PAIRS) if each in pair[side]) for each in _ALPHABET.ljust(256))
    for side in (0, 1)
)
_LAO_TRIPLES = re.compile("[\u0ec8-\u0ecb](?:(?<=\u0ecd.)[າຳ]|ວາ|(?<=ຫູ.)[າຳຽ]|(?<=[^ເແໂໄ]ຫ.)[ງຍນມລວ](?<!ໃຫ້.)|(?<=^ຫ.))")
_TRIPLED = re.compile(f"([{CONSONANTS}])\\1\\1")
_encode = codecs.charmap_encode
_number = int.from_bytes


def may_need_repair(text: str) -> bool:
    """False only for text that is certainly clean."""
    try:
        codes = _encode(text, "strict", _TO_BYTES)[0]
    except UnicodeEncodeError:
        return True
    if _number(codes.translate(_AS_FIRST)) >> 8 & _number(codes.translate(_AS_SECOND)):
        return True
    if ("າ" in text or "ຫ" in text or "\u0ecd" in text) and (_LAO_TRIPLES.search(text) or "ຫັຍ" in text):
        return True
    whole = _number(codes)
    changes = whole ^ whole >> 8
    return 0 in (changes | changes >> 8).to_bytes(len(codes)) and _TRIPLED.search(text) is not None

"""The plainest spelling of one syllable, for what no word of the lexicon explains."""

from thailao.lao import spelling as lao
from thailao.scheme.inventory import Language
from thailao.scheme.tones import TONE_BOX, cell_of, is_dead
from thailao_recipes.spell.sounds import SoundKey

# For each onset, its letters with their rows in the tone box.
_THAI_ONSETS = {
    "g": [("ก", 2)], "z": [("จ", 2)], "d": [("ต", 2)], "b": [("ป", 2)], "dd": [("ด", 3)], "bb": [("บ", 3)],
    "": [("อ", 3)], "k": [("ค", 4), ("ข", 1)], "ch": [("ช", 4), ("ฉ", 1)], "t": [("ท", 4), ("ถ", 1)],
    "p": [("พ", 4), ("ผ", 1)], "f": [("ฟ", 4), ("ฝ", 1)], "s": [("ซ", 4), ("ส", 1)], "h": [("ฮ", 4), ("ห", 1)],
    **{symbol: [(letter, 4), (f"ห{letter}", 1)] for symbol, letter in zip(
        ("ng", "n", "m", "j", "nj", "r", "l", "w"), "งนมยญรลว", strict=True
    )},
}  # fmt: skip
_LAO_ONSETS = {
    symbol: [
        (letters, row)
        for letters, (written_onset, row) in lao.ONSETS.items()
        if written_onset == symbol and "ຣ" not in letters
    ]
    for symbol, _ in lao.ONSETS.values()
}
_LAO_ONSETS |= {"ch": _LAO_ONSETS["s"], "r": _LAO_ONSETS["l"]}
_ONSETS = {"th": _THAI_ONSETS, "lo": _LAO_ONSETS}
_THAI_LIQUIDS = {"r": "ร", "l": "ล", "w": "ว"}

# Each vowel, open and closed, in Thai and in Lao: C is the onset and T the tone mark.
_VOWELS = {
    "a": "CTะ CัT CTະ CັT", "aa": "CTา CTา CTາ CTາ", "i": "CิT CิT CິT CິT", "ii": "CีT CีT CີT CີT",
    "eo": "CึT CึT CຶT CຶT", "eoo": "CืTอ CืT CືT CືT", "u": "CุT CุT CຸT CຸT", "uu": "CูT CูT CູT CູT",
    "ea": "เCTะ เC็T ເCTະ ເCັT", "eaa": "เCT เCT ເCT ເCT", "ae": "แCTะ แC็T ແCTະ ແCັT", "aee": "แCT แCT ແCT ແCT",
    "oe": "โCTะ CT ໂCTະ CົT", "oee": "โCT โCT ໂCT ໂCT", "o": "เCTาะ C็Tอ ເCTາະ CັTອ", "oo": "CTอ CTอ CໍT CTອ",
    "e": "เCTอะ เCิT ເCິT ເCິT", "ee": "เCTอ เCิT ເCີT ເCີT", "ia": "เCีTยะ เCีTย ເCັTຍ CັTຽ",
    "iia": "เCีTย เCีTย ເCTຍ CTຽ", "eoa": "เCืTอะ เCืTอ ເCຶTອ ເCຶTອ", "eooa": "เCืTอ เCืTอ ເCືTອ ເCືTອ",
    "ua": "CัTวะ CTว CົTວະ CັTວ", "uua": "CัTว CTว CົTວ CTວ",
}  # fmt: skip
_RHYMES = {
    "th": {"ai": "ไCT", "au": "เCTา", "am": "CTำ", "eei": "เCTย", "ei": "เCTย"},
    "lo": {"ai": "ໄCT", "au": "ເCົTາ", "am": "CTຳ"},
}
_CODA_SYMBOLS = ("k", "t", "p", "ng", "n", "m", "i", "u", "f", "s")
_CODAS = {
    "th": dict(zip(_CODA_SYMBOLS, "กดบงนมยวฟส", strict=True)),
    "lo": dict(zip(_CODA_SYMBOLS, "ກດບງນມຍວບດ", strict=True)),
}
_MARKS = {"th": ("", "\u0e48", "\u0e49"), "lo": ("", "\u0ec8", "\u0ec9")}
_THAI_RARE_MARKS = {3: "\u0e4a", 2: "\u0e4b"}


def spell_plainly(sound: SoundKey, language: Language) -> str:
    """Where no spelling has the tone, as happens after a recognizer's mistake, the tone is left unmarked."""
    onset, vowel, coda, tone = sound
    options = _ONSETS[language].get(onset)
    if options is None:
        liquid = _THAI_LIQUIDS[onset[-1]] if language == "th" else ""
        options = [(letters + liquid, row) for letters, row in _ONSETS[language][onset[:-1]]]
    fitting = (
        (letters, mark)
        for number, mark in enumerate(_MARKS[language])
        for letters, row in options
        if TONE_BOX[language][cell_of(row, number, vowel, coda)] == tone
    )
    takes_rare_mark = language == "th" and options[0][1] != 4 and not (is_dead(vowel, coda) and tone == 2)
    letters, mark = next(fitting, (options[0][0], _THAI_RARE_MARKS.get(tone, "") if takes_rare_mark else ""))
    shape = _RHYMES[language].get(vowel + coda) if coda else None
    if shape is None:
        shape = _VOWELS[vowel].split()[2 * (language == "lo") + bool(coda)] + _CODAS[language].get(coda, "")
    if mark:
        shape = shape.replace("\u0e47", "")  # A tone mark takes its place.
    return shape.replace("C", letters).replace("T", mark)

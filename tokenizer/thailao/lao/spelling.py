"""What Lao letters stand for."""

# Each onset's symbol and its row in the tone box. ຣ reads as l, since Vientiane Lao has no r.
ONSETS: dict[str, tuple[str, int]] = {
    "ຂ": ("k", 1), "ສ": ("s", 1), "ຖ": ("t", 1), "ຜ": ("p", 1), "ຝ": ("f", 1), "ຫ": ("h", 1),
    "ຫງ": ("ng", 1), "ຫຍ": ("nj", 1), "ໜ": ("n", 1), "ໝ": ("m", 1), "ຫຼ": ("l", 1), "ຫຣ": ("l", 1), "ຫວ": ("w", 1),
    "ຂວ": ("kw", 1), "ຫຢ": ("j", 1),
    "ກ": ("g", 2), "ຈ": ("z", 2), "ຕ": ("d", 2), "ປ": ("b", 2), "ກວ": ("gw", 2),
    "ດ": ("dd", 3), "ບ": ("bb", 3), "ຢ": ("j", 3), "ອ": ("", 3),
    "ຄ": ("k", 4), "ງ": ("ng", 4), "ຊ": ("s", 4), "ຍ": ("nj", 4), "ທ": ("t", 4), "ນ": ("n", 4), "ພ": ("p", 4),
    "ຟ": ("f", 4), "ມ": ("m", 4), "ຣ": ("l", 4), "ລ": ("l", 4), "ວ": ("w", 4), "ຮ": ("h", 4), "ຄວ": ("kw", 4),
}  # fmt: skip
SONORANTS = "ງຍນມຣລວ"

NATIVE_FINALS = {"ກ": "k", "ງ": "ng", "ຍ": "i", "ດ": "t", "ນ": "n", "ບ": "p", "ມ": "m", "ວ": "u"}
# In loanwords and in spellings from before the reforms.
OTHER_FINALS = {
    "ຂ": "k", "ຄ": "k", "ຈ": "t", "ຊ": "t", "ສ": "t", "ຕ": "t", "ຖ": "t", "ທ": "t",
    "ປ": "p", "ພ": "p", "ຟ": "p", "ຣ": "n", "ລ": "n", "ຽ": "i", "ຢ": "i",
}  # fmt: skip
FINALS = NATIVE_FINALS | OTHER_FINALS

# Vowels, with ອ standing in for the onset. These can take a final or go without.
FREE_VOWELS = {
    "ອາ": "aa", "ອິ": "i", "ອີ": "ii", "ອຶ": "eo", "ອື": "eoo", "ອຸ": "u", "ອູ": "uu",
    "ເອ": "eaa", "ແອ": "aee", "ໂອ": "oee", "ເອິ": "e", "ເອີ": "ee", "ເອືອ": "eooa", "ເອຶອ": "eoa",
    "ເອື": "ee", "ເອຶ": "e",  # slips for ເ◌ີ and ເ◌ິ, which look almost the same
}  # fmt: skip
# These need a final.
CLOSED_VOWELS = {
    "ອັ": "a", "ອົ": "oe", "ເອັ": "ea", "ແອັ": "ae", "ອັອ": "o", "ອອັ": "o", "ອອ": "oo", "ອໍອ": "oo",
    "ອຽ": "iia", "ອັຽ": "ia", "ອວ": "uua", "ອັວ": "ua", "ອົວ": "uua", "ອືອ": "eooa",
}  # fmt: skip
# These take none, though some hold a coda of their own.
COMPLETE_VOWELS = {
    "ອະ": ("a", ""), "ເອະ": ("ea", ""), "ແອະ": ("ae", ""), "ໂອະ": ("oe", ""), "ເອາະ": ("o", ""), "ອໍ": ("oo", ""),
    "ອົວ": ("uua", ""), "ອົວະ": ("ua", ""), "ອັວະ": ("ua", ""), "ອັວ": ("uua", ""), "ເອືອະ": ("eoa", ""),
    "ເອຍ": ("iia", ""), "ເອຽ": ("iia", ""), "ເອັຽ": ("iia", ""), "ເອັຍ": ("iia", ""), "ເອີຽ": ("ee", "i"),
    "ເອຶອະ": ("eoa", ""), "ເອັຽະ": ("ia", ""), "ເອັຍະ": ("ia", ""), "ເອຍະ": ("ia", ""), "ເອີະ": ("e", ""), "ເອິະ": ("e", ""),
    "ໄອ": ("a", "i"), "ໃອ": ("a", "i"), "ເອົາ": ("a", "u"), "ອຳ": ("a", "m"),
    "ເອາ": ("a", "u"), "ອົາ": ("a", "u"), "ອອ": ("oo", ""), "ອືອ": ("eoo", ""),  # slips, and spellings after Thai
    "ເອື": ("eooa", ""),
}  # fmt: skip

TONE_MARKS = "\u0ec8\u0ec9\u0eca\u0ecb"
# The third and fourth marks name a pitch, high or rising, whatever the consonant.
TONE_OF_RARE_MARK = {"\u0eca": 3, "\u0ecb": 1}
SILENCER = "\u0ecc"

# Letters that only Pali and Sanskrit texts use, and the modern letters with the same sound.
MODERN_LETTERS = str.maketrans("ຆຉຌຎຏຐຑຒຓຘຠຨຩຬ", "ຄສຊຍຕຖທທນທພສສລ")

"""Telling which Latin words are said letter by letter, in whatever case they are typed."""

from thailao.text.patterns import Pattern

_LETTER_NAMES = {
    "a": "eaa1", "b": "bbii1", "c": "sii1", "d": "ddii1", "e": "ii1", "f": "eaf3", "g": "zii1", "h": "eaat3",
    "i": "ai1", "j": "zeaa1", "k": "keaa1", "l": "aeu1", "m": "eam1", "n": "ean1", "o": "oee1", "p": "pii1",
    "q": "kiu1", "r": "aa1", "s": "eas3", "t": "tii1", "u": "juu1", "v": "wii1", "w": "ddap5bben4juu1", "x": "eak3",
    "y": "waai1", "z": "saet3",
}  # fmt: skip
# Those that could be pronounced, or that the dictionary has as a word or a name.
ACRONYMS = {
    "abc", "abs", "ac", "ae", "aec", "aed", "afc", "afk", "aha", "ai", "aia", "ais", "amd", "aml", "aot", "api", "apk",
    "aqi", "ar", "asmr", "atk", "atm", "avi", "aws", "bha", "byd", "ceo", "cfa", "cia", "cio", "cod", "coo", "cpa",
    "cpu", "dc", "dha", "diy", "dna", "dsi", "ecg", "ecu", "eia", "ekg", "emi", "ems", "ep", "epa", "eps", "eq", "er",
    "erp", "etf", "eu", "ev", "faq", "fyi", "gis", "gpa", "gpu", "hdmi", "hiv", "ibm", "ibs", "ic", "icd", "ico", "ict",
    "icu", "id", "idc", "ie", "ieo", "ig", "imf", "io", "ios", "iot", "ip", "ipd", "ipl", "ipo", "ips", "iq", "ir",
    "irs", "iso", "isp", "iu", "iud", "iv", "ivf", "jyp", "kpi", "kyc", "led", "lgbtq", "lpg", "mba", "mou", "mri",
    "msi", "nba", "ngo", "npa", "npl", "oa", "ocd", "ocr", "oem", "oic", "omg", "op", "opd", "os", "ost", "ot", "otc",
    "otp", "pos", "ppe", "psi", "qa", "roi", "rov", "seo", "sme", "sos", "suv", "tot", "uae", "uat", "uav", "ufc",
    "ufo", "uhd", "uht", "ui", "uk", "uob", "ups", "url", "usa", "usb", "usd", "uv", "uva", "uvb", "ux", "vip", "wto",
    "yg", "ysl",
}  # fmt: skip
# These are words or names when they start with a capital, as a phone's keyboard starts any word.
_ALSO_NAMES = {
    "ae", "aha", "ai", "avi", "cod", "coo", "emi", "er", "io", "iso", "led", "mou", "op", "os", "ost", "pos", "roi",
    "seo", "tot", "ups",
}  # fmt: skip
# Up to three capitals are an acronym, unless they are one of these.
_SHORT_WORDS = {
    "air", "all", "and", "app", "art", "bar", "big", "box", "boy", "buy", "car", "day", "eco", "for", "fox", "fun",
    "get", "hot", "kia", "lao", "leo", "mac", "man", "max", "men", "my", "net", "new", "not", "now", "of", "off", "ok",
    "one", "out", "pin", "pro", "ram", "red", "set", "sim", "sky", "spa", "spy", "the", "to", "top", "two", "vat",
    "web", "win", "wow", "yes", "you", "zoo",
}  # fmt: skip
_CONSONANT = "[^aeiouy]"
_ONSET = f"(?:{_CONSONANT}|[bcfgp][lr]|[dt]r|s[chklmnptw]|[ckptw]h)"
_CODA = (
    f"(?:{_CONSONANT}|(?P<last>{_CONSONANT})(?P=last)|[lr]{_CONSONANT}|n[cdgktz]|mp|[cs]k|[cst]h|[fs]t|{_CONSONANT}s)"
)
_ONE_SYLLABLE = Pattern(f"{_ONSET}?[aeiouy]+{_CODA}?")
_MORE_SYLLABLES = Pattern(f"{_ONSET}?[aeiouy]+{_CONSONANT}{{1,2}}[aeiouy]+{_CONSONANT}?")
_SAYABLE = Pattern("(?:[^aeiouy]|[bcfgp][lr]|[dt]r|s[chklmnptw]|[ct]h)?(?:[aeiouy]{1,2}[^aeiouy]{1,2})+[aeiouy]?")
_VOWEL = Pattern("[aeiouy]")
_LONGEST_IN_CAPITALS = 6
_LONGEST_IN_LOWER_CASE = 4


def by_letters(word: str) -> str:
    """The Thai reading of its letters' names."""
    return "".join(_LETTER_NAMES.get(letter, "") for letter in word.lower())


def is_acronym(word: str) -> bool:
    """Whether it is one whatever a dictionary says."""
    lower = word.lower()
    if len(word) == 1 or (lower in ACRONYMS and not (word.istitle() and lower in _ALSO_NAMES)):
        return True
    return len(word) <= 3 and word.isupper() and lower not in _SHORT_WORDS


def looks_like_acronym(word: str) -> bool:
    """For a word that no dictionary has: whether it is too hard to say as one."""
    lower = word.lower()
    if word.isupper():
        return len(word) <= _LONGEST_IN_CAPITALS and not _SAYABLE.fullmatch(lower)
    if word.istitle():  # a name
        return False
    is_sayable = _ONE_SYLLABLE.fullmatch(lower) or _MORE_SYLLABLES.fullmatch(lower)
    return len(word) <= _LONGEST_IN_LOWER_CASE and not is_sayable


def has_vowel(word: str) -> bool:
    return _VOWEL.search(word.lower()) is not None

"""What is written but never said: emoji, emoticons, ornaments and markup."""

import re

from thailao.text.letters import LAO, THAI
from thailao.text.patterns import Pattern, any_of
from thailao.text.spoken.counters import is_counted
from thailao.text.spoken.forms import LETTER, FoundForm

# Ranges for a character class: emoji, arrows, shapes and dingbats, but no circled digits, boxed letters or ♯ and ♭.
PICTURES = (
    "©®™ℹⓂ〰〽㊗㊙\u20e3\u2190-\u21ff\u231a\u231b\u2328\u23cf\u23e9-\u23fa\u2500-\u266c\u2670-\u2775\u2794-\u27bf"
    "\u2800\u2934\u2935\u2b00-\u2bff\U0001f000-\U0001f0ff\U0001f170\U0001f171\U0001f17e\U0001f17f\U0001f18e"
    "\U0001f191-\U0001f19a\U0001f1e6-\U0001faff\U000e0020-\U000e007f"
    "ㅠㅜㅡㅋㅎ"  # Korean tears and laughter
)
PICTURE_RUN = Pattern(f"[{PICTURES}\u200d\ufe0f]+")

_APART = "(?:(?<![A-Za-z0-9])|(?<=555))"
_ENDED = "(?![A-Za-z0-9]|[.,:]\\d)"
_MOUTH = r'(?:_{1,20}|/{2,9}|\[\]|[.,"^oOwWvVmωε▽∇∀□ㅅㅂ])'
_FACES = (
    r"(?P<cheek>[=@*#])\^[_.ow-]?\^(?P=cheek)|\^[_o-]?\^[vVb]|-_-[zZ]{2,9}|%_%|Y[.^]Y|u\.u|B-\)",
    rf"(?P<eye>[\^=@*+$;~-])(?:{_MOUTH}|(?<=[\^=@+;])[ -]|(?<=[\^=*-])0|(?<=[\^=-])3)(?P=eye)",
    rf">(?:{_MOUTH}|[03])?<",
    r"[TQoOxXuUYy^>=@*;-]_{1,20}[TQoOxXuUYy^<=@*;-]|[0oO]_{1,20}[0oO]",
    r"T[.^owWvm0-]T|Q[.Aw]Q|[oO]\.[oO]|[uU]w[uU]|[oO]w[oO]|[oO]rz|OTL",
    r"(?P<letter>[envpqtzNV])_{1,20}(?P=letter)|m\(_ ?_\)m|[do]\(\^[_.o▽-]?\^\)[bo]|\(\^[_.o-]?\^\)[vVb]",
    rf"(?P<foreign>[^\0-\xff{THAI}{LAO}])(?:_{{1,20}}|[ω▽∇∀‿﹏ᴗ益])(?P=foreign)|≧.≦",
    r"(?<![A-Za-z] )(?:TT+|[xX]D+)",  # not Audi TT
    r"[:;=]['’-]?(?:\)+|\(+(?![^()]{1,40}\))|[DPp]+(?![-.&'][A-Za-z]))|(?<!\S)(?::[oOvVxSsdb@]|:\$(?! \d)|=[/|])(?!\S)",
)
_EMOTICON = Pattern(
    rf"{_APART}(?:{'|'.join(_FACES)}){_ENDED}|(?P<digit>(?<![\dA-Za-z] ){_APART}(?:</?3+|(?<!\S):3)){_ENDED}"
)

# A face in brackets has one of these, and no word or number: (≧▽≦), ヽ(´▽`)/, ¯\_(ツ)_/¯.
_FEATURES = "ω▽∇∀‿◕ᴗ・･´＾ﾟ゜□Дд≧≦◡◠•ᴥ︿﹏╥ಠಥʖツ￣｡╹˘ε益˃˂ᵕ◉⊙눈︶ㅂㅅ∩◔˙꒳ᗜ͜͡¬\u0300\u0301"
_LONGEST_FACE = 22
_ARM = "[ヽヾノﾉ٩۶وง୧୨ᕕᕗᕦᕤლつっづシ彡ゞ⊂⊃¯︵＼\\\\/_]"
_NO_FACE = r"[A-Za-z]{2}|[0-9]|[ก-๙ກ-ໟ]{2}|[^\W\d_]{4}"
_KAOMOJI = Pattern(
    rf"[(ʕ](?=[^()]{{0,20}}?[{_FEATURES}])(?![^()ʔ]{{0,20}}?(?:{_NO_FACE}))(?:ツ|[^()\n]{{3,20}}?)[)ʔ]"
    rf"(?:{_ARM}(?!(?<=ง){LETTER})){{0,4}}"
)
_LEFT_ARM = Pattern(f"(?:(?!ง){_ARM}){{1,3}}$")

_HTML_TAG = any_of(
    "a b i u s p br hr em strong font span div img h1 h2 h3 h4 h5 h6 ul ol li table tr td th html head body input "
    "button label strike del ins mark pre code sub sup small big center blockquote iframe video audio ruby rt"
)
# A capital letter may start a name in angle brackets, which is said: <Toyota>.
_TAG_NAME = f"(?:[a-z][a-z0-9]*(?:[:-][a-z]+){{0,3}}|(?i:{_HTML_TAG}))"
_FLAG = any_of("disabled checked hidden controls selected required autoplay allowfullscreen")
_ATTRIBUTE = r"""\s++[\w:-]++=(?>"[^"<>]*"|'[^'<>]*'|[^\s<>]+)"""
_BB_CODE = any_of("b i u s url img quote code color size font center spoiler")
# By its first character.
_MARKUP = {
    "<": Pattern(
        r"<(?P<code>style|script)\b[^<>]*>[^<]*</(?P=code)>"
        rf"|</?{_TAG_NAME}(?:{_ATTRIBUTE}|\s++{_FLAG})*+\s*+/?>|<!--[^<>]*-->|<!(?i:doctype)[^<>]*>"
        r"|< ?/ ?[biu] ?>|< i >|<\?xml[^<>]*>|<!\[CDATA\["
        r"|<(?:v|lang)[ .][^<>]{1,80}>|<c\.[\w.-]+>|<[\d:]{5,8}\.\d{3}>"  # WebVTT
    ),
    "{": Pattern(r"\{(?:\\[^{}]{1,200}|/?[biu]|[yY]:[biu,]{1,5})\}"),  # SubStation, SubRip and MicroDVD subtitles
    "&": Pattern("&(?i:nbsp);?"),  # Repair has decoded the well-formed entities.
    "\\": Pattern(r"\\(?:[Nnrth](?![a-z])|u200[b-f]|ufeff|xa0)"),  # a line break or a space left escaped
    "[": Pattern(rf"\[/?(?i:{_BB_CODE})(?:=[^\[\]]{{1,200}})?\]"),
    "(": Pattern(r"(?<=\])\((?:https?://|www\.)[^\s()]{1,2000}\)"),  # the target of a Markdown link
    ":": Pattern(r"(?<![A-Za-z0-9]):[a-z][a-z_]{2,40}:(?![A-Za-z0-9])"),  # an emoji's short code
}
# Rules, arrows and headings. A single sign is a word.
_ORNAMENT = Pattern(r"(?:([=+#@$&])\1++|[=-]{1,20}+>++|<{1,20}+[=-]++>*+(?!\d))")


def read_picture(text: str, position: int, *_: object) -> FoundForm | None:
    return _silence(PICTURE_RUN.match(text, position))


def read_emoticon(text: str, position: int, *_: object) -> FoundForm | None:
    """One that starts here or, if its first eye is a letter, just before."""
    match = _EMOTICON.match(text, position - 1) if position else None
    match = match or _EMOTICON.match(text, position)
    if match and match["digit"] and is_counted(text, match.end()):
        return None  # อายุ <3 ปี
    return _silence(match)


def read_kaomoji(text: str, position: int, floor: int, *_: object) -> FoundForm | None:
    has_feature = not set(_FEATURES).isdisjoint(text[position : position + _LONGEST_FACE])
    face = _KAOMOJI.match(text, position) if has_feature else None
    if face is None:
        return None
    arm = _LEFT_ARM.search(text, max(position - 3, floor), position)
    start = arm.start() if arm else position
    return start, face.end(), "", "punctuation", 1.0


def read_markup(text: str, position: int, *_: object) -> FoundForm | None:
    return _silence(_MARKUP[text[position]].match(text, position))


def read_ornament(text: str, position: int, *_: object) -> FoundForm | None:
    return _silence(_ORNAMENT.match(text, position))


def _silence(match: re.Match[str] | None) -> FoundForm | None:
    return (match.start(), match.end(), "", "punctuation", 1.0) if match else None

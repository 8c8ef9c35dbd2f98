"""Finding a transcript's annotations, one kind after another."""

import html
import re
from collections.abc import Callable

from thailao.text.repair import repair
from thailao_recipes.data import annotation_words as words
from thailao_recipes.data.annotation_kinds import Annotation, AnnotationKind

_NOT_AFTER_LATIN = "(?<![A-Za-z0-9])"
_NOT_BEFORE_LATIN = "(?![A-Za-z0-9])"

_ENTITY = re.compile(r"&(?:[a-zA-Z]{2,8}|#\d{1,7}|#x[0-9a-fA-F]{1,6});")
_STYLES = "b|i|u|s|c|q|a|em|strong|span|font|small|big|sub|sup|mark|ruby|lang|emphasis|prosody|phoneme|say-as"
_CLOCK = r"(?:\d{1,2}:)?\d{1,2}:\d\d"
# These may stand inside a word, so nothing takes their place.
_INLINE_MARKUP = re.compile(
    rf"""<rt>[^<>]{{0,200}}</rt>
    | </?(?:{_STYLES})(?:\.[\w.-]{{1,100}})?(?:\ [^<>]{{0,500}})?>
    | <{_CLOCK}[.,]\d+>                                     # WebVTT's time of a word
    | \{{\\[^{{}}]{{1,500}}\}}                              # SubStation's overrides
    | \[/?(?:[biu]|(?:color|size|url)(?:=[^\[\]]{{1,200}})?)\]
    | \{{/?[biu]\}}""",
    re.VERBOSE | re.IGNORECASE,
)
_OTHER_MARKUP = re.compile(
    rf"""</?(?:br|p|div|li|ul|ol|h[1-6]|hr|html|body|speak|break|sos|eos|bos|pad|blank)\ ?/?>
    | <[A-Za-z][\w:-]{{0,30}}\ [\w:-]{{1,30}}=[^<>]{{1,500}}>
    | </[A-Za-z][\w:-]{{0,30}}>
    | <\|[^<>|]{{1,30}}\|>                                  # Whisper's special tokens
    | \[(?:{_CLOCK}(?:[.,]\d+)?\ ?-+>?\ ?)?{_CLOCK}(?:[.,]\d+)?\]
    | (?-i:\\[Nnh])""",
    re.VERBOSE | re.IGNORECASE,
)
# Such tags describe the words between them, which are said: <foreign>ok</foreign>, <laugh>มา</laugh>.
_ELEMENT = re.compile(r"<([A-Za-z][\w-]{0,30})>(\s*+[^<>]++)</\1>")
_EMPHASIS = re.compile(r"(?<!\*)(\*{2,3})([^*\s](?:[^*]{0,500}[^*\s])?)\1(?!\*)")
_PUNCTUATION_TAGS = {"<COMMA>": ",", "<PERIOD>": ".", "<QUESTIONMARK>": "?", "<EXCLAMATIONPOINT>": "!"}
_PUNCTUATION_TAG = re.compile("|".join(_PUNCTUATION_TAGS))
_CHANGE_OF_SPEAKER = re.compile(r"<v(?:\.[\w.-]{1,100})? [^<>]{1,200}>|(?<!\S)>{2,3}")

_BRACKETED = re.compile(
    r"""\(\([^()]*\)\) | \([^()]*\) | \[\[[^\[\]]*\]\] | \[[^\[\]]*\] | \{[^{}]*\} | <<[^<>]*>> | <(?!\ )[^<>]*>
    | （[^（）]*） | ［[^［］]*］ | 【[^【】]*】 | 〔[^〔〕]*〕 | 〈[^〈〉]*〉 | ＜[^＜＞]*＞
    | \*[^*\s\d][^*]{0,60}\* | \+\+[^+\s]{1,60}\+\+""",
    re.VERBOSE,
)
_BRACKETS = "()[]{}<>（）［］【】〔〕〈〉＜＞"
_PROSE_BRACKETS = "(（*"  # People also write these around words that they say.
_LATIN_WORDS = re.compile("[a-z][a-z /']*")
_BARE_MISSING_SPEECH = re.compile(r"(?<![A-Za-z])(?:[xX]{3,}|xx|yyy|UNK)(?![A-Za-z])|\*{3,}|_{3,}|⁇")
_BARE_SOUND = re.compile(rf"[♩♪♫♬]+|{_NOT_AFTER_LATIN}(?:!SIL|%(?:HESITATION|hesitation)|&=[a-z:]+){_NOT_BEFORE_LATIN}")

_SHORTCODE = re.compile(r":[a-z][a-z0-9_+-]{1,60}:")
_EMOTICON = re.compile(
    rf"{_NOT_AFTER_LATIN}(?:[:;]-?[DPp]|[xX]D|T[_.^]T|-_+-|>[_.]?<|\^[_.-]?\^+){_NOT_BEFORE_LATIN}"
    r"|(?<!\S)(?:[:;]-?[()]+|<3)(?!\S)"
)
_MAY_BE_EMOJI = re.compile("[©®]|[^\x00-\u203b]")  # The library takes long to load.
_EMOJI_PUNCTUATION = {"‼": "!", "⁉": "?"}
_EMOJI_THAT_MAY_BE_SAID = re.compile("[0-9➕➖✖➗🟰💯🔟🆗]")

# A label starts the text or a line, or follows a dash or a sentence. The colon of 10:30 or https:// ends none.
_LEADING_LABEL = re.compile(
    r"(?:^|(?<=\n)|(?<=[.?!] ))[ \t]{0,9}(?:[-–—] ?)?([^\s:：][^:：\n.?!]{0,40})[:：](?!//|(?<=\d:)\d)"
)
_LATER_LABEL = re.compile(r"(?<!\S)([^\s:：]{1,30}(?: (?:\d{1,3}|[A-Zก-ฮກ-ຮ]))?) ?[:：]")
_BRACKETED_LABEL = re.compile(r"\s*+[-–—]?\s*+[(\[<{]([^()\[\]<>{}]{1,40})[)\]>}] ?[:：]")
_SHORT_LABEL = re.compile(r"sp? ?\d{1,2}")  # [S1]
_NATIVE_WORD = "[ก-๎ກ-ໍໜ-ໟ]"
_NAME = re.compile(
    rf"""[A-Za-z][A-Za-z_]{{1,15}}\d{{0,3}}
    | [A-Z][a-z]{{1,15}}(?:\ [A-Z][a-z]{{1,20}}){{1,2}}
    | {_NATIVE_WORD}{{2,9}}(?:\ ?\d{{1,2}})?
    | {words.TITLE}\ ?{_NATIVE_WORD}{{2,12}}(?:\ {_NATIVE_WORD}{{2,16}})?""",
    re.VERBOSE,
)


def without_annotations(text: str, speaker: str) -> tuple[str, tuple[Annotation, ...]]:
    cleaner = _Cleaner(text, speaker)
    cleaner.remove_markup()
    cleaner.remove_emoji()
    cleaner.remove_tags()
    cleaner.remove_speaker_labels()
    return " ".join(cleaner.text.split()), tuple(cleaner.annotations)


def doubtful_parts(spoken: str) -> list[str]:
    """Words in brackets, and a long name before a colon."""
    parts = [part for part in _BRACKETED.findall(spoken) if any(map(str.isalnum, part))]
    label = _LEADING_LABEL.match(spoken)
    if label and not _is_spoken_lead(label[1]):
        parts.append(label[0])
    return parts


class _Cleaner:
    """Takes one kind of annotation after another out of `text`, and lists them."""

    def __init__(self, text: str, speaker: str) -> None:
        self.text = text
        self.annotations: list[Annotation] = []
        self._speaker = _normalized(speaker)

    def remove_markup(self) -> None:
        self._replace(_ENTITY, "markup", lambda match: html.unescape(match[0]))
        self._replace(_PUNCTUATION_TAG, "markup", lambda match: _PUNCTUATION_TAGS[match[0]])
        self._replace(_INLINE_MARKUP, "markup", lambda match: "")
        self._replace(_CHANGE_OF_SPEAKER, "speaker label", lambda match: "\n")
        self.text = _ELEMENT.sub(self._open_element, self.text)
        self._replace(_OTHER_MARKUP, "markup", lambda match: "\n")
        self._replace(_EMPHASIS, "markup", lambda match: match[2])

    def remove_emoji(self) -> None:
        self._replace(_SHORTCODE, "emoji", _without_shortcode)
        self._replace(_EMOTICON, "emoji", lambda match: " ")
        if _MAY_BE_EMOJI.search(self.text):
            import emoji

            self.text = emoji.replace_emoji(self.text, self._take_emoji)

    def remove_tags(self) -> None:
        label = _BRACKETED_LABEL.match(self.text)
        if label and not _tag_of_words(label[0], _normalized(label[1])):
            self.annotations.append(Annotation("speaker label", label[0].strip()))
            self.text = self.text[label.end() :]
        self.text = _BRACKETED.sub(self._take_tag, self.text)
        self._replace(_BARE_MISSING_SPEECH, "missing speech", lambda match: " ")
        self._replace(_BARE_SOUND, "other sound", lambda match: " ")

    def remove_speaker_labels(self) -> None:
        self.text = _LATER_LABEL.sub(self._take_later_label, self.text.strip())
        self.text = _LEADING_LABEL.sub(self._take_leading_label, self.text)

    def _replace(self, pattern: re.Pattern[str], kind: AnnotationKind, new: Callable[[re.Match[str]], str]) -> None:
        def take(match: re.Match[str]) -> str:
            replacement = new(match)
            if replacement != match[0]:
                self.annotations.append(Annotation(kind, match[0]))
            return replacement

        self.text = pattern.sub(take, self.text)

    def _open_element(self, match: re.Match[str]) -> str:
        tag = f"<{match[1]}>"
        # Between <unclear> and </unclear> stands only the transcriber's guess.
        is_unsure = match[1].lower() != "foreign" and words.MISSING_SPEECH.search(_normalized(match[1]))
        self.annotations.append(Annotation("missing speech" if is_unsure else "markup", tag))
        return f" {match[2]} "

    def _take_emoji(self, symbol: str, _data: dict[str, str]) -> str:
        self.annotations.append(Annotation("emoji", symbol, bool(_EMOJI_THAT_MAY_BE_SAID.match(symbol))))
        return _EMOJI_PUNCTUATION.get(symbol[0], " ")

    def _take_tag(self, match: re.Match[str]) -> str:
        tag = match[0]
        inside = _normalized(tag.strip(_BRACKETS + "+").removeprefix("*").removesuffix("*"))
        is_short_label = tag[0] not in _PROSE_BRACKETS and _SHORT_LABEL.fullmatch(inside)
        if is_short_label or words.NUMBERED_SPEAKER.fullmatch(inside) or (inside and inside == self._speaker):
            annotation: Annotation | None = Annotation("speaker label", tag)
        else:
            annotation = _tag_of_words(tag, inside) or _tag_of_shape(tag, inside)
        if annotation is None:
            return tag
        self.annotations.append(annotation)
        return "\n" if annotation.kind == "speaker label" else " "

    def _take_later_label(self, match: re.Match[str]) -> str:
        """Amid the text, only a name that can be nothing else is a label."""
        name = _normalized(match[1])
        if not (words.NUMBERED_SPEAKER.fullmatch(name) or name == self._speaker):
            return match[0]
        self.annotations.append(Annotation("speaker label", match[0]))
        return " "

    def _take_leading_label(self, match: re.Match[str]) -> str:
        name = _normalized(match[1])
        is_sure = bool(words.SPEAKER.fullmatch(name)) or name == self._speaker
        if not is_sure and not _may_be_name(repair(match[1]).strip(), match.string[match.end() :]):
            return match[0]
        self.annotations.append(Annotation("speaker label", match[0].strip(), is_guess=not is_sure))
        return " "


def _tag_of_words(tag: str, inside: str) -> Annotation | None:
    """A tag that its words give away, in any brackets."""
    if tag == "(.)":  # conversation analysis's short pause
        return Annotation("other sound", tag)
    if words.MISSING_SPEECH.search(inside):
        return Annotation("missing speech", tag)
    if words.SOUND.search(inside) and words.ONLY_SOUND.fullmatch(inside):
        return Annotation("other sound", tag)
    return None


def _tag_of_shape(tag: str, inside: str) -> Annotation | None:
    """A tag whose words we do not all know. None if they are more likely said."""
    is_prose = tag[0] in _PROSE_BRACKETS
    is_latin = bool(_LATIN_WORDS.fullmatch(inside))
    names_sound = bool(words.SOUND.search(inside))
    if tag.startswith("((") or (not inside and tag.strip(_BRACKETS)):
        return Annotation("missing speech", tag)
    if words.SOUND_OF.match(inside):
        return Annotation("other sound", tag, is_guess=is_prose)
    # In prose, capitals make a name: (Apple Music).
    if is_latin and names_sound and not (is_prose and tag.istitle()):
        return Annotation("other sound", tag, is_guess=is_prose)
    if is_latin and not is_prose:
        return Annotation("unknown tag", tag, is_guess=True)
    return None


def _may_be_name(before_colon: str, after_colon: str) -> bool:
    return (
        bool(_NAME.fullmatch(before_colon)) and not _is_spoken_lead(before_colon) and after_colon.lstrip()[:1].isalpha()
    )


def _is_spoken_lead(before_colon: str) -> bool:
    return bool(words.SPOKEN_LEAD.search(_normalized(before_colon)))


def _without_shortcode(match: re.Match[str]) -> str:
    import emoji

    is_emoji = emoji.emojize(match[0], language="alias") != match[0]
    return " " if is_emoji else match[0]


def _normalized(text: str) -> str:
    return " ".join(re.sub("[_-]", " ", repair(text).lower()).split())

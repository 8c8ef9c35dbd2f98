"""Which column holds what, by its name."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao.text.tables import column_name
from thailao_recipes.data.sources.rows import SourceOptions

# The usual names, without spaces or underscores. An earlier group wins; two names of one group are ambiguous.
_NAMES = {
    "text": (
        "rawtranscription",
        "text sentence transcription transcript",
        "rawtext originaltext normalizedtext textnormalized transcripts transcriptions sentences texts txt "
        "ข้อความ ประโยค ຂໍ້ຄວາມ ປະໂຫຍກ",
        "thai lao thaitext laotext textth textlo phrase prompt script caption utterance wrd",
        "word words label content keyword command คำ คำศัพท์ คำสั่ง ຄໍາ ຄຳ ຄໍາສັບ ຄຳສັບ",
    ),
    "audio": (
        "filename audiofilepath audiopath audiofile audiofilename filepath wavfilename wavpath wavfile "
        "path audio file wav",
        "clip recording sound mp3 ไฟล์ ชื่อไฟล์ ไฟล์เสียง ໄຟລ໌ ຊື່ໄຟລ໌",
    ),
    "speaker": (
        "speakerid clientid spkid",
        "speaker spk",
        "speakername voice ผู้พูด ชื่อผู้พูด รหัสผู้พูด ຜູ້ເວົ້າ ຊື່ຜູ້ເວົ້າ",
        "talker reader narrator ผู้อ่าน ຜູ້ອ່ານ",
        "participant participantid informant",
    ),
    "id": ("uttid utteranceid clipid audioid segmentid", "id", "fileid"),
    "lang": ("lang", "language", "locale"),
    "split": ("split", "splits splitname datasplit partition fold"),
}
_ALL_NAMES = {role: frozenset(" ".join(groups).split()) for role, groups in _NAMES.items()}
_SURE_TEXT_GROUPS = 3
_TIME_WORDS = {
    "start": "start|begin|beginning|beg|from|onset|tmin|xmin|t0|timein|tcin|inpoint|เริ่มต้น|เริ่ม|ເລີ່ມຕົ້ນ|ເລີ່ມ",
    "end": "end|stop|finish|until|to|tmax|xmax|timeout|tcout|outpoint|สิ้นสุด|จบ|ສິ້ນສຸດ|ຈົບ",
    "offset": "offset",
    "duration": "duration|dur|length|len",
}
_UNIT_WORDS = {
    "ms": "milliseconds?|millis|msecs?|ms|มิลลิวินาที",
    "us": "microseconds?|micros|usecs?|us",
    "samples": "samples?|smp",
    "s": "seconds?|secs?|s|วินาที|ວິນາທີ",
}
_FILLER = (
    "timestamps?|timecode|time|ts|tc|t|segment|seg|audio|utterance|utt|clip|speech|in|at|frames?|idx|index|เวลา|ເວລາ"
)
_TIME_NAME = re.compile(
    "(?:{filler})*(?:{roles})(?:{filler})*(?:{units})?(?:hhmmss(?:ms)?)?".format(
        filler=_FILLER,
        roles="|".join(f"(?P<{role}>{words})" for role, words in _TIME_WORDS.items()),
        units="|".join(f"(?P<{unit}>{words})" for unit, words in _UNIT_WORDS.items()),
    )
)


class NoTextColumnError(ThaiLaoError):
    """The table may still be about clips whose transcripts are in files of their own."""


class Columns(NamedTuple):
    """Positions from 0."""

    text: int
    audio: int | None = None
    speaker: int | None = None
    id: int | None = None
    lang: int | None = None
    split: int | None = None


def is_header(names: Sequence[str], options: SourceOptions) -> bool:
    """Whether a row names the transcript's column, or failing that the audio's and another, or a start and an end."""
    keys = set(map(column_key, names))
    for name in (options.text_column, options.audio_column):
        if name and not name.isdecimal() and column_key(name) in keys:
            return True
    if not keys.isdisjoint(_ALL_NAMES["text"]) or (not keys.isdisjoint(_ALL_NAMES["audio"]) and len(keys - {""}) > 1):
        return True
    return 2 < len(names) < 50 and {"start", "end"} <= {time_role(name)[0] for name in names}


def names_any(roles: Iterable[str], names: Sequence[str]) -> bool:
    keys = set(map(column_key, names))
    return any(not keys.isdisjoint(_ALL_NAMES[role]) for role in roles)


def find_columns(names: Sequence[str], options: SourceOptions, table: str, **known: int | None) -> Columns:
    """Flags come first, then what the layout has `known`, then the usual names."""
    found: dict[str, int | None] = {}
    for role in _NAMES:
        flagged = getattr(options, f"{role}_column")
        if role == "audio" and options.text_only:
            found[role] = None
        elif flagged is not None:
            found[role] = flagged_column(flagged, role, names, table)
        else:
            found[role] = known[role] if role in known else usual_column(role, names, table)
    text = found.pop("text")
    if text is None:
        message = f"{table} has no transcript column among {listing(names)}: name it with --text-column."
        raise NoTextColumnError(message)
    return Columns(text, **found)


def usual_column(role: str, names: Sequence[str], table: str) -> int | None:
    matches = usual_columns(role, names)
    if len(matches) > 1:
        raise ambiguity(role, [names[column] for column in matches], table)
    return matches[0] if matches else None


def usual_columns(role: str, names: Sequence[str]) -> list[int]:
    """Those with the most usual name that any has."""
    keys = [column_key(name) for name in names]
    for group in _NAMES[role]:
        if matches := [column for column, key in enumerate(keys) if key in group.split()]:
            return matches
    return []


def flagged_column(flagged: str, role: str, names: Sequence[str], table: str) -> int | None:
    for keys in ([column_name(name) for name in names], [column_key(name) for name in names]):
        for key in (column_name(flagged), column_key(flagged)):
            if key and key in keys:
                return keys.index(key)
    if flagged.isdecimal() and 1 <= int(flagged) <= len(names):
        return int(flagged) - 1
    if flagged.casefold() == "none":
        return None
    raise ThaiLaoError(f"{table} has no column {flagged!r} for --{role}-column, only {listing(names)}.")


def is_surely_text(name: str) -> bool:
    """Unlike `label` or `prompt`, such a name means nothing else."""
    return column_key(name) in " ".join(_NAMES["text"][:_SURE_TEXT_GROUPS]).split()


@lru_cache(1024)
def time_role(name: str) -> tuple[str, str]:
    """What `start_ms`, `BEGIN` or `End Time (s)` holds, and the unit that it names. Each is "" if there is none."""
    match = _TIME_NAME.fullmatch(re.sub(r"[^a-z0-9ก-๎ກ-ໍ]", "", name.casefold())[:60])
    if not match:
        return "", ""
    role = next(role for role in _TIME_WORDS if match[role])
    return role, next((unit for unit in _UNIT_WORDS if match[unit]), "")


def names_a_span(name: str) -> bool:
    """Whether a column of that name may hold a start and an end in each cell."""
    return bool(re.search("time|span|interval|เวลา|ເວລາ", column_key(name)))


def ambiguity(role: str, names: Sequence[str], table: str) -> ThaiLaoError:
    choices = " or ".join(repr(name[:30]) for name in names[:5])
    return ThaiLaoError(f"In {table} the {role} could be in column {choices}: choose with --{role}-column.")


def listing(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:30]) for name in names[:20])


@lru_cache(1024)
def column_key(name: str) -> str:
    """A nested field, such as `json.text`, goes by its last name. A file's name does not."""
    key = column_name(name).replace("_", "")
    return key if key.endswith((".wav", ".mp3", ".txt")) else key.rpartition(".")[2]

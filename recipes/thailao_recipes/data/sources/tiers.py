"""Praat's TextGrids and ELAN's files, and which of their tiers holds the transcript."""

import re
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.columns import listing
from thailao_recipes.data.sources.cues import SourceCue
from thailao_recipes.data.sources.grids import as_text
from thailao_recipes.data.sources.rows import Context, script_of

_SPEAKER_TIER = re.compile("(?:speakers?|spk|talker)(?:[ _-]?(?:id|name))?|who|(?:ชื่อ)?ผู้พูด|(?:ຊື່)?ຜູ້ເວົ້າ")
# In the order in which such tiers are given up for others.
_LESSER_TIERS = (
    re.compile(r"transla|gloss|^(ft|ge|gn|nt)\b|note|comment|remark|topic|แปล|หมายเหตุ|ແປ"),
    re.compile(r"phone(s|me|tic|$)|syl|segments?$|morph|^mb\b|tone|พยางค์"),
    re.compile(r"\bwords?\b|token|^คำ$"),
)
_SAME_TIME = 0.5  # the share of a tier that must lie within another for the two to transcribe the same speech


class Tier(NamedTuple):
    name: str
    cues: list[SourceCue]
    speaker: str = ""


class TierChoiceError(ThaiLaoError):
    """It stops the run, where a damaged file only loses its own rows."""


def read_tiers(path: Path, context: Context) -> list[Tier]:
    if path.suffix.lower() == ".eaf":
        return _elan_tiers(_open_elan(path, context))
    return _textgrid_tiers(path, context)


def linked_media(path: Path, context: Context) -> list[str]:
    """The recordings that an ELAN file names."""
    names = []
    for media in _open_elan(path, context).media_descriptors:
        address = media.get("RELATIVE_MEDIA_URL") or media.get("MEDIA_URL") or ""
        names.append(unquote(address).removeprefix("file://").removeprefix("./"))
    return names


def choose_tiers(tiers: list[Tier], wanted: tuple[str, ...], label: str) -> list[Tier]:
    """The one tier with the transcript, or one for each speaker."""
    names = [tier.name for tier in tiers]
    if wanted:
        chosen = [tier for number, tier in enumerate(tiers, 1) if _is_wanted(tier, number, names, wanted)]
        if not chosen:
            raise TierChoiceError(f"{label} has no tier {listing(wanted)} for --tier, only {listing(names)}.")
        return _with_speakers(chosen, tiers)
    filled = [tier for tier in tiers if tier.cues and not _SPEAKER_TIER.fullmatch(tier.name.casefold())]
    chosen = [
        tier for tier in filled if 3 * sum(script_of(cue.text) is not None for cue in tier.cues) >= len(tier.cues)
    ]
    for pattern in _LESSER_TIERS:
        kept = [tier for tier in chosen if not pattern.search(tier.name.casefold().replace("_", " "))]
        chosen = kept if kept or pattern is _LESSER_TIERS[0] else chosen
    if filled and not chosen:
        raise TierChoiceError(
            f"No tier of {label} looks like a Thai or Lao transcript: choose one of {listing(names)} with --tier."
        )
    for number, tier in enumerate(chosen):
        for other in chosen[:number]:
            are_two_people = tier.speaker and other.speaker and tier.speaker != other.speaker
            if not are_two_people and max(_share_within(tier, other), _share_within(other, tier)) > _SAME_TIME:
                both = f"{other.name!r} or {tier.name!r}"
                raise TierChoiceError(f"In {label} the transcript could be in tier {both}: choose with --tier.")
    return _with_speakers(chosen, tiers)


def _is_wanted(tier: Tier, number: int, names: list[str], wanted: tuple[str, ...]) -> bool:
    """`tx` also means `tx@Noi`, and `words` also `Noi - words`."""
    name = tier.name.casefold()
    forms = (name, name.partition("@")[0], name.rpartition(" - ")[2])
    return any(given.casefold() in forms or (given == str(number) and given not in names) for given in wanted)


def _with_speakers(chosen: list[Tier], tiers: list[Tier]) -> list[Tier]:
    turns = [
        cue
        for tier in tiers
        if _SPEAKER_TIER.fullmatch(tier.name.casefold()) and tier not in chosen
        for cue in tier.cues
    ]
    named = []
    for tier in chosen:
        speaker = tier.speaker or (tier.name.partition(" - ")[0] if len(chosen) > 1 else "")
        cues = [cue._replace(speaker=speaker or _speaker_at(cue, turns)) for cue in tier.cues]
        named.append(Tier(tier.name, cues, speaker))
    return named


def _speaker_at(cue: SourceCue, turns: list[SourceCue]) -> str:
    middle = (cue.start + cue.end) / 2
    return next((turn.text for turn in turns if turn.start <= middle < turn.end), "")


def _share_within(tier: Tier, other: Tier) -> float:
    shared = 0.0
    first = 0
    for cue in tier.cues:
        while first < len(other.cues) and other.cues[first].end <= cue.start:
            first += 1
        for position in range(first, len(other.cues)):
            if other.cues[position].start >= cue.end:
                break
            shared += max(0, min(cue.end, other.cues[position].end) - max(cue.start, other.cues[position].start))
    return shared / (sum(cue.end - cue.start for cue in tier.cues) or 1)


def _textgrid_tiers(path: Path, context: Context) -> list[Tier]:
    from praatio.utilities.errors import PraatioException
    from praatio.utilities.textgrid_io import parseTextgridStr

    label = context.label(path)
    if not (text := "".join(f"{line}\n" for line in context.lines(path) if line.strip())):
        return []
    try:
        # praatio finds the header's times by the number of their line.
        parsed = parseTextgridStr(re.sub(r"\A(.*\n.*\n)", r"\1\n", text), includeEmptyIntervals=True)
        tiers = []
        for tier in parsed["tiers"]:
            cues = []
            for number, (start, end, words) in enumerate(tier["entries"] if tier["class"] == "IntervalTier" else (), 1):
                cues.append(
                    SourceCue(f"tier {tier['name']} interval {number}", float(start), float(end), as_text(words))
                )
            tiers.append(Tier(tier["name"], [cue for cue in cues if cue.text]))
    except (PraatioException, ValueError, IndexError, KeyError, AttributeError):
        raise ThaiLaoError(f"{label} cannot be read as a TextGrid: save it again from Praat as a text file.") from None
    return tiers


def _open_elan(path: Path, context: Context) -> Any:
    from pympi.Elan import Eaf

    try:
        if isinstance(context.tree.stored(path), Path):
            return Eaf(str(path), suppress_version_warning=True)
        # pympi opens only files on disk.
        with context.tree.open(path) as packed, tempfile.TemporaryDirectory() as folder:
            copy = Path(folder) / "copy.eaf"
            copy.write_bytes(packed.read())
            return Eaf(str(copy), suppress_version_warning=True)
    except ThaiLaoError:
        raise
    except Exception:  # pympi raises no narrower kind.
        raise ThaiLaoError(f"{context.label(path)} cannot be read as an ELAN file: save it again from ELAN.") from None


def _elan_tiers(document: Any) -> list[Tier]:
    """pympi's own look-up fails on a tier that refers to a time-aligned child tier, so references are followed here."""
    aligned: dict[str, tuple[int | None, int | None]] = {}
    parents: dict[str, str] = {}
    for timed, referring, *_ in document.tiers.values():
        aligned |= {
            key: (document.timeslots.get(start), document.timeslots.get(end)) for key, (start, end, *_) in timed.items()
        }
        parents |= {key: parent for key, (parent, *_) in referring.items()}
    tiers = []
    for name, (timed, referring, attributes, _) in document.tiers.items():
        words = defaultdict(list)  # for each time-aligned annotation
        for key, (_, _, value, _) in timed.items():
            words[key].append(value)
        for key, (_, value, _, _) in referring.items():
            words[_aligned_ancestor(key, parents)].append(value)
        cues = []
        for key, values in words.items():
            start, end = aligned.get(key, (None, None))
            if text := as_text(" ".join(values)):
                # One that has no times of its own gets none that are in order, and is listed as skipped.
                times = (0, 0) if start is None or end is None else (start / 1000, end / 1000)
                cues.append(SourceCue(f"tier {name} annotation {key}", times[0], times[1], text))
        cues.sort(key=lambda cue: cue.start)
        tiers.append(Tier(name, cues, as_text(attributes.get("PARTICIPANT")) or name.partition("@")[2]))
    return tiers


def _aligned_ancestor(key: str, parents: dict[str, str]) -> str:
    for _ in range(len(parents)):
        if key not in parents:
            break
        key = parents[key]
    return key

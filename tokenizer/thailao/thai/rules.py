"""The spelling rules: every way to read a chunk of Thai letters as one syllable, or as a leader and a syllable.

The rules only propose. `lattice` joins chunks into words, and `ranker` chooses among them.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from thailao.scheme.inventory import CLUSTERS, DEAD_CODAS, SHORT_OF
from thailao.scheme.tones import TONE_BOX, Cell, cell_of
from thailao.thai.letters import (
    FALSE_CLUSTERS,
    FINALS,
    INITIALS,
    IRREGULAR,
    LEADING_VOWELS,
    ROWS,
    SONORANTS,
    TONE_MARKS,
    TONE_OF_MARK,
    VOCALIC_SPELLINGS,
    VOWEL_FORMS,
)


class Option(NamedTuple):
    """One reading of a chunk."""

    reading: str
    # The last letter also starts the next syllable, as ล does in ผลไม้ and ต in อัตรา.
    shares_final: bool
    # Names for the choices that led here, from the most specific to the most general. The ranker weighs them.
    traits: tuple[str, ...]
    initial: str
    cell: Cell | None


class _Onset(NamedTuple):
    sound: str
    row: int
    kind: str
    leader: str = ""  # the reading of a leading consonant that is a syllable of its own


class _Ending(NamedTuple):
    coda: str
    kind: str
    shareable: bool = False


# ์ silences one letter, or one of the few groups that Sanskrit and English words end in.
_SILENT = "(?:(?:[ก-ฮ][ิุ]?|[กฎฑดตทธ]ร|[ษจทธ][ณนย]|ษมณ|[สซฟ][ตท]|[ตท][ซสช]|ร[กดตทซสนม]|น[ดต]|ทธิ|ริย)์)"
_ONLY_SILENT = re.compile(f"{_SILENT}{{1,2}}|[นลวพ][ดตทลสณน]์")
# Before a final: letters under ์, or the ร of สามารถ. After it: the ธ of พุทธ, the ิ of ชาติ, letters under ์.
_FINAL = re.compile(f"((?:[ก-ฮ]์)?)([ก-ฮ])(?:({_SILENT}{{1,2}}[สซ]?)|([ก-ฮ]?[ิุ]|[ก-ฮ]ร?))?")
_UNSAID_FINAL = re.compile("(?:[ก-ฮ]์)?[ก-ฮ]")
_UNSAID_AFTER_SILENT = re.compile("[รล]์[สซว]")
_CONSONANT_SHAPE = dict.fromkeys(range(ord("ก"), ord("ฮ") + 1), "C")
_AFTER_ONSET = re.compile("([ัิีึืุู็]?)([่้๊๋]?)([^่้๊๋]*)")
_VOCALIC = re.compile("|".join(VOCALIC_SPELLINGS))
# The vowel forms by their leading vowel and first letter after the onset; "-" where nothing follows the onset.
_FORMS_BY_START: dict[tuple[str, str], list[tuple[str, str]]] = {}
for _name in VOWEL_FORMS:
    _lead, _, _written = _name.partition("-")
    _FORMS_BY_START.setdefault((_lead, _written[:1] or "-"), []).append((_name, _written))
_NEVER_BEFORE = {"i": ("i", "ia"), "u": ("u", "ua", "o")}
# The tones that loans and led syllables take in place of the box's, when no mark is written.
_OTHER_TONES = {"A": (1, 2, 3, 4), "DS": (3, 5), "DL": (3, 4, 5), "open": (3, 5)}


@lru_cache(maxsize=1 << 15)
def options(chunk: str, only_regular: bool = False) -> tuple[Option, ...]:
    """`only_regular` leaves out the tones and lengths that the spelling does not show."""
    if vocalic := _VOCALIC.search(chunk):
        found = [
            option._replace(
                initial=chunk[: vocalic.end()], traits=(chunk + option.traits[0][len(respelled) :], *option.traits[1:])
            )
            for spelling in VOCALIC_SPELLINGS[vocalic[0]]
            for respelled in [chunk.replace(vocalic[0], spelling, 1)]
            for option in options(respelled, only_regular)
            if option.initial.endswith(spelling[0]) and len(option.initial) == vocalic.start() + 1
        ]
    else:
        found = _syllables(chunk, only_regular)
        if len(chunk) <= 3:
            found[:0] = _bare_consonants(chunk, only_regular)
    if chunk in IRREGULAR:
        found.append(Option(IRREGULAR[chunk], False, (f"{chunk}>{IRREGULAR[chunk]}", "irregular"), chunk[0], None))
    if len(found) < 2:
        return tuple(found)
    # Two analyses may give one reading: the first, which is the more usual, stands for both.
    return tuple({option.traits[0]: option for option in reversed(found)}.values())


def _bare_consonants(chunk: str, only_regular: bool) -> Iterator[Option]:
    """Consonants with no written vowel and no final: the ส of สบาย, the ตร of มิตรภาพ, the บ of บริษัท."""
    letters, mark = (chunk[:-1], TONE_MARKS[chunk[-1]]) if chunk[-1] in TONE_MARKS else (chunk, 0)
    for onset in _onsets(letters, False) if len(letters) < 3 else ():
        for vowel in ("a", "oo"):
            for tone, cell, change in _tones(onset.row, mark, vowel, ""):
                if change == "=" or (vowel == "a" and not only_regular):
                    reading = f"{onset.leader}{onset.sound}{vowel}{tone}"
                    traits = (
                        f"bare {letters}>{onset.sound}{vowel}",
                        f"bare {onset.kind} {mark}{vowel}",
                        f"bare {change}",
                    )
                    yield Option(reading, False, (f"{chunk}>{reading}", *traits), letters, cell)


def _syllables(chunk: str, only_regular: bool) -> list[Option]:
    found = []
    lead = chunk[0] if chunk[0] in LEADING_VOWELS else ""
    for split in range(len(lead) + 1, min(len(chunk), len(lead) + 3) + 1):
        letters = chunk[len(lead) : split]
        if letters[-1] not in INITIALS:
            break
        after_onset = chunk[split:]
        if not _shapes(lead, after_onset):
            continue
        for onset in _onsets(letters, bool(lead)):
            start = onset.leader + onset.sound
            onset_traits = (f"onset {len(lead)}{letters}>{start}", f"start {len(lead)}{onset.kind}")
            for sound, shares_final, traits, _, cell in _rimes(lead, after_onset, onset.row, only_regular):
                name = f"{chunk}>{start}{sound}{'+' if shares_final else ''}"
                found.append(Option(start + sound, shares_final, (name, *onset_traits, *traits), letters, cell))
    return found


@lru_cache(maxsize=1 << 15)
def _rimes(lead: str, after_onset: str, row: int, only_regular: bool) -> tuple[Option, ...]:
    """The readings of all but the onset: vowel, coda and tone."""
    rimes: list[Option] = []
    for name, mark, tail, ending in _shapes(lead, after_onset):
        rimes += _variants(name, mark, tail, ending, row, only_regular)
    return tuple(rimes)


@lru_cache(maxsize=1 << 15)
def _shapes(lead: str, after_onset: str) -> list[tuple[str, int, str, _Ending]]:
    """Each way to take the letters as a vowel form, a tone mark, and a tail with its ending."""
    match = _AFTER_ONSET.fullmatch(after_onset)
    if not match:
        return []
    mark = TONE_MARKS.get(match[2], 0)
    rest = match[1] + match[3]
    shapes = []
    for name, written in _FORMS_BY_START.get((lead, rest[:1]), []) + _FORMS_BY_START.get((lead, "-"), []):
        if rest.startswith(written):
            tail = rest[len(written) :]
            for ending in _endings(name, tail):
                shapes.append((name, mark, tail, ending))
    return shapes


def _variants(name: str, mark: int, tail: str, ending: _Ending, row: int, only_regular: bool) -> Iterator[Option]:
    coda = ending.coda
    closure = "dead" if coda in DEAD_CODAS else "live" if coda else "open"
    vowels = ("oo",) if name == "-" and tail == "ร" else VOWEL_FORMS[name].vowels
    if name == "-" and tail == "ล":  # Volubilis often reads พล as it does พร.
        vowels = vowels[:1]
    most = 1 if only_regular else None
    if (
        coda == "u"
        and tail.startswith("ล")
        and not tail.startswith("ล์")
        and vowels[0] not in ("i", "ii", "ea", "eaa", "ae", "aee")
    ):
        return
    for vowel in [vowel for vowel in vowels if SHORT_OF.get(vowel, vowel) not in _NEVER_BEFORE.get(coda, ())][:most]:
        length = "=" if vowel == vowels[0] else "long" if vowel in SHORT_OF else "short"
        # The box goes by the written length: a vowel that speech shortens keeps the long one's tone.
        for tone, cell, change in _tones(row, mark, vowels[0], coda)[:most]:
            for link in ("", "+") if ending.shareable else ("",):
                traits = (
                    f"rime {name}{mark}{tail}>{vowel}{coda}{link}{change}",
                    f"final {tail}>{coda}{link}",
                    f"shape {name} {ending.kind}{link}",
                    f"vowel {name}{mark}{closure}>{vowel}",
                    f"tone {change}{length}{coda if coda in 'fs' else ''}",
                )
                yield Option(f"{vowel}{coda}{tone}", bool(link), traits, "", cell)


@lru_cache(maxsize=1 << 16)
def _onsets(letters: str, after_leading_vowel: bool) -> tuple[_Onset, ...]:
    if not letters or any(letter not in INITIALS for letter in letters):
        return ()
    first, rest = letters[0], letters[1:]
    row, sound = ROWS[first], INITIALS[first][0]
    if not rest:
        return tuple(_Onset(each, row, "single") for each in INITIALS[first])
    found = []
    if rest in ("ร", "ล", "ว") and sound + INITIALS[rest][0] in CLUSTERS:
        found.append(_Onset(sound + INITIALS[rest][0], row, "cluster"))
    if letters in FALSE_CLUSTERS:
        found.append(_Onset(FALSE_CLUSTERS[letters], row, "false"))
    if (first == "ห" and rest in SONORANTS) or letters == "อย":
        found.append(_Onset(INITIALS[rest][0], row, "silent"))
    leader = f"{sound}a{TONE_BOX['th'][Cell('DS', row)]}"
    if rest in SONORANTS and row != 4:
        found.append(_Onset(INITIALS[rest][0], row, "led", leader))
    if after_leading_vowel:
        # The vowel is written before both consonants (แสดง), so the first cannot be a chunk of its own.
        found += [each._replace(kind="split", leader=leader) for each in _onsets(rest, False) if not each.leader]
    return tuple(found)


@lru_cache(maxsize=1 << 16)
def _endings(name: str, tail: str) -> tuple[_Ending, ...]:
    form = VOWEL_FORMS[name]
    found = []
    if form.final != "always" and (not tail or _ONLY_SILENT.fullmatch(tail)):
        found.append(_Ending("n" if name == "-รร" else form.coda, "silent" if tail else "none"))
    elif form.coda in ("i", "u") and _UNSAID_FINAL.fullmatch(tail):
        found.append(_Ending(form.coda, "unsaid", tail == "ย"))
    elif name == "-ี" and tail == "ย":
        found.append(_Ending("", "unsaid"))
    if form.final == "may" and _UNSAID_AFTER_SILENT.fullmatch(tail):
        found.append(_Ending("", "unsaid"))
    if form.final == "never" or (name == "เ-" and tail.startswith("ย")):
        return tuple(found)
    unmarked = tail[0] if len(tail) > 1 and tail[0] in "รห" else ""
    for skipped in dict.fromkeys(("", unmarked)):
        if (match := _FINAL.fullmatch(tail, len(skipped))) and match[2] in FINALS:
            before, final, silent, unsaid = match.groups("")
            if before and name == "-":
                continue
            kind = f"{skipped}{'s' * bool(before)}F{unsaid.translate(_CONSONANT_SHAPE)}{'s' * bool(silent)}"
            found += [_Ending(coda, kind, not (unsaid or silent)) for coda in FINALS[final]]
    return tuple(found)


@lru_cache(maxsize=1 << 14)
def _tones(row: int, mark: int, vowel: str, coda: str) -> tuple[tuple[int, Cell | None, str], ...]:
    """Each possible tone, its cell if it is the box's, and a name for how it departs from the box."""
    if mark in TONE_OF_MARK:
        return ((TONE_OF_MARK[mark], None, "="),)
    cell = cell_of(row, mark, vowel, coda)
    regular = TONE_BOX["th"][cell]
    shape = "open" if cell.column == "DS" and not coda else cell.column
    others = [(tone, None, f"{shape}{regular}>{tone}") for tone in _OTHER_TONES.get(shape, ()) if tone != regular]
    return ((regular, cell, "="), *others)

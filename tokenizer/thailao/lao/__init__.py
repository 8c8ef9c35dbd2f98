"""Lao spelling to syllables, behind the interface of `thailao.languages.Speller`."""

from collections.abc import Iterator
from functools import lru_cache

from thailao.languages import Guess
from thailao.lao.pali import VIRAMA, modern_syllables
from thailao.lao.reading import Sound, sound_of
from thailao.lao.spelling import FINALS, MODERN_LETTERS, ONSETS, SILENCER, SONORANTS
from thailao.lao.syllables import PIECE
from thailao.scheme.syllable import Spelled, Syllable

__all__ = ["align", "guess"]

_UNWRITTEN_VOWEL = 0.6
_SILENT_LETTER = 0.6
_LETTER_NAME = 0.5
_PALI = 0.7
_MOST_SILENT_LETTERS = 2

# A stretch of letters and its syllables, each with its own letters. No syllables: it cannot be read.
_Group = tuple[str, list[tuple[str, Sound]], float]


def guess(letters: str) -> list[Guess]:
    """Read repaired letters with no spaces. The guesses' letters, joined, are the input."""
    regular = list(map(_regular, PIECE.findall(letters)))
    if None not in regular:
        return regular  # type: ignore[return-value]
    return [
        Guess(written, "".join(sound.reading for _, sound in sounds), confidence)
        for written, sounds, confidence in _groups(letters)
    ]


def align(letters: str, syllables: tuple[Syllable, ...]) -> tuple[Spelled, ...]:
    """The letters behind each syllable of a known reading, or () if the rules cannot give it."""
    groups = list(_groups(letters))
    sounds = [sound for _, each, _ in groups for sound in each]
    if not all(each for _, each, _ in groups) or len(sounds) != len(syllables):
        return ()
    spelled = []
    for (written, sound), syllable in zip(sounds, syllables, strict=True):
        if sound.reading[:-1] != syllable.onset + syllable.vowel + syllable.coda:
            return ()
        spelled.append(
            Spelled(syllable, written, sound.initial, sound.cell if sound.reading == str(syllable) else None)
        )
    return tuple(spelled)


@lru_cache(maxsize=1 << 15)
def _regular(piece: str) -> Guess | None:
    sound = sound_of(piece)
    return Guess(piece, sound.reading, sound.confidence) if sound else None


def _groups(letters: str) -> Iterator[_Group]:
    """Syllables, with the consonants that have no vowel joined to a neighbour."""
    if VIRAMA in letters and (pali := _pali(letters)):
        yield letters, pali, _PALI
        return
    previous: _Group | None = None
    bare: list[str] = []
    position = 0
    for piece in [*PIECE.findall(letters.translate(MODERN_LETTERS)), ""]:
        written, position = letters[position : position + len(piece)], position + len(piece)
        if piece in ONSETS:
            bare.append(written)
            continue
        sound = sound_of(piece) if piece else None
        # All but the last before a syllable close the syllable before them, as ສ does in ເຈມສສະມິດ.
        closing = bare[:-1] if sound else bare
        if previous and previous[1] and closing and _can_be_silent(closing):
            previous, bare = _with_silent(previous, "".join(closing)), bare[len(closing) :]
        if previous and previous[1] and not bare and piece[1:] == SILENCER:
            previous = _with_silent(previous, written)
            continue
        if previous:
            yield previous
        if sound and len(bare) == 1:
            previous = _with_leader(bare[0], written, piece, sound)
        else:
            yield from (_named(letter) for letter in bare)
            previous = (written, [(written, sound)], sound.confidence) if sound else (written, [], 0.0)
        bare = []


def _pali(letters: str) -> list[tuple[str, Sound]]:
    sounds = []
    for written, modern in modern_syllables(letters):
        sound = sound_of(modern)
        if sound is None:
            return []
        sounds.append((written, sound))
    return sounds


def _can_be_silent(consonants: list[str]) -> bool:
    return len(consonants) <= _MOST_SILENT_LETTERS and all(letter in FINALS for letter in consonants)


def _with_silent(group: _Group, silent: str) -> _Group:
    written, sounds, confidence = group
    last, sound = sounds[-1]
    return written + silent, [*sounds[:-1], (last + silent, sound)], min(confidence, _SILENT_LETTER)


def _with_leader(leader: str, written: str, piece: str, sound: Sound) -> _Group:
    """Older spelling leaves out the ະ of ສະບາຍ, and so do loanwords such as ສຕາ."""
    modern = leader.translate(MODERN_LETTERS)
    row = ONSETS[modern][1]
    if row != 4 and len(sound.initial) == 1 and sound.initial in SONORANTS:
        sound = sound_of(piece, 1) or sound
    return leader + written, [(leader, _sound_with(modern, "ະ")), (written, sound)], _UNWRITTEN_VOWEL


def _named(letter: str) -> _Group:
    return letter, [(letter, _sound_with(letter.translate(MODERN_LETTERS), "\u0ecd"))], _LETTER_NAME


def _sound_with(consonant: str, vowel: str) -> Sound:
    sound = sound_of(consonant + vowel)
    assert sound is not None
    return sound

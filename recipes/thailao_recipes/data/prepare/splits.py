"""Seeded splits for rows that came without one."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepared import TEXT_SPLIT
from thailao_recipes.data.sources import Row
from thailao_recipes.data.sources.rows import script_of

_MOST_OVER_TARGET = 1.5


class Splitter:
    """A speaker's clips stay in one split. Where speakers are unknown or too few, a text's clips do.

    Clips that are cut from one recording always stay together, and so do the speakers who share one.
    """

    def __init__(self, options: PrepareOptions, has_audio: bool, warn: Callable[[str], None]) -> None:
        self._options = options
        self._has_audio = has_audio
        self._warn = warn
        shares = {"test": options.test_share, "validation": options.validation_share}
        self._shares = {split: share for split, share in shares.items() if share}
        self._of_speaker: dict[str, str] = {}
        self._of_unit: dict[bytes, str] = {}  # A unit is a text, or a recording with several clips.
        self._held_out: set[str] = set()  # speakers who serve both validation and test
        self._clips_in: Counter[str] = Counter()  # each recording
        self._voice_of: dict[str, str] = {}  # one of each recording's speakers
        self._joined_to: dict[str, str] = {}  # a speaker who shares a recording with this one

    def plan(self, rows: Iterable[Row], needs_split: Callable[[Row], bool]) -> None:
        """Divide each language by itself, so that each reaches every split. A speaker with a given split keeps it."""
        languages = self._units_by_language(rows, needs_split)
        if not self._shares:
            return
        settled = set(self._of_speaker)
        # Rows with neither script come last: they are few, and follow their speakers.
        for language in sorted(languages, key=lambda code: code or "~"):
            speakers = languages[language]
            unnamed = speakers.pop("", [])
            self._divide_units(unnamed)
            if len(unnamed) > 9 and self._options.split_by == "speaker" and self._has_audio:
                kept_apart = "recordings" if self._clips_in else "texts"
                self._warn(f"Some rows name no speaker, so their splits keep {kept_apart} apart, but maybe not voices.")
            new = {speaker: keys for speaker, keys in speakers.items() if speaker not in settled}
            if len(new) < 3 and settled and (len(new) < len(speakers) or language is None):
                self._of_speaker |= dict.fromkeys(new, "train")
            else:
                self._divide_speakers(new)
            settled.update(new)
        if 0 < len(self._clips_in) < 3 and max(self._clips_in.values()) > 1:
            self._warn("The clips of one recording stay in one split, and there are too few recordings for three.")

    def split_of(self, row: Row) -> str:
        speaker = self._group(self._speaker(row), row.recording)
        unit = self._unit(self._key(row.text), row.recording)
        if row.recording and unit in self._of_unit:
            return self._of_unit[unit]
        if speaker in self._held_out:
            is_test = unit[-1] / 256 < self._shares["test"] / sum(self._shares.values())
            return "test" if is_test else "validation"
        return self._of_speaker.get(speaker) or self._of_unit.get(unit, "train")

    def _units_by_language(
        self, rows: Iterable[Row], needs_split: Callable[[Row], bool]
    ) -> dict[str | None, dict[str, list[bytes]]]:
        """For each language and speaker, the unit of each clip."""
        texts = defaultdict(list)
        given: dict[str, str] = {}
        for row in rows:
            speaker = self._speaker(row)
            if row.recording:
                self._note_recording(row.recording, speaker)
            if needs_split(row):
                if row.text and not row.problem:
                    texts[script_of(row.text), speaker, row.recording].append(self._key(row.text))
            elif row.split != TEXT_SPLIT:
                given.setdefault(speaker, row.split)
                if row.recording:
                    self._of_unit.setdefault(self._key(row.recording), row.split)
        for speaker, split in given.items():
            if speaker:
                self._of_speaker.setdefault(self._group(speaker), split)
        languages: dict[str | None, dict[str, list[bytes]]] = defaultdict(lambda: defaultdict(list))
        for (language, speaker, recording), keys in texts.items():
            languages[language][self._group(speaker, recording)] += [self._unit(key, recording) for key in keys]
        return languages

    def _note_recording(self, recording: str, speaker: str) -> None:
        self._clips_in[recording] += 1
        if speaker:
            first, second = sorted((self._group(self._voice_of.setdefault(recording, speaker)), self._group(speaker)))
            if first != second:
                self._joined_to[second] = first

    def _group(self, speaker: str, recording: str = "") -> str:
        """The one speaker who stands for all that are linked by recordings."""
        group = speaker or self._voice_of.get(recording, "")
        while group in self._joined_to:
            group = self._joined_to[group]
        if speaker in self._joined_to:
            self._joined_to[speaker] = group
        return group

    def _unit(self, text_key: bytes, recording: str) -> bytes:
        return self._key(recording) if self._clips_in[recording] > 1 else text_key

    def _divide_speakers(self, speakers: dict[str, list[bytes]]) -> None:
        total = sum(map(len, speakers.values()))
        free = sorted(speakers, key=self._key)
        if len(free) == 1:
            self._divide_units(speakers[free[0]])
        elif len(free) == len(self._shares) == 2:
            smaller, larger = sorted(free, key=lambda speaker: len(speakers[speaker]))
            self._held_out.add(smaller)
            self._of_speaker[larger] = "train"
            self._warn(
                f"Of two speakers, all of {smaller} is held out for validation and test: "
                "--split-by text trains on both."
            )
        elif free:
            largest = max(free, key=lambda speaker: len(speakers[speaker]))
            free.remove(largest)
            for left, (split, share) in zip(range(len(self._shares))[::-1], self._shares.items(), strict=True):
                chosen: list[str] = []
                size = 0
                for speaker in free:
                    fits = size + len(speakers[speaker]) <= _MOST_OVER_TARGET * share * total
                    if fits and size < share * total and len(chosen) < len(free) - left:
                        chosen.append(speaker)
                        size += len(speakers[speaker])
                chosen = chosen or [min(free, key=lambda speaker: len(speakers[speaker]))]
                self._of_speaker |= dict.fromkeys(chosen, split)
                free = [speaker for speaker in free if speaker not in self._of_speaker]
            self._of_speaker |= dict.fromkeys([largest, *free], "train")

    def _divide_units(self, keys: list[bytes]) -> None:
        counts = Counter(key for key in keys if key not in self._of_unit)
        wanted = {split: round(share * counts.total()) for split, share in self._shares.items()}
        order = sorted(counts)
        if self._clips_in:
            # One long recording must not take most of the clips out of training.
            most = _MOST_OVER_TARGET * max(wanted.values(), default=0)
            order.sort(key=lambda key: max(counts[key], most))
            order = order[-1:] + order[:-1]
        wanted["train"] = 0
        for position, key in enumerate(order):
            split = next((name for name, count in wanted.items() if count > 0), "train") if position else "train"
            wanted[split] -= counts[key]
            self._of_unit[key] = split

    def _speaker(self, row: Row) -> str:
        return row.speaker if self._options.split_by == "speaker" else ""

    def _key(self, text: str) -> bytes:
        """A place in a seeded order that does not depend on the order of the rows."""
        bare = "".join(text.replace("\u200b", "").split())
        return hashlib.blake2b(f"{self._options.seed} {bare}".encode(errors="replace"), digest_size=8).digest()

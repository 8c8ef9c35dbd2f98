"""Which files may be one recording's own transcript, by their names alone."""

import re

from thailao_recipes.data.sources.finder import audio_stem

SUBTITLE_SUFFIXES = (".srt", ".vtt", ".ass", ".ssa")
TIER_SUFFIXES = (".textgrid", ".eaf")
TIMED_SUFFIXES = (*SUBTITLE_SUFFIXES, *TIER_SUFFIXES)
PLAIN_SUFFIXES = (".txt", ".lab", ".trn", ".wrd", ".label", ".labels")
TABULAR_SUFFIXES = (".json", ".jsonl", ".csv", ".tsv", ".xlsx")
SIDECAR_SUFFIXES = (*TIMED_SUFFIXES, *PLAIN_SUFFIXES, *TABULAR_SUFFIXES)
_QUALIFIER = re.compile(r"(?:\.[A-Za-z][\w-]{1,11}|[ _-](?:th|lo|tha|lao|labels?|transcript|subs?|text))$")


def transcript_stem(name: str) -> str:
    return audio_stem(name.rpartition(".")[0])  # a.wav.txt belongs to a.wav.


def unqualified(stem: str) -> str:
    """The recording's name in talk.th.vtt, talk.th-orig.vtt, a.normalized.txt and talk_labels.txt."""
    return _QUALIFIER.sub("", stem)


def is_sidecar(name: str, audio_stems: set[str]) -> bool:
    stem = transcript_stem(name)
    return stem in audio_stems or unqualified(stem) in audio_stems

"""Error rates with intervals, the tone confusion matrix, and aligned errors for reading."""

import json
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from tabulate import tabulate

from thailao.files import atomic_directory
from thailao_recipes.asr.data.letters import native_letters, uroman_letters
from thailao_recipes.asr.evaluation.hypotheses import Hypothesis
from thailao_recipes.data.prepared import Clip
from thailao_recipes.scoring.bootstrap import interval
from thailao_recipes.scoring.error_rates import NEED_TONES, Counts, Pair, count_errors, edits, pair_up
from thailao_recipes.training.checkpoints import write_json

SUMMARY = "scores.json"
_TONES = "12345-"  # the hyphen is a syllable that one side lacks


def count_clips(clips: Sequence[Clip], hypotheses: Sequence[Hypothesis], *, uroman: bool = False) -> dict[str, Counts]:
    """Each measure that the hypotheses allow. `uroman` adds the one that every kind of target shares."""
    measures: dict[str, Counts] = {}
    for clip, heard in zip(clips, hypotheses, strict=True):
        counts = {}
        letters = native_letters(clip.text, clip.lang)
        if heard.syllables is not None:
            counts = count_errors(list(chain(*clip.syllables)), heard.syllables)
            counts = {name: count for name, count in counts.items() if heard.has_tones or name not in NEED_TONES}
        if heard.letters is not None:
            counts["characters"] = edits(letters, heard.letters)
        if uroman or heard.uroman is not None:
            romanized = uroman_letters(heard.letters or "", clip.lang) if heard.uroman is None else heard.uroman
            counts["uroman"] = edits(uroman_letters(letters, clip.lang), romanized)
        for name, (errors, total) in counts.items():
            measures.setdefault(name, Counts([], [])).errors.append(errors)
            measures[name].totals.append(total)
    return measures


def phrase_key(romanized: str) -> str:
    return romanized.replace(" ", "")


def only_new(counts: Counts, clips: Sequence[Clip], seen: Collection[str]) -> Counts:
    """The counts of the clips whose phrase is not among the `seen` keys."""
    places = [index for index, clip in enumerate(clips) if phrase_key(clip.romanized) not in seen]
    return Counts([counts.errors[index] for index in places], [counts.totals[index] for index in places])


def summarize(clips: Sequence[Clip], hypotheses: Sequence[Hypothesis], seen: Collection[str]) -> dict[str, Any]:
    def figures(counts: Counts) -> dict[str, float]:
        return interval(*counts)._asdict() | {"errors": sum(counts.errors), "total": sum(counts.totals)}

    measures = count_clips(clips, hypotheses)
    new_clips = sum(phrase_key(clip.romanized) not in seen for clip in clips)
    summary = {"clips": len(clips), "error_rates": {name: figures(counts) for name, counts in measures.items()}}
    summary["new_phrase_clips"] = new_clips
    if 0 < new_clips < len(clips):
        summary["new_phrase_error_rates"] = {
            name: figures(only_new(counts, clips, seen)) for name, counts in measures.items()
        }
    if "tones" in measures:
        pairs = chain.from_iterable(map(_pairs, clips, hypotheses))
        confusion = Counter(
            tuple(str(syllable.tone or "-") if syllable else "-" for syllable in pair) for pair in pairs
        )
        summary["tone_confusion"] = {said: {heard: confusion[said, heard] for heard in _TONES} for said in _TONES}
    return summary


def describe(summary: dict[str, Any]) -> str:
    """The summary as text."""
    header = ["errors in", f"all {summary['clips']} clips"]
    columns = [summary["error_rates"]]
    if "new_phrase_error_rates" in summary:
        header.append(f"the {summary['new_phrase_clips']} with new phrases")
        columns.append(summary["new_phrase_error_rates"])
    form = "{value:6.1%} ({low:.1%} to {high:.1%})"
    rows = [[name, *(form.format(**column[name]) for column in columns)] for name in columns[0]]
    parts = [
        tabulate(rows, header, preserve_whitespace=True),
        "Intervals hold 95% of bootstrap resamples of the clips.",
    ]
    if not summary["new_phrase_clips"]:
        parts.append("Every one of these phrases also occurs in training.")
    if "tone_confusion" in summary:
        matrix = [[said, *row.values()] for said, row in summary["tone_confusion"].items()]
        parts.append(tabulate(matrix, ["tone said / heard", *_TONES]))
    return "\n\n".join(parts)


def write_errors(
    out: Path, summary: dict[str, Any], clips: Sequence[Clip], hypotheses: Sequence[Hypothesis], overwrite: bool
) -> None:
    """The summary, every clip as JSON, and the clips with errors lined up, the worst first."""
    measures = count_clips(clips, hypotheses)
    rows = []
    blocks = []
    for index, (clip, heard) in enumerate(zip(clips, hypotheses, strict=True)):
        pairs = [tuple(_shown(syllable, heard.has_tones) for syllable in pair) for pair in _pairs(clip, heard)]
        written = heard.uroman if heard.letters is None else heard.letters
        counts = {name: [measure.errors[index], measure.totals[index]] for name, measure in measures.items()}
        rows.append(
            {
                "id": clip.id,
                "speaker": clip.speaker,
                "text": clip.text,
                "heard": written,
                "aligned": pairs,
                "errors": counts,
            }
        )
        if wrong := next(iter(counts.values()))[0]:
            lines = [f"{clip.id}  {clip.text}  ->  {written}"]
            if pairs:
                marks = ["^" if said != other else "" for said, other in pairs]
                table = [["said", *(pair[0] for pair in pairs)], ["heard", *(pair[1] for pair in pairs)], ["", *marks]]
                lines.append(tabulate(table, tablefmt="plain", disable_numparse=True))
            blocks.append((-wrong, index, "\n".join(lines)))
    with atomic_directory(out, overwrite=overwrite) as folder:
        write_json(folder / SUMMARY, summary)
        (folder / "clips.jsonl").write_text(
            "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows), "utf-8"
        )
        (folder / "errors.txt").write_text("".join(f"{block}\n\n" for _, _, block in sorted(blocks)), "utf-8")


def _pairs(clip: Clip, heard: Hypothesis) -> list[Pair]:
    return [] if heard.syllables is None else pair_up(list(chain(*clip.syllables)), heard.syllables)


def _shown(syllable: object, has_tones: bool) -> str:
    return "*" if syllable is None else str(syllable).rstrip("" if has_tones else "12345")

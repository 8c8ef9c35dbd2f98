"""A survey as JSON, and as tables for a terminal or a page."""

from collections.abc import Iterator, Sequence
from typing import Any

from rich.cells import cell_len, set_cell_size

from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao.scheme.tones import COLUMNS, TONE_BOX, Cell
from thailao_recipes.plural import counted
from thailao_recipes.tones.box import Shape, ToneBox
from thailao_recipes.tones.cells import gedney_name, htcn_name
from thailao_recipes.tones.survey import SpeakerTones, ToneSurvey
from thailao_recipes.tones.syllables import TIMES

FORMAT_VERSION = 1
MINUTES_NEEDED = 5  # See `python -m scripts.benchmarks.tones`.
LEAST_SECONDS = 60  # of a speaker, to be worth measuring unasked
VERDICTS = {True: "yes", False: "no", None: "unknown"}
SPEAKER_HEADER = ("speaker", "language", "minutes", "sampled", "syllables", "fits scheme", "group", "why")
BOX_HEADER = ("row", *COLUMNS)
TONE_HEADER = ("cells that merge", "HTCN", "Chao", "syllables", "scheme's digits")
_ROW_NAMES = {1: "1 high", 2: "2 mid", 3: "3 glottal", 4: "4 low"}
_SPEAKERS_PRINTED = 50
_BOXES_PRINTED = 10


def as_json(survey: ToneSurvey) -> dict[str, Any]:
    groups = _group_numbers(survey)
    return {
        "format_version": FORMAT_VERSION,
        "minutes_needed": MINUTES_NEEDED,
        "sample": {"minutes_per_speaker": survey.minutes, "hours": survey.hours},
        "contour_times": TIMES.round(2).tolist(),
        "alike": survey.alike,
        "speakers": {name: _speaker_json(tones, groups.get(name)) for name, tones in survey.speakers.items()},
    }


def _speaker_json(tones: SpeakerTones, group: int | None) -> dict[str, Any]:
    box = tones.box
    cells = {}
    for cell, shape in box.cells.items():
        cells[gedney_name([cell])] = {"htcn": cell.category, "digit": TONE_BOX[box.lang][cell], **_shape_json(shape)}
    merged = []
    for tone, shape in box.tones.items():
        merged.append({"htcn": htcn_name(tone), "cells": _names(tone), **_shape_json(shape)})
    departures = []
    for finding in box.findings:
        sides = {"cells": _names(finding.cells), "others": _names(finding.others)}
        size = {"semitones": round(finding.distance.semitones, 2), "error": round(finding.distance.error, 2)}
        departures.append({"kind": finding.kind, **sides, **size})
    return {
        "fits_scheme": box.fits_scheme,
        "reason": box.reason,
        "lang": box.lang,
        "group": group,
        "clips": tones.clips,
        "minutes": round(tones.seconds / 60, 2),
        "sampled_clips": tones.sampled_clips,
        "sampled_minutes": round(tones.sampled_seconds / 60, 2),
        "syllables": _syllable_count(box),
        "unused_clips": tones.unused_clips,
        "unused_syllables": tones.unused_syllables,
        "median_hertz": tones.median_hertz and round(tones.median_hertz, 1),
        "tolerance": box.tolerance and round(box.tolerance, 2),
        "tones": merged,
        "departures": departures,
        "cells": cells,
    }


def _shape_json(shape: Shape) -> dict[str, Any]:
    return shape._asdict() | {"contour": shape.contour.round(2).tolist(), "error": round(shape.error, 2)}


def _names(cells: Sequence[Cell]) -> list[str]:
    return [gedney_name([cell]) for cell in cells]


def as_text(survey: ToneSurvey) -> Iterator[str]:
    rows = speaker_rows(survey)
    yield from _aligned(SPEAKER_HEADER, rows[:_SPEAKERS_PRINTED])
    if len(rows) > _SPEAKERS_PRINTED:
        yield f"... and {counted(len(rows) - _SPEAKERS_PRINTED, 'more speaker')}: see --json."
    detailed = worth_showing(survey)
    for name in detailed[:_BOXES_PRINTED]:
        box = survey.speakers[name].box
        yield ""
        yield f"{shown_name(name)}: Chao value (syllables)"
        yield from _aligned(BOX_HEADER, box_rows(box))
        if box.tones:
            yield ""
            yield from _aligned(TONE_HEADER, tone_rows(box))
    if len(detailed) > _BOXES_PRINTED:
        yield ""
        yield f"... and the boxes of {counted(len(detailed) - _BOXES_PRINTED, 'more speaker')}: see --json or --out."
    yield ""
    yield from overview(survey)


def overview(survey: ToneSurvey) -> list[str]:
    """What was found, and from what."""
    speakers = survey.speakers.values()
    verdicts = [tones.box.fits_scheme for tones in speakers]
    minutes = sum(tones.seconds for tones in speakers) / 60
    sampled_minutes = sum(tones.sampled_seconds for tones in speakers) / 60
    sentences = [
        f"Speakers who fit the scheme: {verdicts.count(True):,}. Who do not: {verdicts.count(False):,}. "
        f"Unknown: {verdicts.count(None):,}. Those in one group have like tones.",
        f"Sampled {sampled_minutes:,.1f} of {minutes:,.1f} minutes, up to {survey.minutes:g} for each speaker. "
        f"A verdict needs about {MINUTES_NEEDED} minutes of varied sentences.",
    ]
    if unmeasured := sum(not (tones.sampled_clips or tones.unused_clips) for tones in speakers):
        sentences.append(f"Not measured: {counted(unmeasured, 'speaker')}. Raise --hours, or choose with --speaker.")
    return sentences


def worth_showing(survey: ToneSurvey) -> list[str]:
    """The speakers of whom some part of the box is known, with those who depart from the scheme first."""
    names = [name for name, tones in survey.speakers.items() if len(tones.box.blocks) > 1]
    order = {False: 0, True: 1, None: 2}
    return sorted(names, key=lambda name: order[survey.speakers[name].box.fits_scheme])


def speaker_rows(survey: ToneSurvey) -> list[list[str]]:
    groups = _group_numbers(survey)
    rows = []
    for name, tones in survey.speakers.items():
        box = tones.box
        amounts = [f"{tones.seconds / 60:,.1f}", f"{tones.sampled_seconds / 60:,.1f}", f"{_syllable_count(box):,}"]
        verdict = [VERDICTS[box.fits_scheme], str(groups.get(name, "-")), box.reason]
        rows.append([shown_name(name), LANGUAGE_NAMES[box.lang], *amounts, *verdict])
    return rows


def box_rows(box: ToneBox) -> list[list[str]]:
    rows = []
    for row, row_name in _ROW_NAMES.items():
        shapes = [box.cells.get(Cell(column, row)) for column in COLUMNS]
        rows.append([row_name, *(f"{shape.chao} ({shape.syllables})" if shape else "-" for shape in shapes)])
    return rows


def tone_rows(box: ToneBox) -> list[list[str]]:
    rows = []
    for tone, shape in box.tones.items():
        digits = ", ".join(map(str, sorted({TONE_BOX[box.lang][cell] for cell in tone})))
        rows.append([gedney_name(tone), htcn_name(tone), shape.chao, f"{shape.syllables:,}", digits])
    return rows


def shown_name(name: str) -> str:
    """A name that cannot break a line or steer a terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in name) or "(unnamed)"


def _syllable_count(box: ToneBox) -> int:
    return sum(shape.syllables for shape in box.cells.values())


def _group_numbers(survey: ToneSurvey) -> dict[str, int]:
    return {name: number for number, group in enumerate(survey.alike, 1) for name in group}


def _aligned(header: Sequence[str], rows: list[list[str]]) -> Iterator[str]:
    lines = [header, *rows]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        yield "  ".join(set_cell_size(text, width) for text, width in zip(line, widths, strict=True)).rstrip()

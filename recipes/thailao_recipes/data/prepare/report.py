"""`report.html`: what a dataset holds, and what in it may be wrong."""

from math import exp
from pathlib import Path

import numpy as np

from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao.scheme.tones import TONES
from thailao_recipes.data.prepare.corrections import Corrections
from thailao_recipes.data.prepare.coverage import add_coverage
from thailao_recipes.data.prepare.doubtful import DoubtfulRows
from thailao_recipes.data.prepare.lists import FLAGGED, REVIEW, SKIPPED
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.outcome import Outcome
from thailao_recipes.data.prepare.rates import count_syllables
from thailao_recipes.data.prepare.summary import EXAMPLES, Summary, duration_text
from thailao_recipes.data.prepare.tone_boxes import survey_tones
from thailao_recipes.report import Page, bar_cell, table
from thailao_recipes.report.blocks import Series, line_chart
from thailao_recipes.tones.citation_forms import CLIPS_PER_TONE, MOST_SPEAKERS, VoiceTones
from thailao_recipes.tones.page import add_boxes
from thailao_recipes.tones.summary import LEAST_SECONDS, MINUTES_NEEDED, SPEAKER_HEADER, shown_name, speaker_rows
from thailao_recipes.tones.survey import ToneSurvey

REPORT = "report.html"
_DURATION_EDGES = (0, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 10, 15, 20, 30, 60, 1800)
_UNNAMED = "unnamed speakers"
_NAMES: dict[str, str] = {str(code): name for code, name in LANGUAGE_NAMES.items()}


def write_report(
    folder: Path,
    summary: Summary,
    options: PrepareOptions,
    doubtful: DoubtfulRows | None = None,
    corrections: Corrections | None = None,
) -> None:
    page = Page("Dataset report", "From " + ", ".join(f"{name} ({layout})" for name, layout in summary.sources) + ".")
    tiles = {"rows kept": f"{summary.kept:,}", "skipped": f"{summary.skipped.total():,}"}
    if summary.has_audio:
        tiles |= {"hours": f"{summary.total().seconds / 3600:,.2f}", "speakers": f"{len(summary.speakers()):,}"}
    page.tiles(tiles | {"flags": f"{summary.flagged.total():,}", "readings to review": f"{len(summary.doubts):,}"})
    if summary.synthetic:
        page.warning("This audio is synthetic. It shows that the tools run, and says nothing about real speech.")
    survey = survey_tones(folder, summary, options) if summary.has_audio else None
    if survey:
        _warn_of_dialects(summary, survey)
    for warning in summary.warnings:
        page.warning(warning)
    if doubtful:
        doubtful.add_to(page, folder, options, corrections or Corrections(), summary.digest.hexdigest()[:16])
    _add_contents(page, summary)
    add_coverage(page, summary)
    if summary.has_audio:
        _add_tones(page, summary, survey)
        _add_outliers(page, summary)
    _add_sources(page, summary)
    _add_rows(page, summary)
    _add_readings(page, summary)
    page.write(folder / REPORT)


def _add_contents(page: Page, summary: Summary) -> None:
    page.section("Splits, speakers and durations")
    splits = [
        (split, _NAMES[lang], total.rows, duration_text(total.seconds), len(summary.speakers(split, lang)))
        for split in summary.splits
        for lang in summary.languages
        if (total := summary.total(split, lang)).rows
    ]
    blocks = [table(("split", "language", "rows", "audio", "speakers"), splits, caption="Splits")]
    if summary.speakers():
        largest = sorted(summary.tallies.items(), key=lambda item: -item[1].rows)[:EXAMPLES]
        rows = [
            (_short(name or _UNNAMED), _NAMES[lang], split, it.rows, duration_text(it.seconds))
            for (split, lang, name), it in largest
        ]
        blocks.append(table(("speaker", "language", "split", "rows", "audio"), rows, caption="Speakers, largest first"))
    if summary.durations:
        counts = np.histogram(summary.durations, _DURATION_EDGES)[0]
        used = np.flatnonzero(counts)
        bins = [
            (
                f"{_DURATION_EDGES[index]:g} to {_DURATION_EDGES[index + 1]:g}",
                bar_cell(counts[index] / counts.max(), f"{counts[index]:,}"),
            )
            for index in range(used[0], used[-1] + 1)
        ]
        caption = f"Durations: median {np.median(summary.durations):.1f} s, longest {max(summary.durations):.1f} s"
        blocks.insert(1, table(("seconds", "clips"), bins, caption=caption))
    page.add(*blocks)


def _warn_of_dialects(summary: Summary, survey: ToneSurvey) -> None:
    for name, tones in survey.speakers.items():
        if tones.box.fits_scheme is False:
            summary.warn(f"The tones of {_short(shown_name(name))} are not the scheme's: {tones.box.reason}.")


def _add_tones(page: Page, summary: Summary, survey: ToneSurvey | None) -> None:
    measured = survey.speakers if survey else {}
    page.section(
        "Each speaker's tones",
        f"Tone boxes measured: {len(measured):,}. They are from up to {MINUTES_NEEDED} minutes of each speaker who has "
        f"{LEAST_SECONDS} seconds or more, the largest first, as far as --tone-minutes allows. thailao tones measures "
        "more of them, and more speakers. Where boxes differ, one tone label stands for several contours.",
    )
    if survey:
        page.add(table(SPEAKER_HEADER, speaker_rows(survey)))
        add_boxes(page, survey)
    judged = {name for name, tones in measured.items() if tones.box.fits_scheme is not None}
    voices = summary.pitch.voices()
    if others := [voice for voice in voices if judged.isdisjoint((voice.speaker, f"{voice.speaker} ({voice.lang})"))]:
        _add_citation_forms(page, others)


def _add_citation_forms(page: Page, voices: list[VoiceTones]) -> None:
    page.subsection("Speakers with no verdict")
    page.paragraph(
        f"Median pitch over the voiced part of one-syllable clips, in semitones from the speaker's median, for up to "
        f"{CLIPS_PER_TONE} clips a tone (in brackets) and {MOST_SPEAKERS} speakers."
    )
    lang: Language
    for lang in LANGUAGE_NAMES:
        tones = TONES[lang]
        speakers = [voice for voice in voices if voice.lang == lang]
        if not speakers:
            continue
        for voice in speakers:
            if contrary := ", ".join(f"{digit} ({tones[digit].name})" for digit in voice.contrary_tones()):
                page.warning(
                    f"For {_short(voice.speaker or _UNNAMED)}, pitch moves against the scheme's in tone {contrary}."
                )
        scheme = [
            Series(f"{digit} {tone.name}", [2 * (int(level) - 3) for level in tone.value], digit - 1)
            for digit, tone in tones.items()
        ]
        charts = [line_chart(scheme, f"The scheme for {LANGUAGE_NAMES[lang]}, at two semitones a level", limit=8)]
        for voice in speakers:
            lines = [
                Series(f"{digit} ({shape.clips})", shape.contour.tolist(), digit - 1)
                for digit, shape in voice.tones.items()
            ]
            charts.append(
                line_chart(lines, f"{_short(voice.speaker or _UNNAMED)}, {voice.median_hertz:.0f} Hz", limit=8)
            )
        page.add(*charts)


def _add_outliers(page: Page, summary: Summary) -> None:
    page.section(
        "Speaking-rate outliers",
        f"{summary.flagged['speaking rate']:,} clips have far more or less sound than their speaker usually needs for "
        f"so many syllables, which often means a wrong transcript or a clip cut short. They are kept, and listed "
        f"above and in {FLAGGED}. It takes 20 clips to tell.",
    )
    rows = []
    for excess, _, row in summary.rates.outliers:
        rate = count_syllables(row.romanized) / row.speech_seconds
        rows.append((row.id, _short(row.text, 200), rate, f"{exp(excess):.1f} ×"))
    if rows:
        page.add(table(("id", "text", "syllables a second", "length against usual"), rows))


def _add_sources(page: Page, summary: Summary) -> None:
    page.section("How the sources were read")
    page.add(table(("what was understood",), [(line.strip(),) for line in summary.understood + summary.unused]))
    if summary.annotations:
        page.add(table(("annotation", "rows"), summary.annotations.most_common()))


def _add_rows(page: Page, summary: Summary) -> None:
    def listing(rows: list[Outcome]) -> str:
        cells = [(row.origin, _short(row.text, 200), reason, _short(detail, 300)) for row in rows
                 for reason, detail in ([row.problem] if row.problem else row.flags)]  # fmt: skip
        return table(("row", "text", "reason", "detail"), cells)

    page.section("Skipped rows", f"{SKIPPED} lists all {summary.skipped.total():,}." if summary.skipped else "None.")
    if summary.skipped:
        page.add(table(("reason", "rows"), summary.skipped.most_common()))
        page.add(listing(summary.skipped_examples))
    if summary.flagged_examples:
        page.section("Kept rows that deserve a look", f"{FLAGGED} lists them all.")
        page.add(table(("reason", "rows"), summary.flagged.most_common()))
        page.add(listing(summary.flagged_examples))


def _add_readings(page: Page, summary: Summary) -> None:
    page.section(
        "Least sure readings",
        f"Ordered by the errors that each may cause: its count times the chance that it is wrong. To correct "
        f"them, edit the reading column of {REVIEW} and prepare again with --lexicon {REVIEW}.",
    )
    rows = [
        (
            _short(doubt.word),
            doubt.reading or "none",
            tally.count,
            doubt.confidence,
            doubt.source,
            _short(tally.example, 80),
        )
        for doubt, tally in summary.doubts_by_weight()[:EXAMPLES]
    ]
    page.add(table(("word", "reading", "count", "confidence", "source", "example"), rows) if rows else "None.")


def _short(text: str, most: int = 30) -> str:
    return text if len(text) <= most else f"{text[:most]}…"

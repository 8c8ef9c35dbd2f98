"""A voice's evaluation as text for the terminal, and as a page with players."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao_recipes.report import Page, audio_player, figure, table
from thailao_recipes.tones.contours import TONES
from thailao_recipes.tts.evaluation.intelligibility import SOURCES, audio_of
from thailao_recipes.tts.evaluation.test_set import VoiceTestSet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SAMPLES = 4
_CLOSENESS = {
    "mel_cepstral_distortion_db": ("distortion (dB)", 2),
    "pitch_rmse_semitones": ("pitch RMSE (semitones)", 2),
    "pitch_correlation": ("pitch correlation", 2),
    "syllable_duration_error_ms": ("syllable duration error (ms)", 0),
}


class _Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


def as_text(summary: dict[str, Any], out: Path | None) -> str:
    parts = []
    for title, header, rows in _tables(summary):
        widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in (header, *rows))
        parts.append("\n".join([title, *lines]))
    where = f"are in {out / 'report.html'}" if out else "need --out DIR"
    return "\n\n".join([*parts, "\n".join([*_cautions(summary), f"Samples and the plot of tone contours {where}."])])


def as_page(summary: dict[str, Any], trial: VoiceTestSet, contours: Figure | None) -> Page:
    page = Page(f"A voice in {LANGUAGE_NAMES[trial.lang]}", " ".join(_cautions(summary)))
    for title, header, rows in _tables(summary):
        page.section(title)
        page.add(table(header, rows))
    if contours:
        page.section("Tone contours")
        page.add(figure(contours, "Each tone's mean contour over the syllable, from the voice's median pitch."))
    page.section("Samples")
    lines = [line for prompts in (trial.held_out, trial.sentences) for line in prompts[:: len(prompts) // _SAMPLES + 1]]
    rate = trial.synthesizer.sampling_rate
    players = [
        [line.clip.text, line.speaker, *(audio_player(audio_of(trial, line, source), rate) for source in SOURCES)]
        for line in lines
    ]
    page.add(table(["text", "synthesized voice", *SOURCES], players))
    return page


def _cautions(summary: dict[str, Any]) -> list[str]:
    conditional = {
        "These recordings are synthetic, so the figures say nothing about real speech.": summary["synthetic"],
        "Intelligibility was not scored: give --recognizer DIR.": not summary["intelligibility"],
        "This dataset has no held-out clips of the model's voices to compare with.": not summary["closeness"],
    }
    return [summary["listeners"], *(sentence for sentence, applies in conditional.items() if applies)]


def _tables(summary: dict[str, Any]) -> list[_Table]:
    def percent(figure: dict[str, float]) -> str:
        return f"{100 * figure['value']:.1f} ({100 * figure['low']:.0f}-{100 * figure['high']:.0f})"

    tables = [
        _Table(
            f"The recognizer's {name} errors in % (95% interval), {summary['decoding']} search",
            ["sentences", "voice", "clips", *SOURCES],
            [
                [
                    row["sentences"],
                    row["speaker"],
                    str(row["clips"]),
                    *(percent(row[source][tier]) for source in SOURCES),
                ]
                for row in summary["intelligibility"]
            ],
        )
        for tier, name in (("syllables", "syllable"), ("tones", "tone"))
    ]
    closeness = [
        [
            row["speaker"],
            str(row["clips"]),
            *("-" if row[key] is None else f"{row[key]:.{digits}f}" for key, (_, digits) in _CLOSENESS.items()),
        ]
        for row in summary["closeness"]
    ]
    header = ["voice", "clips", *(label for label, _ in _CLOSENESS.values())]
    tables.append(_Table("Against held-out recordings of the same voice", header, closeness))
    alone = [
        [
            name,
            f"{sum(heard == tone for probe in probes for heard, tone in zip(probe['nearest'], TONES, strict=True))} "
            f"of {len(TONES) * len(probes)}",
            f"{min(probe['closest_pair'] for probe in probes):.2f}",
        ]
        for name, probes in summary["tones_alone"].items()
    ]
    header = ["voice", "nearest to their own recorded mean", "closest two tones (semitones)"]
    tables.append(_Table("Syllables said alone in each of the five tones", header, alone))
    return [filled for filled in tables if filled.rows]

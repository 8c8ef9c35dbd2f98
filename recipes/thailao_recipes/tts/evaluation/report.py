"""A voice's evaluation as text for the terminal, and as a page with players."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao_recipes.report import Page, audio_player, figure, table
from thailao_recipes.report.blocks import TitledTable
from thailao_recipes.tones.contours import TONES
from thailao_recipes.tts.evaluation.intelligibility import SOURCES, SentenceGroup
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


def as_text(summary: dict[str, Any], out: Path | None) -> str:
    parts = [each.as_text() for each in _tables(summary)]
    extras = "Samples and the plot of tone contours" if summary.get("held_out", True) else "Samples"
    where = f"are in {out / 'report.html'}" if out else "need --out DIR"
    return "\n\n".join([*parts, "\n".join([*_cautions(summary), f"{extras} {where}."])])


def as_page(
    summary: dict[str, Any], trial: VoiceTestSet, contours: Figure | None, groups: Sequence[SentenceGroup] = ()
) -> Page:
    page = Page(f"A voice in {LANGUAGE_NAMES[trial.lang]}", " ".join(_cautions(summary)))
    for title, header, rows in _tables(summary):
        page.section(title)
        page.add(table(header, rows))
    if contours:
        page.section("Tone contours")
        page.add(figure(contours, "Each tone's mean contour over the syllable, from the voice's median pitch."))
    page.section("Samples")
    rate = trial.synthesizer.sampling_rate
    for texts, speakers, spoken, _ in groups:
        players = [
            [texts[index], speakers[index], *(audio_player(kind[index].audio(), rate) for kind in spoken.values())]
            for index in range(0, len(texts), len(texts) // _SAMPLES + 1)
        ]
        page.add(table(["text", "synthesized voice", *spoken], players))
    return page


def _cautions(summary: dict[str, Any]) -> list[str]:
    conditional = {
        "These recordings are synthetic, so the figures say nothing about real speech.": summary["synthetic"],
        "Intelligibility was not scored: give --recognizer DIR.": not summary["intelligibility"],
        "This dataset has no held-out clips of the model's voices to compare with.": (
            summary.get("held_out", True) and not summary["closeness"]
        ),
    }
    sentences = [summary["listeners"], *(sentence for sentence, applies in conditional.items() if applies)]
    for judge in summary.get("judges", ()):
        sentences += _what_was_heard(judge)
        sentences += [f"{judge['name']} {remark}" for remark in judge["remarks"]]
    return sentences


def _what_was_heard(judge: dict[str, Any]) -> list[str]:
    if not judge["ours"]:
        return [
            f"{judge['name']} is a Hugging Face model: unless it was tuned on these speakers, it has not heard them."
        ]
    forms = {
        True: "{} was trained on the speaker of {}, which favours the voice.",
        False: "{} was not trained on the speaker of {}.",
        None: "{} may have been trained on the speaker of {}: its training data is not all here to look at.",
    }
    voices = {state: [name for name, heard in judge["has_heard"].items() if heard is state] for state in forms}
    return [forms[state].format(judge["name"], ", ".join(names)) for state, names in voices.items() if names]


def _tables(summary: dict[str, Any]) -> list[TitledTable]:
    def percent(figure: dict[str, float]) -> str:
        return f"{100 * figure['value']:.1f} ({100 * figure['low']:.0f}-{100 * figure['high']:.0f})"

    rows = summary["intelligibility"]
    sources = [source for source in SOURCES if any(source in row for row in rows)]
    judges = {judge["name"]: f"{judge['name']}, {judge['decoding']}" for judge in summary.get("judges", ())}
    # The judges of one set of sentences stand together.
    sets = list(dict.fromkeys((row["sentences"], row["speaker"]) for row in rows))
    rows = sorted(rows, key=lambda row: sets.index((row["sentences"], row["speaker"])))
    tables = [
        TitledTable(
            f"{name} errors in % (95% interval)",
            ["sentences", "voice", "clips", "recognizer, search", *sources],
            [
                [
                    row["sentences"],
                    row["speaker"],
                    str(row["clips"]),
                    judges.get(row.get("recognizer"), summary["decoding"]),
                    *(percent(row[source][tier]) if source in row else "-" for source in sources),
                ]
                for row in rows
            ],
        )
        for tier, name in (("syllables", "Syllable"), ("tones", "Tone"))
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
    tables.append(TitledTable("Against held-out recordings of the same voice", header, closeness))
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
    tables.append(TitledTable("Syllables said alone in each of the five tones", header, alone))
    return [filled for filled in tables if filled.rows]

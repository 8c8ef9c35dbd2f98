"""What `thailao evaluate` finds out about a vocoder: its copy synthesis beside WORLD's, and beside the recordings."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from thailao.errors import ThaiLaoError
from thailao.files import atomic_directory
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.report import Page, audio_player, table
from thailao_recipes.report.blocks import TitledTable
from thailao_recipes.scoring.bootstrap import difference, pooled
from thailao_recipes.scoring.error_rates import Counts
from thailao_recipes.training.checkpoints import write_json
from thailao_recipes.training.config import DataConfig
from thailao_recipes.training.task import Evaluation, EvaluationRequest, Measure
from thailao_recipes.tts.evaluation.intelligibility import AsrJudge
from thailao_recipes.tts.vocoder.copy_synthesis import CopySynthesis
from thailao_recipes.tts.vocoder.interface import Vocoder, WorldVocoder
from thailao_recipes.tts.vocoder.neural import NeuralVocoder

MEASURES = {
    "syllables": Measure("syllable errors by the recognizer"),
    "tones": Measure("tone errors by the recognizer"),
    "mel": Measure("mel distance", "dB", 1.0),
    "pitch": Measure("voiced frames that lose their pitch"),
}
_COLUMNS = {
    "recording": "recording",
    "world": "WORLD",
    "neural": "this vocoder",
    "neural_minus_world": "minus WORLD",
    "neural_minus_recording": "minus the recording",
}
_SAMPLES = 6


def evaluate(model: Path, dataset: Path, request: EvaluationRequest) -> Evaluation:
    _refuse_what_is_for_a_voice(request)
    neural = NeuralVocoder(model)
    world = WorldVocoder(neural.sampling_rate)
    sources: dict[str, Vocoder | None] = {"recording": None, "world": world, "neural": neural}
    prepared = PreparedDataset(dataset)
    named = [name for name in (request.recognizer, *request.recognizers) if name]
    judges = [
        AsrJudge(name, request.decoding, request.texts, cache=DataConfig().cache_directory, lexicon=prepared.lexicon)
        for name in dict.fromkeys(named or filter(None, [neural.checkpoint.config.evaluation.recognizer]))
    ]
    copies = CopySynthesis(dataset, request.split, request.lang, neural.sampling_rate, request.every)
    rows = _rows({"world": copies.closeness(world), "neural": copies.closeness(neural)}, None)
    notes = ["No listener has rated the vocoder."]
    for judge in judges:
        errors = {}
        for source, vocoder in sources.items():
            judgement = judge.hear(
                copies.spoken(vocoder), neural.sampling_rate, copies.lang, recurs=vocoder is not neural
            )
            errors[source] = judgement.errors
            notes += [f"{judge.name} ({source}) {remark}" for remark in judgement.remarks]
        rows += _rows(errors, f"{judge.name}, {judge.decoding}")
    if not judges:
        notes.append("Intelligibility was not scored: give --recognizer MODEL.")
    if prepared.synthetic:
        notes.append("These recordings are synthetic, so the figures say nothing about real speech.")

    summary = {"lang": copies.lang, "split": request.split, "clips": len(copies.clips), "rows": rows, "notes": notes}
    title = f"Copy synthesis of {len(copies.clips)} {request.split} clips (95% intervals; lower is better)"
    figures = _table(title, rows)
    if request.out:
        with atomic_directory(request.out, overwrite=request.overwrite) as folder:
            write_json(folder / "evaluation.json", summary)
            page = Page("A vocoder", " ".join(notes))
            page.section(title)
            page.add(table(figures.header, figures.rows))
            _add_samples(page, copies, sources)
            page.write(folder / "report.html")
    return Evaluation(summary, "\n".join([figures.as_text(), "", *notes]))


def _refuse_what_is_for_a_voice(request: EvaluationRequest) -> None:
    given = {
        "--set": request.settings,
        "--sentences": request.sentences,
        "--hear": request.hear,
        "--no-held-out": not request.held_out,
        "--speaker": request.speaker,
        "--tones-of": request.tones_of,
        "--vocoder": request.vocoder,
    }
    for flag, value in given.items():
        if value:
            raise ThaiLaoError(f"{flag} is for scoring a voice, and this model is a vocoder.")


def _rows(counts: dict[str, dict[str, Counts]], recognizer: str | None) -> list[dict[str, Any]]:
    """`counts` goes by source, and then by measure."""
    rows = []
    for measure in MEASURES:
        if ours := counts["neural"].get(measure):
            row: dict[str, Any] = {"measure": measure, "recognizer": recognizer}
            for source, measures in counts.items():
                row[source] = pooled([measures[measure]])._asdict()
                if source != "neural":
                    row[f"neural_minus_{source}"] = difference([ours], [measures[measure]])._asdict()
            rows.append(row)
    return rows


def _table(title: str, rows: Sequence[dict[str, Any]]) -> TitledTable:
    columns = [column for column in _COLUMNS if any(column in row for row in rows)]
    cells = []
    for row in rows:
        label, unit, scale = MEASURES[row["measure"]]
        digits = 1 if unit == "%" else 2
        line = [f"{label}, {unit}" + (f" ({row['recognizer']})" if row["recognizer"] else "")]
        for column in columns:
            numbers = [f"{scale * number:.{digits}f}" for number in row.get(column, {}).values()]
            line.append("{} ({} to {})".format(*numbers) if numbers else "-")
        cells.append(line)
    return TitledTable(title, ["measure", *(_COLUMNS[column] for column in columns)], cells)


def _add_samples(page: Page, copies: CopySynthesis, sources: dict[str, Vocoder | None]) -> None:
    players = []
    for number in range(0, len(copies.clips), len(copies.clips) // _SAMPLES + 1):
        versions = [copies.audio(number, vocoder) for vocoder in sources.values()]
        players.append([copies.clips[number].text, *(audio_player(audio, copies.sampling_rate) for audio in versions)])
    page.section("Samples")
    page.add(table(["text", *(_COLUMNS[source] for source in sources)], players))

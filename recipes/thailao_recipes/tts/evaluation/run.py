"""What `thailao evaluate` finds out about a voice."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from thailao.errors import ThaiLaoError
from thailao.files import atomic_directory
from thailao_recipes.report.pictures import save_figure
from thailao_recipes.scoring.bootstrap import interval
from thailao_recipes.scoring.error_rates import select_counts
from thailao_recipes.tones.plots import draw_contours
from thailao_recipes.training.checkpoints import write_json
from thailao_recipes.training.model_files import locate_model
from thailao_recipes.training.settings import parse_overrides
from thailao_recipes.training.task import Evaluation, EvaluationRequest
from thailao_recipes.tts.evaluation.intelligibility import SOURCES, AsrJudge
from thailao_recipes.tts.evaluation.metrics import Distances
from thailao_recipes.tts.evaluation.report import as_page, as_text
from thailao_recipes.tts.evaluation.test_set import Prompt, VoiceTestSet
from thailao_recipes.tts.models.card import NOT_RATED
from thailao_recipes.tts.synthesizer import Synthesizer

_MAX_PLOTTED = 24  # rows of contours


def evaluate(model: Path, dataset: Path, request: EvaluationRequest) -> Evaluation:
    changes = {
        f"decoding.{key.removeprefix('decoding.')}": value for key, value in parse_overrides(request.settings).items()
    }
    synthesizer = Synthesizer(model, changes)
    test_set = VoiceTestSet(synthesizer, dataset, request.split, request.lang)
    recognizer = request.recognizer or synthesizer.config.evaluation.recognizer
    judge = AsrJudge(locate_model(recognizer), request.decoding, request.texts) if recognizer else None
    if not judge and not test_set.voices:
        raise ThaiLaoError(f"{dataset} has none of this model's voices, so give a recognizer with --recognizer DIR.")

    rows, probes = test_set.tones()
    summary = {
        "lang": test_set.lang,
        "split": request.split,
        "synthetic": test_set.dataset.synthetic,
        "listeners": NOT_RATED,
        "decoding": judge.decoding if judge else None,
        "intelligibility": _intelligibility(test_set, judge) if judge else [],
        "closeness": [
            {"speaker": speaker.name, "clips": len(held_out)}
            | closeness(
                [distances for recording in held_out for distances in test_set.distances(recording, speaker.name)]
            )
            for speaker, _, held_out in test_set.voices
            if held_out
        ],
        "tones_alone": {name: [asdict(probe) for probe in results] for name, results in probes.items()},
    }
    if request.out:
        with atomic_directory(request.out, overwrite=request.overwrite) as folder:
            write_json(folder / "evaluation.json", summary)
            picture = draw_contours(rows[:_MAX_PLOTTED]) if rows else None
            if picture:
                save_figure(picture, folder / "tones.png", overwrite=False)
            as_page(summary, test_set, picture).write(folder / "report.html")
    return Evaluation(summary, as_text(summary, request.out))


def closeness(distances: Sequence[Distances]) -> dict[str, float | None]:
    distortion, pitch, duration = (np.concatenate(column) for column in zip(*distances, strict=True))
    has_pitch = len(pitch) > 1 and pitch.std(axis=0).all()
    return {
        "mel_cepstral_distortion_db": float(distortion.mean()),
        "pitch_rmse_semitones": float(np.sqrt(np.mean(np.diff(pitch) ** 2))) if has_pitch else None,
        "pitch_correlation": float(np.corrcoef(pitch.T)[0, 1]) if has_pitch else None,
        "syllable_duration_error_ms": float(duration.mean() * 1000),
    }


def _intelligibility(test_set: VoiceTestSet, judge: AsrJudge) -> list[dict[str, Any]]:
    def rows(lines: list[Prompt], parts: list[tuple[str, str, list[bool]]]) -> list[dict[str, Any]]:
        errors = {source: judge.errors(test_set, lines, source) for source in SOURCES}
        return [
            {"sentences": sentences, "speaker": speaker, "clips": sum(chosen)}
            | {
                source: {tier: interval(*select_counts(counts, chosen))._asdict() for tier, counts in tiers.items()}
                for source, tiers in errors.items()
            }
            for sentences, speaker, chosen in parts
            if any(chosen)
        ]

    names = [prompt.speaker for prompt in test_set.held_out]
    default = test_set.sentences[0].speaker
    held_out = [("held out", voice, [name == voice for name in names]) for voice in dict.fromkeys(names)]
    if len(held_out) > 1:
        held_out.append(("held out", "all voices", [True] * len(names)))
    of_split = [(test_set.split, default, [True] * len(test_set.sentences))]
    if not all(test_set.is_new):
        of_split.append((f"{test_set.split}, not in training", default, test_set.is_new))
    return rows(test_set.held_out, held_out) + rows(test_set.sentences, of_split)

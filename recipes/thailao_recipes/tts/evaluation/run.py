"""What `thailao evaluate` finds out about a voice."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from thailao.errors import ThaiLaoError
from thailao.files import atomic_directory
from thailao_recipes.report.pictures import save_figure
from thailao_recipes.scoring.bootstrap import interval
from thailao_recipes.scoring.error_rates import select_counts
from thailao_recipes.tones.plots import draw_contours
from thailao_recipes.training.checkpoints import write_json
from thailao_recipes.training.config import DataConfig
from thailao_recipes.training.settings import parse_overrides
from thailao_recipes.training.task import Evaluation, EvaluationRequest
from thailao_recipes.tts.evaluation.intelligibility import (
    AsrJudge,
    JudgedSentence,
    SentenceGroup,
    Subset,
    group_of_prompts,
)
from thailao_recipes.tts.evaluation.metrics import Distances
from thailao_recipes.tts.evaluation.report import as_page, as_text
from thailao_recipes.tts.evaluation.sentence_file import read_sentence_file
from thailao_recipes.tts.evaluation.test_set import VoiceTestSet
from thailao_recipes.tts.models.card import NOT_RATED
from thailao_recipes.tts.synthesizer import Synthesizer

_MAX_PLOTTED = 24  # rows of contours


class _Hearing(NamedTuple):
    """What one judge adds to the evaluation."""

    judge: dict[str, Any]
    rows: list[dict[str, Any]]
    transcripts: list[dict[str, Any]]


def evaluate(model: Path, dataset: Path, request: EvaluationRequest) -> Evaluation:
    changes = {
        f"decoding.{key.removeprefix('decoding.')}": value for key, value in parse_overrides(request.settings).items()
    }
    flags = {"decoding.tones_of": request.tones_of, "decoding.vocoder": request.vocoder}
    synthesizer = Synthesizer(model, changes | {key: value for key, value in flags.items() if value})
    test_set = VoiceTestSet(
        synthesizer, dataset, request.split, request.lang, every=request.every, speaker=request.speaker
    )
    groups = [_from_file(test_set, request.sentences, request) if request.sentences else _from_split(test_set, request)]
    judges = _judges(test_set, request)
    voices = test_set.voices if request.held_out else []
    if not judges and not voices:
        raise ThaiLaoError(f"{dataset} has none of this model's voices, so give a recognizer with --recognizer DIR.")

    if judges and voices and test_set.held_out:
        groups.insert(0, _from_held_out(test_set, request))
    hearings = [_hearing(judge, groups, test_set) for judge in judges]
    rows, probes = test_set.tones() if voices else ([], {})
    summary = {
        "lang": test_set.lang,
        "split": request.split,
        "every": request.every,
        "settings": synthesizer.config.decoding.model_dump(mode="json"),
        "synthetic": test_set.dataset.synthetic,
        "listeners": NOT_RATED,
        "decoding": judges[0].decoding if judges else None,
        "judges": [hearing.judge for hearing in hearings],
        "intelligibility": [row for hearing in hearings for row in hearing.rows],
        "held_out": request.held_out,
        "closeness": [
            {"speaker": speaker.name, "clips": len(held_out)}
            | closeness(
                [distances for recording in held_out for distances in test_set.distances(recording, speaker.name)]
            )
            for speaker, _, held_out in voices
            if held_out
        ],
        "tones_alone": {name: [asdict(probe) for probe in results] for name, results in probes.items()},
    }
    if request.out:
        with atomic_directory(request.out, overwrite=request.overwrite) as folder:
            write_json(folder / "evaluation.json", summary)
            if lines := [json.dumps(row, ensure_ascii=False) for hearing in hearings for row in hearing.transcripts]:
                (folder / "transcripts.jsonl").write_text("\n".join([*lines, ""]), "utf-8")
            picture = draw_contours(rows[:_MAX_PLOTTED]) if rows else None
            if picture:
                save_figure(picture, folder / "tones.png", overwrite=False)
            as_page(summary, test_set, picture, groups).write(folder / "report.html")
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


def _judges(test_set: VoiceTestSet, request: EvaluationRequest) -> list[AsrJudge]:
    config = test_set.synthesizer.config
    named = [name for name in (request.recognizer, *request.recognizers) if name]
    if not named and config.evaluation.recognizer:
        named = [config.evaluation.recognizer]
    if not named and (request.sentences or request.hear or not request.held_out):
        raise ThaiLaoError("--sentences, --hear and --no-held-out need a judge: give one with --recognizer MODEL.")
    # The voice's own `data.cache` may be a folder on the machine that trained it.
    cache = DataConfig().cache_directory
    lexicon = test_set.dataset.lexicon
    judges = [
        AsrJudge(name, request.decoding, request.texts, cache=cache, lexicon=lexicon) for name in dict.fromkeys(named)
    ]
    if (request.decoding == "beam" or request.texts) and not any(judge.is_ours for judge in judges):
        raise ThaiLaoError("--decoding beam and --text are for a recognizer that thailao trained, and none is given.")
    return judges


def _from_split(test_set: VoiceTestSet, request: EvaluationRequest) -> SentenceGroup:
    subsets = [Subset(test_set.split, test_set.speaker, [True] * len(test_set.sentences))]
    if any(test_set.is_new) and not all(test_set.is_new):
        subsets.append(Subset(f"{test_set.split}, not in training", test_set.speaker, test_set.is_new))
    return group_of_prompts(test_set, test_set.sentences, subsets, request.hear)


def _from_held_out(test_set: VoiceTestSet, request: EvaluationRequest) -> SentenceGroup:
    prompts = test_set.held_out[:: request.every]
    names = [prompt.speaker for prompt in prompts]
    subsets = [Subset("held out", voice, [name == voice for name in names]) for voice in dict.fromkeys(names)]
    if len(subsets) > 1:
        subsets.append(Subset("held out", "all voices", [True] * len(names)))
    return group_of_prompts(test_set, prompts, subsets, request.hear)


def _from_file(test_set: VoiceTestSet, path: Path, request: EvaluationRequest) -> SentenceGroup:
    if request.hear and "synthesis" not in request.hear:
        raise ThaiLaoError(f"Nobody recorded the sentences of {path}, so they need --hear synthesis.")
    sentences = read_sentence_file(path, test_set.reader, test_set.lang, request.every, request.encoding)
    speaker = test_set.speaker
    spoken = [
        JudgedSentence(
            [syllable for word in words for syllable in word.syllables],
            speaker,
            partial(test_set.say_words, words, speaker),
        )
        for _, words in sentences
    ]
    subsets = [Subset(path.name, speaker, [True] * len(spoken))]
    return SentenceGroup([text for text, _ in sentences], [speaker] * len(spoken), {"synthesis": spoken}, subsets)


def _hearing(judge: AsrJudge, groups: Sequence[SentenceGroup], test_set: VoiceTestSet) -> _Hearing:
    rows = []
    transcripts = []
    remarks = []
    for group in groups:
        label = group.subsets[0].label
        errors = {}
        for source, spoken in group.spoken.items():
            judgement = judge.hear(
                spoken, test_set.synthesizer.sampling_rate, test_set.lang, recurs=source != "synthesis"
            )
            errors[source] = judgement.errors
            remarks += [f"({label}, {source}) {remark}" for remark in judgement.remarks]
            for text, speaker, heard, *counts in zip(
                group.texts, group.speakers, judgement.transcripts, *judgement.errors["syllables"], strict=True
            ):
                place = {"recognizer": judge.name, "sentences": label, "speaker": speaker, "audio": source}
                transcripts.append(place | {"text": text, "heard": heard, "errors": list(map(int, counts))})
        for subset in group.subsets:
            figures = {
                source: {
                    tier: interval(*select_counts(counts, subset.chosen))._asdict() for tier, counts in tiers.items()
                }
                for source, tiers in errors.items()
            }
            place = {"recognizer": judge.name, "sentences": subset.label, "speaker": subset.speaker}
            rows.append(place | {"clips": sum(subset.chosen)} | figures)
    speaking = {speaker for group in groups for speaker in group.speakers}
    members = test_set.synthesizer.speakers.members
    has_heard = {voice.name: judge.has_heard(voice.source) for voice in members if voice.name in speaking}
    about = {"name": judge.name, "ours": judge.is_ours, "decoding": judge.decoding, "has_heard": has_heard}
    return _Hearing(about | {"remarks": remarks}, rows, transcripts)

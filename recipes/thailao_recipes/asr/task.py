"""Recognition as `thailao train`, `evaluate` and `transfer` see it."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao_recipes.asr.config import AsrConfig as Config
from thailao_recipes.asr.config import Search
from thailao_recipes.asr.evaluation.hypotheses import Hypothesis, from_file, from_model
from thailao_recipes.asr.evaluation.report import count_clips, describe, only_new, phrase_key, summarize, write_errors
from thailao_recipes.asr.pretrained_recognizer import PretrainedRecognizer
from thailao_recipes.asr.recipe import AsrRecipe as build
from thailao_recipes.asr.recognizer import Recognizer
from thailao_recipes.data.prepared import Clip, PreparedDataset
from thailao_recipes.progress import note
from thailao_recipes.training.config import DataConfig, RecipeConfig
from thailao_recipes.training.corpus import read_clips
from thailao_recipes.training.task import Evaluation, EvaluationRequest, Measure, Scores

__all__ = ["MEASURES", "Config", "build", "evaluate", "score"]

Scorer = Callable[[Sequence[Clip], bool], Scores]  # the clips, and whether to search with the language model too

MEASURES = {
    "syllables": Measure("syllable errors"),
    "phonemes": Measure("phoneme errors, tones aside"),
    "tones": Measure("tone errors"),
    "syllables_beam": Measure("syllable errors with the language model"),
    "syllables_new": Measure("syllable errors on phrases not in training"),
    "characters": Measure("character errors in Lao script"),
    "uroman": Measure("letter errors after uroman"),
}


def evaluate(model: Path, dataset: Path, request: EvaluationRequest) -> Evaluation:
    """Score a recognizer's folder, ours or Hugging Face's, or a file of another system's transcripts."""
    if request.recognizer:
        raise ThaiLaoError("--recognizer is for scoring a voice, and this is a recognizer already.")
    opened = PreparedDataset(dataset)
    every = read_clips(dataset, request.split, needs_audio=not model.is_file())
    seen = _training_phrases(opened)
    if model.is_file():
        if request.decoding or request.texts or request.settings:
            raise ThaiLaoError(f"{model} is a file of transcripts, so --decoding, --text and --set do not apply.")
        clips = (_in_language(every, request.lang) if request.lang else every)[:: request.every]
        hypotheses = from_file(model, clips, every, request.encoding, request.text_column)
        source = {}
    elif request.pretrained:
        if request.decoding == "beam" or request.texts or request.settings:
            raise ThaiLaoError(f"{request.pretrained} is searched greedily: --decoding, --text and --set do not apply.")
        clips = (_in_language(every, request.lang) if request.lang else every)[:: request.every]
        outside = PretrainedRecognizer(request.pretrained, cache=DataConfig().cache_directory, lexicon=opened.lexicon)
        hypotheses = outside.hypotheses(clips)
        source = {"decoding": "greedy"}
    else:
        recognizer = Recognizer(model, texts=request.texts, settings=request.settings)
        languages = {clip.lang for clip in every}
        clips = _in_language(every, request.lang or (recognizer.lang if len(languages) > 1 else languages.pop()))
        clips = clips[:: request.every]
        config = recognizer.config
        lang = clips[0].lang
        search: Search = (request.decoding or config.decoding.search) if config.targets.units == "scheme" else "greedy"
        seen |= {phrase_key(romanized) for _, romanized in recognizer.metadata.transcripts.get(lang, [])}
        texts = (*recognizer.metadata.texts.get(lang, []), *recognizer.texts.get(lang, []))
        in_text = {phrase_key(romanized) for _, romanized in texts}
        if leaked := sum(phrase_key(clip.romanized) in in_text - seen for clip in clips):
            note(f"The language model's text holds {leaked} of these transcripts, which flatters the result.")
        seen |= in_text
        hypotheses = from_model(recognizer, clips, [search])[search]
        source = {"decoding": search}
    summary = {
        "split": request.split,
        **source,
        "synthetic": opened.synthetic,
        **summarize(clips, hypotheses, seen),
    }
    if request.out:
        write_errors(request.out, summary, clips, hypotheses, request.overwrite)
    title = f"Split {request.split}" + "".join(f", {search} search" for search in source.values())
    return Evaluation(summary, f"{title}{', synthetic speech' * opened.synthetic}\n\n{describe(summary)}")


def score(model: Path, config: Config, out: Path) -> Scores:
    """One run of the study, on the Lao test clips."""
    return model_scorer(model, config)(_in_language(read_clips(config.data.lao or "", "test"), "lo"), True)


def model_scorer(model: Path, config: Config) -> Scorer:
    """The model is loaded once for any groups of clips, and what its frozen layers give is cached for other runs."""
    settings = [f"{key}={value}" for key, value in config.decoding.model_dump(exclude={"texts"}).items()]
    has_beam = config.targets.units == "scheme" and config.tones != "none"
    recognizer = Recognizer(model, texts=config.decoding.texts, settings=settings)
    recognizer.metadata.texts.clear()  # Arms share checkpoints, and this one may hold another arm's texts.

    def transcribe(clips: Sequence[Clip], with_beam: bool) -> dict[Search, list[Hypothesis]]:
        with recognizer.inference.caching(config.data.cache_directory):
            return from_model(recognizer, clips, ["greedy", "beam"] if has_beam and with_beam else ["greedy"])

    return scorer_of(transcribe, config)


def scorer_of(
    transcribe: Callable[[Sequence[Clip], bool], Mapping[Search, list[Hypothesis]]], config: RecipeConfig
) -> Scorer:
    """The study's measures for any system. Decoding is greedy, except in the measure that says otherwise."""
    seen = _training_phrases(PreparedDataset(Path(config.data.lao or "").expanduser()))

    def score_clips(clips: Sequence[Clip], with_beam: bool) -> Scores:
        hypotheses = transcribe(clips, with_beam)
        measures = count_clips(clips, hypotheses["greedy"], uroman=True)
        if "beam" in hypotheses:
            measures["syllables_beam"] = count_clips(clips, hypotheses["beam"])["syllables"]
        if "syllables" in measures:
            measures["syllables_new"] = only_new(measures["syllables"], clips, seen)
        kept = {key: measures[key] for key in MEASURES if key in measures and measures[key].totals}
        return Scores([clip.id for clip in clips], kept)

    return score_clips


def _training_phrases(dataset: PreparedDataset) -> set[str]:
    clips = dataset.iter_clips("train") if "train" in dataset.splits else ()
    return {phrase_key(clip.romanized) for clip in clips}


def _in_language(clips: list[Clip], lang: Language) -> list[Clip]:
    chosen = [clip for clip in clips if clip.lang == lang]
    if not chosen:
        raise ThaiLaoError(f"This split has no {LANGUAGE_NAMES[lang]} clips.")
    if len(chosen) < len(clips):
        note(f"Scoring the {len(chosen)} {LANGUAGE_NAMES[lang]} clips of {len(clips)}; --lang chooses the language.")
    return chosen

"""A recognizer with its data, as the training loop sees it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from thailao.errors import ThaiLaoError
from thailao.lexicon import Lexicon
from thailao.scheme.inventory import LANGUAGE_NAMES, LANGUAGES
from thailao_recipes.arrays import Floats
from thailao_recipes.asr.config import AsrConfig
from thailao_recipes.asr.data.accents import accent_rows
from thailao_recipes.asr.data.collator import AsrCollator, Version, count_copies, model_inputs
from thailao_recipes.asr.data.examples import Survey, survey
from thailao_recipes.asr.data.feature_store import FeatureStore
from thailao_recipes.asr.data.features import pad_batch
from thailao_recipes.asr.data.sentences import read_sentences
from thailao_recipes.asr.data.targets import SchemeTargets, build_targets, load_targets
from thailao_recipes.asr.decoding.grammar import Grammar, LogProbs, collapse, without_boundaries
from thailao_recipes.asr.models.checkpoint import RecognizerMetadata, count_language_model
from thailao_recipes.asr.models.ctc import CtcModel
from thailao_recipes.asr.models.encoders import build_encoder
from thailao_recipes.asr.models.tone_head import maps_digits
from thailao_recipes.asr.models.warm_start import nearest_units, warm_start_recognizer
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import Clip, PreparedDataset
from thailao_recipes.scoring.error_rates import NEED_TONES, count_errors, edits
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import Corpus, capped_validation, sample_by_speaker
from thailao_recipes.training.distributed import my_share, processes, summed
from thailao_recipes.training.precision import autocast, compute_type
from thailao_recipes.training.sampler import bucket

# Without cached copies, only a sample is heard before the first step, for each speaker's median F0.
_SAMPLE_SHARE = 0.25  # of the audio that one process trains on
_SAMPLE_SECONDS = (90.0, 4 * 3600.0)  # the least and the most
_SAMPLE_CLIPS_OF_A_SPEAKER = 4
_CLIPS_TO_REMEMBER = 8192
_STEPS_OF_A_TRIAL = 200  # fewer than these
_CLIPS_QUICK_TO_COUNT = 1000
_CLIPS_TO_STANDARDIZE_BY = 64


class AsrRecipe:
    def __init__(self, config: AsrConfig, corpus: Corpus, init: Checkpoint | None) -> None:
        self.config = config
        self.device = processes().device
        self.lang = corpus.validation[0].lang
        self.skipped = corpus.skipped
        lexicon = _lexicon(config)
        self.texts = read_sentences(config.decoding.texts, lexicon) if processes().is_main_process else {}
        self.targets = build_targets(config, corpus.train, lexicon)
        self._inherited_units = {self.targets.names[0]}
        self.model = self._inherited(init) if init else self._new_model(None)
        self.model.store_frozen_as(compute_type(self.device, config.train.precision))
        self.model.to(self.device).eval()
        self.store = FeatureStore(config, self.model.encoder)

        clips = ClipTable.of(corpus.train)
        sampled = sample_by_speaker(clips, self._sample_seconds(), _SAMPLE_CLIPS_OF_A_SPEAKER)
        found = self._survey(clips.select(sampled), "training")
        usable = clips.select(sampled[found.usable])
        seconds = clips.durations.copy()
        seconds[sampled] = np.nan
        seconds[sampled[found.usable]] = found.seconds
        is_kept = ~np.isnan(seconds)
        self.clips = clips.select(is_kept)
        self.seconds: Floats = seconds[is_kept]
        self.collator = AsrCollator(
            config,
            self.store.reader,
            self.targets,
            self.model.encoder.width,
            found.medians,
            accent_rows(self.clips, config, Lexicon(lexicon)),
            stand_in=self.clips.pointer(int(is_kept[: sampled[found.usable[0]]].sum())),
            remembers=len(self.clips) <= _CLIPS_TO_REMEMBER,
        )

        validation = ClipTable.of(capped_validation(corpus.validation, config.train))
        self.store.fill_copy(validation, 0)
        self.held_out = self.store.utterances(validation.select(self._survey(validation, "validation").usable))
        self._cache_copies()
        if config.model.pretrained and not init:
            self._standardize(usable)

    @property
    def taught(self) -> set[str]:
        """The units that occur in training, or did in an earlier stage."""
        return self._inherited_units | self.targets.units_in(self.clips)

    def parameter_groups(self) -> list[tuple[Iterable[nn.Parameter], float]]:
        head = [parameter for name, parameter in self.model.named_parameters() if not name.startswith("encoder.")]
        settings = self.config.model
        return [(head, 1.0), (self.model.encoder.parameters(), settings.encoder_rate if settings.pretrained else 1.0)]

    def collate(self, indices: Sequence[int], rng: np.random.Generator, step: int) -> dict[str, Tensor]:
        batch, left_out = self.collator([self.clips.pointer(index) for index in indices], rng)
        self.skipped.met(left_out)
        return batch

    def validate(self) -> dict[str, float]:
        targets = self.targets
        grammar = Grammar(targets.pieces, self.config.tones, self.lang) if isinstance(targets, SchemeTargets) else None
        counts: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(2))
        for index, log_probs in self.held_out_outputs():
            for name, count in self._count_errors(self.held_out[index].clip, log_probs, grammar).items():
                counts[name] += count
        rates = {name: float(errors / max(total, 1)) for name, (errors, total) in summed(counts).items()}
        return {"score": float(np.mean(list(rates.values()))), **rates}

    def held_out_outputs(self) -> Iterator[tuple[int, LogProbs]]:
        """This process's share of the validation clips: each one's place in `held_out`, and (frames, units)."""
        seconds = [utterance.seconds for utterance in self.held_out]
        for indices in my_share(bucket(np.argsort(seconds).tolist(), seconds, self.config.train.batch_seconds)):
            utterances = [self.held_out[index] for index in indices]
            versions = [Version(*self.store.cached(utterance, 0)) for utterance in utterances]
            batch = model_inputs(utterances, versions, [utterance.speaker_median for utterance in utterances], "cached")
            if self.config.model.accents_for == "misfits":  # With the shared contours, their tones would be noise.
                batch["accent"] = torch.tensor(self.collator.accents_of(utterances))
            with torch.no_grad(), autocast(self.device, self.config.train.precision):
                log_probs = self.model.log_probs(**{name: tensor.to(self.device) for name, tensor in batch.items()})
            for index, padded, version in zip(indices, log_probs.cpu().numpy(), versions, strict=True):
                yield index, padded[: version.frames]

    def save(self, directory: Path) -> None:
        transcripts = {}
        for lang in LANGUAGES:
            if clips := self.clips.select(self.clips.in_language(lang)):
                transcripts[lang] = clips.labels("text", "romanized")
        self.targets.save(directory)
        architecture = self.model.encoder.architecture
        RecognizerMetadata(architecture, self.lang, sorted(self.taught), transcripts, self.texts).write(directory)

    def finish(self, directory: Path) -> None:
        """Counting would take longer than a mere trial on a large corpus, so there it is left to the first use."""
        if self.config.train.steps >= _STEPS_OF_A_TRIAL or len(self.clips) <= _CLIPS_QUICK_TO_COUNT:
            count_language_model(directory)

    def describe(self) -> str:
        model = self.config.model
        units = self.config.targets.units
        target = f"the thailao scheme (tones: {self.config.tones})" if units == "scheme" else units
        return (
            f"# {LANGUAGE_NAMES[self.lang]} speech recognizer\n\n"
            f"A CTC model on {model.pretrained or 'a Conformer trained from scratch'} that writes {target}.\n\n"
            "    thailao transcribe THIS_FOLDER recording.wav\n\n"
            "`sentences/` holds the training transcripts: share the model through `thailao export --format hub`."
        )

    def _new_model(self, architecture: dict[str, object] | None) -> CtcModel:
        encoder = build_encoder(self.config.model, architecture)
        return CtcModel(self.config.model, encoder, len(self.targets.names), self.targets.tone_ids)

    def _inherited(self, init: Checkpoint) -> CtcModel:
        for name in ("encoder", "pretrained", "layers", "width"):
            if (value := getattr(init.config.model, name)) != getattr(self.config.model, name):
                raise ThaiLaoError(
                    f"{init.directory} has model.{name}={value or 'null'}: set the same to start from it."
                )
        saved = RecognizerMetadata.read(init.directory)
        old = load_targets(init.config, init.directory)
        model = self._new_model(saved.architecture)
        sources = nearest_units(self.targets, old, set(saved.taught), saved.lang)
        old_maps_digits = maps_digits(init.config.model, old.tone_ids)
        warm_start_recognizer(model, init.weights(), self.targets, old, sources, saved.lang, old_maps_digits)
        self._inherited_units |= set(saved.taught) & set(self.targets.names)
        return model

    def _sample_seconds(self) -> float:
        if self.config.augment.copies:
            return np.inf
        return float(np.clip(_SAMPLE_SHARE * self.config.train.total_seconds, *_SAMPLE_SECONDS))

    def _survey(self, clips: ClipTable, part: str) -> Survey:
        found = survey(clips, self.store, self.targets)
        self.skipped.record(found.left_out)
        if not len(found.usable):
            reasons = dict.fromkeys(clip.reason for clip in found.left_out)
            raise ThaiLaoError(f"No {part} clip can be used ({'; '.join(reasons)}).")
        return found

    def _cache_copies(self) -> None:
        for lang in LANGUAGES:
            clips = self.clips.select(self.clips.in_language(lang))
            for copy in range(count_copies(self.config.augment, lang)):
                self.store.fill_copy(clips, copy)

    def _standardize(self, usable: ClipTable) -> None:
        """Give the head an input whose channels are all of one size."""
        clips = usable[:: max(len(usable) // _CLIPS_TO_STANDARDIZE_BY, 1)]
        self.store.fill_copy(clips, 0)
        outputs = []
        with torch.no_grad(), autocast(self.device, self.config.train.precision):
            for clip in clips:
                cached, _ = self.store.cached(self.store.reader.trimmed(clip), 0)
                hidden, lengths = pad_batch([cached])
                outputs.append(self.model.encoder.upper(hidden.to(self.device), lengths.to(self.device))[0].float())
        spread, self.model.centre = torch.std_mean(torch.cat(outputs), dim=0)
        self.model.scale = 1 / spread.clamp(min=float(spread.median()) / 10)

    def _count_errors(self, clip: Clip, log_probs: LogProbs, grammar: Grammar | None) -> dict[str, tuple[int, int]]:
        """The errors and the total of each measure."""
        labels = self.targets.encode(clip)
        if grammar is None or not isinstance(self.targets, SchemeTargets):
            return {"letters": edits(labels, collapse(log_probs.argmax(-1).tolist()))}
        best_path = collapse(grammar.best_path(without_boundaries(log_probs)))
        reference = list(chain(*self.targets.tokenizer.decode_syllables(labels, lang=self.lang)))
        hypothesis = list(chain(*self.targets.tokenizer.decode_syllables(best_path, lang=self.lang)))
        counts = count_errors(reference, hypothesis)
        return {name: counts[name] for name in ("phonemes", *(NEED_TONES if grammar.digits else ()))}


def _lexicon(config: AsrConfig) -> dict[str, str]:
    """The user's readings that the datasets were prepared with."""
    lexicon: dict[str, str] = {}
    for path in (config.data.thai, config.data.lao):
        if path:
            lexicon |= dict(PreparedDataset(Path(path).expanduser()).lexicon or {})
    return lexicon

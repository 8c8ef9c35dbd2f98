"""A recognizer with its data, as the training loop sees it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao_recipes.asr.config import AsrConfig
from thailao_recipes.asr.data.augment import draw_masks
from thailao_recipes.asr.data.features import FeatureStore, TrimmedClip, encoder_input, pad_batch
from thailao_recipes.asr.data.sentences import read_sentences
from thailao_recipes.asr.data.targets import SchemeTargets, build_targets, load_targets
from thailao_recipes.asr.decoding.grammar import Grammar, LogProbs, collapse, without_boundaries
from thailao_recipes.asr.decoding.timing import min_ctc_frames
from thailao_recipes.asr.models.checkpoint import RecognizerMetadata, Sentences
from thailao_recipes.asr.models.ctc import CtcModel
from thailao_recipes.asr.models.encoders import build_encoder
from thailao_recipes.asr.models.tone_head import MAX_ACCENTS
from thailao_recipes.asr.models.warm_start import nearest_units, warm_start_recognizer
from thailao_recipes.audio.pitch import PITCH_FEATURES, pitch_features
from thailao_recipes.audio.rates import HOP_LENGTH
from thailao_recipes.data.prepared import Clip, PreparedDataset
from thailao_recipes.scoring.error_rates import NEED_TONES, count_errors, edits
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import Corpus
from thailao_recipes.training.distributed import processes
from thailao_recipes.training.precision import autocast, compute_type
from thailao_recipes.training.sampler import bucket

_OWN_MEDIAN_SHARE = 0.25  # of training clips, since a file that is transcribed alone has no other median
_CLIPS_TO_STANDARDIZE_BY = 64


class AsrRecipe:
    def __init__(self, config: AsrConfig, corpus: Corpus, init: Checkpoint | None) -> None:
        self.config, self.device, self.lang = config, processes().device, corpus.validation[0].lang
        datasets = [PreparedDataset(Path(path).expanduser()) for path in (config.data.thai, config.data.lao) if path]
        lexicon = {word: reading for dataset in datasets for word, reading in (dataset.lexicon or {}).items()}
        self.texts = read_sentences(config.decoding.texts, lexicon)
        self.targets = build_targets(config, corpus.train, lexicon)
        self.taught: set[str] = {self.targets.names[0]}
        self.model = self._inherited(init) if init else self._new_model(None)
        self.model.store_frozen_as(compute_type(self.device, config.train.precision))
        self.model.to(self.device).eval()
        self.store = FeatureStore(config, self.model.encoder)
        self.skipped = corpus.skipped
        self.utterances, self.labels = self._usable(self.store.utterances(corpus.train), "training")
        self.held_out, self.held_out_labels = self._usable(self.store.utterances(corpus.validation), "validation")
        self.clips, self.seconds = [each.clip for each in self.utterances], [each.seconds for each in self.utterances]
        voices = Counter(clip.speaker for clip in self.clips if clip.lang == "lo" and clip.speaker)
        self.accents = {("lo", speaker): at for at, (speaker, _) in enumerate(voices.most_common(MAX_ACCENTS), 1)}
        self.taught |= {self.targets.names[unit] for unit in set(chain.from_iterable(self.labels))}
        copies = [(each, copy) for each in self.utterances for copy in range(self._copies(each))]
        self.store.fill(copies + [(each, 0) for each in self.held_out])
        if config.model.pretrained and not init:
            self._standardize()

    def parameter_groups(self) -> list[tuple[Iterable[nn.Parameter], float]]:
        head = [each for name, each in self.model.named_parameters() if not name.startswith("encoder.")]
        settings = self.config.model
        return [(head, 1.0), (self.model.encoder.parameters(), settings.encoder_rate if settings.pretrained else 1.0)]

    def collate(self, indices: Sequence[int], rng: np.random.Generator, step: int) -> dict[str, Tensor]:
        settings, chosen = self.config.augment, [self.utterances[at] for at in indices]
        versions = [self._version(at, rng) for at in indices]
        is_own, errors = rng.random(len(chosen)) < _OWN_MEDIAN_SHARE, rng.normal(0, 0.7, len(chosen))
        medians = np.where(is_own, [each.own_median for each in chosen], [each.speaker_median for each in chosen])
        batch = self._batch(chosen, versions, (medians + errors).tolist(), "cached" if settings.copies else "inputs")
        ranges = torch.from_numpy((1 + settings.pitch_range) ** rng.uniform(-1, 1, (len(chosen), 1, 1, 1))).float()
        batch["pitch"].unflatten(-1, (2, 3))[..., :2] *= ranges
        labels = [self.labels[at] for at in indices]
        accents = np.array([self.accents.get((each.clip.lang, each.clip.speaker), 0) for each in chosen])
        return batch | {
            "accent": torch.from_numpy(accents * (rng.random(len(chosen)) < self.config.model.accents)),
            "labels": torch.tensor(list(chain.from_iterable(labels))),
            "label_lengths": torch.tensor([len(each) for each in labels]),
            **draw_masks((len(chosen), batch["pitch"].shape[1], self.model.encoder.width), settings, rng),
        }

    def validate(self) -> dict[str, float]:
        sums: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(2))
        targets = self.targets
        grammar = Grammar(targets.pieces, self.config.tones, self.lang) if isinstance(targets, SchemeTargets) else None
        for at, log_probs in self.held_out_outputs():
            if grammar and isinstance(targets, SchemeTargets):
                units = self.held_out_labels[at], collapse(grammar.best_path(without_boundaries(log_probs)))
                said, heard = (list(chain(*targets.tokenizer.decode_syllables(each, lang=self.lang))) for each in units)
                counts = count_errors(said, heard)
                counts = {name: counts[name] for name in ("phonemes", *(NEED_TONES if grammar.digits else ()))}
            else:
                counts = {"letters": edits(self.held_out_labels[at], collapse(log_probs.argmax(-1).tolist()))}
            for name, count in counts.items():
                sums[name] += count
        rates = {name: float(errors / max(total, 1)) for name, (errors, total) in sums.items()}
        return {"score": float(np.mean(list(rates.values()))), **rates}

    def held_out_outputs(self) -> Iterator[tuple[int, LogProbs]]:
        seconds = [each.seconds for each in self.held_out]
        for indices in bucket(np.argsort(seconds).tolist(), seconds, self.config.train.batch_seconds):
            chosen = [self.held_out[at] for at in indices]
            versions = [self.store.cached(each, 0) for each in chosen]
            batch = self._batch(chosen, versions, [each.speaker_median for each in chosen], "cached")
            with torch.no_grad(), autocast(self.device, self.config.train.precision):
                output = self.model.log_probs(**{name: each.to(self.device) for name, each in batch.items()}).cpu()
            yield from (
                (at, row[:frames].numpy()) for at, row, (_, frames) in zip(indices, output, versions, strict=True)
            )

    def save(self, directory: Path) -> None:
        transcripts: Sentences = {}
        for clip in self.clips:
            transcripts.setdefault(clip.lang, []).append((clip.text, clip.romanized))
        self.targets.save(directory)
        RecognizerMetadata(
            self.model.encoder.architecture, self.lang, sorted(self.taught), transcripts, self.texts
        ).write(directory)

    def describe(self) -> str:
        model, units = self.config.model, self.config.targets.units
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
        saved, old = RecognizerMetadata.read(init.directory), load_targets(init.config, init.directory)
        model = self._new_model(saved.architecture)
        sources = nearest_units(self.targets, old, set(saved.taught), saved.lang)
        warm_start_recognizer(model, init.weights(), self.targets, old, sources)
        self.taught |= set(saved.taught) & set(self.targets.names)
        return model

    def _usable(self, utterances: list[TrimmedClip], part: str) -> tuple[list[TrimmedClip], list[list[int]]]:
        """The clips that CTC can learn from, with their labels. The others are reported."""
        kept, labels, encoder = [], [], self.model.encoder
        unusable: dict[str, list[Clip]] = defaultdict(list)
        for utterance in utterances:
            units, samples = self.targets.encode(utterance.clip), utterance.end - utterance.start
            frames = encoder.input_frames(samples // HOP_LENGTH if encoder.mel_bins else samples)
            if not samples or not units:
                unusable["silent" if units else "no labels"].append(utterance.clip)
            elif frames < min_ctc_frames(units):
                unusable["too short for its labels"].append(utterance.clip)
            elif frames > (encoder.max_frames or frames):
                unusable["longer than the encoder takes"].append(utterance.clip)
            else:
                kept.append(utterance)
                labels.append(units)
        for reason, clips in unusable.items():
            self.skipped.add(clips, reason)
        if not kept:
            raise ThaiLaoError(f"No {part} clip can be used ({'; '.join(unusable)}).")
        return kept, labels

    def _copies(self, utterance: TrimmedClip) -> int:
        settings = self.config.augment
        return settings.copies and ((utterance.clip.lang == "th" and settings.thai_copies) or settings.copies)

    def _version(self, index: int, rng: np.random.Generator) -> tuple[Tensor, int]:
        """An augmented version and its frames, or the clip itself if that version would not fit labels or encoder."""
        utterance, encoder = self.utterances[index], self.model.encoder
        for is_changed in (True, False):
            if copies := self._copies(utterance):
                inputs, frames = self.store.cached(utterance, int(rng.integers(copies)) * is_changed)
            else:
                inputs = encoder_input(utterance.samples(), encoder, self.config.augment, rng if is_changed else None)
                frames = encoder.input_frames(len(inputs))
            if min_ctc_frames(self.labels[index]) <= frames <= (encoder.max_frames or frames):
                break
        return inputs, frames

    def _batch(
        self, chosen: list[TrimmedClip], versions: list[tuple[Tensor, int]], medians: list[float], kind: str
    ) -> dict[str, Tensor]:
        stacked, lengths = pad_batch([inputs for inputs, _ in versions])
        frames = [count for _, count in versions]
        pitch = np.zeros((len(chosen), max(frames), PITCH_FEATURES), np.float32)
        for row, utterance, median, count in zip(pitch, chosen, medians, frames, strict=True):
            row[:count] = pitch_features(utterance.track, median, count)
        return {
            kind: stacked,
            "lengths": lengths,
            "frames": torch.tensor(frames),
            "pitch": torch.from_numpy(pitch),
            "is_lao": torch.tensor([each.clip.lang == "lo" for each in chosen]),
        }

    def _standardize(self) -> None:
        """Give the head an input whose channels are all of one size."""
        chosen = self.utterances[:: max(len(self.utterances) // _CLIPS_TO_STANDARDIZE_BY, 1)]
        self.store.fill([(each, 0) for each in chosen])
        outputs = []
        with torch.no_grad(), autocast(self.device, self.config.train.precision):
            for each in chosen:
                hidden, lengths = pad_batch([self.store.cached(each, 0)[0]])
                outputs.append(self.model.encoder.upper(hidden.to(self.device), lengths.to(self.device))[0].float())
        spread, self.model.centre = torch.std_mean(torch.cat(outputs), dim=0)
        self.model.scale = 1 / spread.clamp(min=float(spread.median()) / 10)

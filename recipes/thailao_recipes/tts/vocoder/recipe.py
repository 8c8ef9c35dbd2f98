"""A vocoder with its data, as the shared training loop wants it."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from thailao.errors import ThaiLaoError
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.training.cache import Cache
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import Corpus, capped_validation
from thailao_recipes.training.distributed import my_share, note_once, processes, summed
from thailao_recipes.tts.data.features import FrameStore
from thailao_recipes.tts.models.warm_start import check_compatible
from thailao_recipes.tts.vocoder.config import VocoderConfig
from thailao_recipes.tts.vocoder.excerpts import ExcerptCollator, as_batch
from thailao_recipes.tts.vocoder.neural import GENERATOR, load_part
from thailao_recipes.tts.vocoder.objective import VocoderObjective
from thailao_recipes.tts.vocoder.tuning import imitable, imitations_of, open_voice

_DISCRIMINATORS = "discriminators."


class VocoderRecipe:
    def __init__(self, config: VocoderConfig, corpus: Corpus, init: Checkpoint | None) -> None:
        self.config = config
        self.skipped = corpus.skipped
        self.model = VocoderObjective(config)
        if init:
            self._start_from(init)
        store = FrameStore(config.audio.sampling_rate, config.data.cache_directory, config.audio.jobs)
        self.clips = ClipTable.of(corpus.train)
        self.validation = self._decodable(ClipTable.of(capped_validation(corpus.validation, config.train)), store)
        imitations = self._imitations(config.tuning.voice, store) if config.tuning.voice else None
        self.seconds = np.full(len(self.clips), config.audio.excerpt_seconds)
        # A clip is analysed whole for one excerpt, so a cache pays once clips are drawn more than once.
        if config.train.total_seconds * processes().num_processes > self.seconds.sum():
            store.fill(self.clips)
        length = round(config.audio.excerpt_seconds / HOP_SECONDS)
        self.collator = ExcerptCollator(store, length, self.validation.pointer(0), imitations, config.tuning.share)

    def collate(self, indices: Sequence[int], rng: np.random.Generator, step: int) -> dict[str, Tensor]:
        batch, left_out = self.collator([self.clips.pointer(index) for index in indices], rng)
        self.skipped.met(left_out)
        return batch

    def validate(self) -> dict[str, float]:
        """The mel distance of whole clips."""
        own = self._mel_distance(imitated=False)
        if not self.collator.imitations:
            return {"score": own}
        imitated = self._mel_distance(imitated=True)
        share = self.config.tuning.share
        return {"score": (1 - share) * own + share * imitated, "own_frames": own, "predicted_frames": imitated}

    def save(self, directory: Path) -> None:
        """The weights and the config are all that it needs."""

    def describe(self) -> str:
        training = "mel and adversarial losses" if self.config.adversary.weight else "a mel loss"
        tuned = " It was tuned on one acoustic model's output." if self.config.tuning.voice else ""
        return "\n".join([
            "# A neural vocoder for Thai and Lao voices",
            "",
            f"A source and filter model that turns WORLD's frames into speech at {self.config.audio.sampling_rate} Hz, "
            f"with the pitch that it is given. It was trained with {training}.{tuned} No listener has rated it.",
            "",
            "```", 'thailao speak VOICE "ສະບາຍດີ" --vocoder THIS_FOLDER --out hello.wav', "```",
        ])  # fmt: skip

    def _mel_distance(self, *, imitated: bool) -> float:
        device = next(self.model.parameters()).device
        sums = {"distance": 0.0, "samples": 0}
        for clip in my_share(self.validation):
            whole = as_batch([self.collator.whole(clip, imitated=imitated)])
            batch = {name: tensor.to(device) for name, tensor in whole.items()}
            recorded = batch.pop("samples")
            made = self.model.generator(**batch, rng=torch.Generator(device).manual_seed(0))
            sums["distance"] += float(self.model.distance(made, recorded)) * recorded.numel()
            sums["samples"] += recorded.numel()
        totals = summed(sums)
        return totals["distance"] / totals["samples"]

    def _decodable(self, clips: ClipTable, store: FrameStore) -> ClipTable:
        store.fill(clips)
        is_cached = np.array([clips.audio_key(number) in store.cache for number in range(len(clips))])
        if not is_cached.any():
            raise ThaiLaoError(f"None of {len(clips)} clips has audio that can be decoded: prepare the dataset again.")
        self.skipped.add(clips.select(~is_cached), "broken audio")
        return clips.select(is_cached)

    def _imitations(self, voice: str, store: FrameStore) -> Cache:
        """Narrow the clips to those that `voice` can imitate, and predict their frames."""
        synthesizer = open_voice(voice, self.config)
        own, held_out = (
            imitable(part, synthesizer, self.config.tuning.minutes) for part in (self.clips, self.validation)
        )
        if not own or not held_out:
            kind = "validation" if own else "training"
            raise ThaiLaoError(f"No {kind} clip is by a speaker of {voice}: tune on the data that it was trained on.")
        note_once(f"{len(own)} of {len(self.clips)} training clips are by its speakers and within tuning.minutes.")
        self.clips = self._decodable(own, store)
        self.validation = held_out
        return imitations_of(self.clips + held_out, synthesizer, store)

    def _start_from(self, init: Checkpoint) -> None:
        check_compatible(self.config, init, _shape)
        load_part(self.model.generator, init, GENERATOR)
        if self.model.discriminators is None:
            return
        are_stored = any(name.startswith(_DISCRIMINATORS) for name in init.weights())
        if are_stored and init.config.adversary.width == self.config.adversary.width:
            load_part(self.model.discriminators, init, _DISCRIMINATORS)
        else:
            note_once(f"{init.directory} has no discriminators of this adversary.width, so they start from nothing.")


def _shape(config: VocoderConfig) -> dict[str, object]:
    model = config.model
    return {"audio.sampling_rate": config.audio.sampling_rate, "model.width": model.width, "model.layers": model.layers}

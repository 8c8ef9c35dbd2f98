"""What a user would do instead: take Whisper as it is, or fine-tune all of it on Lao in Lao script."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np
import torch
from pydantic import Field
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from thailao.errors import ThaiLaoError
from thailao_recipes.asr.pretrained_recognizer import PretrainedRecognizer
from thailao_recipes.audio.rates import HOP_LENGTH, SAMPLING_RATE
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training import run_directory
from thailao_recipes.training.config import RecipeConfig, TrainConfig
from thailao_recipes.training.corpus import Corpus, capped_validation, load_corpus
from thailao_recipes.training.distributed import my_share, on_first, processes, summed
from thailao_recipes.training.loop import Run
from thailao_recipes.training.precision import autocast

_FRAMES_PER_SECOND = SAMPLING_RATE // HOP_LENGTH // 2  # of the encoder
_NO_LABEL = -100


class WhisperSettings(RecipeConfig):
    task: Literal["whisper"] = "whisper"
    model: str = "openai/whisper-small"  # a hub name or a folder
    window_seconds: int = Field(default=30, ge=1, le=30)  # Every clip is padded to it, so a short one saves much.
    train: TrainConfig = TrainConfig(learning_rate=3e-5, clip_norm=1.0)
    pretrain: None = None
    init: None = None


def fine_tune(config: WhisperSettings, out: Path) -> None:
    """Train into `out`, which then is a Hugging Face model. Calling it again resumes."""
    on_first(lambda: out.mkdir(exist_ok=True))
    identity = config.essentials() | {"number of processes": processes().num_processes}
    on_first(lambda: run_directory.claim(out, identity, overwrite=False))
    Run(config, WhisperRecipe(config, load_corpus(config)), out).finish()


class _Learner(nn.Module):
    """Holds Whisper's parts under their own names, so that the loop's checkpoint is Whisper's."""

    def __init__(self, whisper: Any, prompt_length: int) -> None:
        super().__init__()
        self.model = whisper.model
        self.proj_out = whisper.proj_out
        self.prompt_length = prompt_length

    def forward(self, features: Tensor, tokens: Tensor) -> dict[str, Tensor]:
        """(clips, mel bins, 10 ms frames), and (clips, length): the prompt, the text, its end, and then `_NO_LABEL`."""
        hidden = self.model(features, decoder_input_ids=tokens[:, :-1].clamp(min=0), use_cache=False).last_hidden_state
        labels = tokens[:, self.prompt_length :]
        is_label = labels != _NO_LABEL
        logits = self.proj_out(hidden[:, self.prompt_length - 1 :][is_label]).float()  # (labels, vocabulary)
        return {
            "loss": nn.functional.cross_entropy(logits, labels[is_label]),
            "token_errors": (logits.argmax(dim=-1) != labels[is_label]).float().mean(),
        }


class WhisperRecipe:
    def __init__(self, config: WhisperSettings, corpus: Corpus) -> None:
        self.config = config
        self.skipped = corpus.skipped
        pretrained = PretrainedRecognizer(config.model)
        self._whisper, self._extractor, self._tokenizer, self._prompt = pretrained.whisper_parts("lo")
        self._whisper.generation_config.suppress_tokens = None  # It is to write whatever the transcripts hold.
        self._shorten_window()
        self.model = _Learner(self._whisper.float(), len(self._prompt))
        self.clips = self._fitting(corpus.train, "training")
        self.seconds = self.clips.durations
        self._held_out = self._fitting(capped_validation(corpus.validation, config.train), "validation")

    def collate(self, indices: Sequence[int], rng: np.random.Generator, step: int) -> dict[str, Tensor]:
        return self._batch([self.clips[index] for index in indices])

    def validate(self) -> dict[str, float]:
        """The score is the share of wrong tokens after the right ones before. Decoding would cost many times more."""
        device = processes().device
        sums = dict.fromkeys(("tokens", "loss", "token_errors"), 0.0)
        for number in my_share(range(len(self._held_out))):
            batch = {name: tensor.to(device) for name, tensor in self._batch([self._held_out[number]]).items()}
            count = batch["tokens"].shape[1] - len(self._prompt)
            sums["tokens"] += count
            with autocast(device, self.config.train.precision):
                for name, mean in self.model(**batch).items():
                    sums[name] += float(mean) * count
        sums = summed(sums)
        return {"score": sums["token_errors"] / sums["tokens"], "loss": sums["loss"] / sums["tokens"]}

    def save(self, directory: Path) -> None:
        for part in (self._whisper.config, self._whisper.generation_config, self._extractor, self._tokenizer):
            part.save_pretrained(directory)

    def describe(self) -> str:
        return (
            f"# Whisper, fine-tuned on Lao\n\n{self.config.model} with all its layers trained on Lao script, in a "
            f"window of {self._extractor.chunk_length} seconds. It loads with `transformers`."
        )

    def _shorten_window(self) -> None:
        seconds = min(self.config.window_seconds, self._extractor.chunk_length)
        encoder = self._whisper.model.encoder
        positions = encoder.embed_positions.weight[: seconds * _FRAMES_PER_SECOND].clone()
        encoder.embed_positions = nn.Embedding.from_pretrained(positions)
        encoder.max_source_positions = self._whisper.config.max_source_positions = len(positions)
        self._extractor = type(self._extractor)(feature_size=self._extractor.feature_size, chunk_length=seconds)

    def _fitting(self, clips: Sequence[Clip], part: str) -> ClipTable:
        table = ClipTable.of(clips)
        window = self._extractor.chunk_length
        room = self._whisper.config.max_target_positions
        is_long = table.durations > window
        is_wordy = np.array([len(self._tokens(text)) > room for (text,) in table.labels("text")]) & ~is_long
        self.skipped.add(table.select(is_long), f"over window_seconds={window}")
        self.skipped.add(table.select(is_wordy), f"over Whisper's {room} tokens")
        if (is_long | is_wordy).all():
            raise ThaiLaoError(f"No {part} clip fits Whisper's {room} tokens and window_seconds={window}.")
        return table.select(~(is_long | is_wordy))

    def _tokens(self, text: str) -> list[int]:
        return [*self._prompt, *self._tokenizer.encode(text, add_special_tokens=False), self._tokenizer.eos_token_id]

    def _batch(self, clips: Sequence[Clip]) -> dict[str, Tensor]:
        audio = [clip.audio(SAMPLING_RATE) for clip in clips]
        tokens = [torch.tensor(self._tokens(clip.text)) for clip in clips]
        return {
            "features": self._extractor(audio, sampling_rate=SAMPLING_RATE, return_tensors="pt").input_features,
            "tokens": pad_sequence(tokens, batch_first=True, padding_value=_NO_LABEL),
        }

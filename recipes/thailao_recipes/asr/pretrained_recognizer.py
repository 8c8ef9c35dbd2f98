"""`PretrainedRecognizer`: a Hugging Face recognizer that we did not train, which writes Thai or Lao script."""

import hashlib
import json
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from safetensors import SafetensorError

from thailao.errors import ThaiLaoError
from thailao.hub import locate
from thailao.lexicon.user import LexiconLike
from thailao.reader import Reader
from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao_recipes.asr.evaluation.hypotheses import Hypothesis
from thailao_recipes.asr.evaluation.written import WrittenAnswer, describe_reading, read_written
from thailao_recipes.asr.inference import Audio, blocks_of
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.audio.waveform import split_at_pauses
from thailao_recipes.data.prepared import Clip
from thailao_recipes.progress import note, progress
from thailao_recipes.training.cache import Cache
from thailao_recipes.training.checkpoints import MANIFEST
from thailao_recipes.training.model_files import locate_model
from thailao_recipes.training.precision import compute_type, default_device

_ADAPTERS = {"th": "tha", "lo": "lao"}  # of MMS
PRETRAINED_FILES = (
    "*.json",
    "merges.txt",
    "model.safetensors",
    "model-*.safetensors",
    *(f"adapter.{code}.safetensors" for code in _ADAPTERS.values()),
)
# Whisper spends about a token on a Thai letter, and up to three on a Lao one. Nobody speaks faster than these, so
# more is a loop. A piece is short enough for usual speech to fit in the decoder's 448 tokens.
_TOKENS_PER_SECOND = {"th": 25, "lo": 60}
_SPARE_TOKENS = 12
_PIECE_SECONDS = {"th": 28.0, "lo": 14.0}
_MIN_SAMPLES = SAMPLING_RATE // 10
_BATCH_SIZES = {"cpu": 8, "cuda": 32}
_SORTED_BATCHES = 8  # whose clips are sorted by length together
_CACHE_VERSION = 1


def is_pretrained(model: str | os.PathLike[str]) -> bool:
    """Whether a folder or a hub name is a model of `transformers`, and not one that `thailao train` wrote."""
    if (locate_model(model) / MANIFEST).exists():
        return False
    return (locate(model, "model", ["config.json"]).expanduser() / "config.json").is_file()


class PieceText(NamedTuple):
    text: str
    is_capped: bool  # stopped by the cap on its length


class PretrainedRecognizer:
    """Whisper or a CTC model of `transformers`, given as its folder or as a hub name. The search is greedy.

    cache: a folder that keeps each transcript, by the model's files and the audio.
    lexicon: the user's readings, where the references were read with them.
    """

    def __init__(
        self,
        model: str | os.PathLike[str],
        *,
        device: str | None = None,
        cache: Path | None = None,
        lexicon: LexiconLike = None,
    ) -> None:
        self._lexicon = lexicon
        self.name = os.fspath(model)
        self.directory = locate(model, "recognizer", PRETRAINED_FILES).expanduser()
        if not (self.directory / "config.json").is_file():
            raise ThaiLaoError(f"{self.name} holds no Hugging Face recognizer: it has no config.json.")
        self._device = torch.device(device) if device else default_device()
        self._dtype = compute_type(self._device) if self._device.type == "cuda" else torch.float32
        self._cache = Cache(cache / "transcripts") if cache else None
        self._adapter: Language | None = None
        self._config = self._load("AutoConfig")
        self._is_whisper = self._config.model_type == "whisper"
        if not self._is_whisper and not any(name.endswith("ForCTC") for name in self._config.architectures or ()):
            raise ThaiLaoError(f"{self.name} is a {self._config.model_type} model, and neither Whisper nor a CTC one.")

    def hypotheses(self, clips: Sequence[Clip]) -> list[Hypothesis]:
        """One for each clip, to score. What could not be read as it stands is said in a note."""
        answers: dict[int, WrittenAnswer] = {}
        for lang in dict.fromkeys(clip.lang for clip in clips):
            places = [index for index, clip in enumerate(clips) if clip.lang == lang]
            recordings = (clips[index].audio_bytes() for index in places)
            found, remarks = self.transcribe(recordings, lang)
            answers.update(zip(places, found, strict=True))
            for remark in remarks:
                note(f"{self.name}: {remark}")
        return [answers[index].hypothesis for index in range(len(clips))]

    def transcribe(
        self, recordings: Iterable[Audio], lang: Language, *, rate: int = SAMPLING_RATE
    ) -> tuple[list[WrittenAnswer], list[str]]:
        """Each recording's text with its reading, and remarks on what was capped or unread. Audio is streamed."""
        batch_size = _BATCH_SIZES.get(self._device.type, _BATCH_SIZES["cpu"])
        pieces = self._pieces(recordings, lang, rate)
        texts: dict[int, list[PieceText]] = {}
        while block := list(islice(pieces, batch_size * _SORTED_BATCHES)):
            found = self._cached([samples for _, samples in block], lang, batch_size)
            for (number, _), text in zip(block, found, strict=True):
                texts.setdefault(number, []).append(text)
        reader = Reader(lang, self._lexicon, "ignore")
        answers = [read_written(" ".join(part.text for part in parts), lang, reader) for parts in texts.values()]
        remarks = describe_reading(answers)
        if capped := sum(any(part.is_capped for part in parts) for parts in texts.values()):
            remarks.append(f"Transcripts that looped, and count up to the cap on length: {capped} of {len(texts)}.")
        return answers, remarks

    def whisper_parts(self, lang: Language) -> tuple[Any, Any, Any, list[int]]:
        """For fine-tuning: the network, its feature extractor, its tokenizer, and the tokens that ask for `lang`."""
        if not self._is_whisper:
            raise ThaiLaoError(f"{self.name} is a {self._config.model_type} model, not Whisper.")
        return self._network, self._extractor, self._tokenizer, self._prompt(lang)

    def _prompt(self, lang: Language) -> list[int]:
        names = ["<|startoftranscript|>", f"<|{lang}|>", "<|transcribe|>", "<|notimestamps|>"]
        prompt = self._tokenizer.convert_tokens_to_ids(names)
        is_english_only = getattr(self._network.generation_config, "is_multilingual", True) is False
        if is_english_only or self._tokenizer.convert_ids_to_tokens(prompt) != names:
            raise ThaiLaoError(f"{self.name} cannot be asked for {LANGUAGE_NAMES[lang]}: give a multilingual Whisper.")
        return prompt

    def _pieces(self, recordings: Iterable[Audio], lang: Language, rate: int) -> Iterator[tuple[int, Samples]]:
        seconds = min(_PIECE_SECONDS[lang], getattr(self._extractor, "chunk_length", math.inf))
        for number, audio in enumerate(recordings):
            for _, samples in split_at_pauses(blocks_of(audio, rate), seconds):
                yield number, np.pad(samples, (0, max(_MIN_SAMPLES - len(samples), 0)))

    def _cached(self, pieces: list[Samples], lang: Language, batch_size: int) -> list[PieceText]:
        keys = [
            hashlib.sha256(f"{self._signature}{lang}".encode() + piece.tobytes()).hexdigest()[:24] for piece in pieces
        ]
        texts = {}
        for key in keys:
            if self._cache and (entry := self._cache.get(key)):
                texts[key] = PieceText(*json.loads(entry["json"].tobytes()))
        missing = {key: piece for key, piece in zip(keys, pieces, strict=True) if key not in texts}
        waiting = sorted(missing, key=lambda key: len(missing[key]))
        search = self._generate if self._is_whisper else self._best_path
        for start in progress(range(0, len(waiting), batch_size), "transcribing", unit="batch"):
            batch = waiting[start : start + batch_size]
            texts.update(zip(batch, search([missing[key] for key in batch], lang), strict=True))
        if self._cache and waiting:
            self._cache.add(
                (key, {"json": np.frombuffer(json.dumps(texts[key]).encode(), np.uint8)}) for key in waiting
            )
        return [texts[key] for key in keys]

    @torch.inference_mode()
    def _generate(self, batch: list[Samples], lang: Language) -> list[PieceText]:
        from transformers import GenerationConfig, GenerationMixin

        tokenizer = self._tokenizer
        stored = self._network.generation_config
        prompt = self._prompt(lang)
        room = self._config.max_target_positions - len(prompt)
        seconds = [len(samples) / SAMPLING_RATE for samples in batch]
        caps = [min(_SPARE_TOKENS + math.ceil(length * _TOKENS_PER_SECOND[lang]), room) for length in seconds]
        end = tokenizer.eos_token_id
        settings = GenerationConfig(
            max_new_tokens=max(caps),
            do_sample=False,
            num_beams=1,
            decoder_start_token_id=prompt[0],
            eos_token_id=end,
            pad_token_id=end,
            suppress_tokens=stored.suppress_tokens,
            begin_suppress_tokens=stored.begin_suppress_tokens,
        )
        features = self._extractor(batch, sampling_rate=SAMPLING_RATE, return_tensors="pt").input_features
        # Whisper's own `generate` refuses the older generation configs that many fine-tuned models have.
        generated = GenerationMixin.generate(
            self._network,
            features.to(self._device, self._dtype),  # (pieces, mel bins, 3000)
            generation_config=settings,
            decoder_input_ids=torch.tensor([prompt] * len(batch), device=self._device),
        )
        texts = []
        for row, cap in zip(generated[:, len(prompt) :].tolist(), caps, strict=True):
            tokens = row[:cap]
            texts.append(PieceText(tokenizer.decode(tokens, skip_special_tokens=True).strip(), end not in tokens))
        return texts

    @torch.inference_mode()
    def _best_path(self, batch: list[Samples], lang: Language) -> list[PieceText]:
        if len(batch) > 1 and not self._extractor.return_attention_mask:
            # Such a model would hear the padding, and its text would depend on the rest of the batch.
            return [self._best_path([samples], lang)[0] for samples in batch]
        self._choose_adapter(lang)
        inputs = self._extractor(batch, sampling_rate=SAMPLING_RATE, padding=True, return_tensors="pt")
        paths = self._network(**inputs.to(self._device, self._dtype)).logits.argmax(dim=-1)  # (pieces, frames)
        longest = max(map(len, batch))
        texts = []
        for path, samples in zip(paths.tolist(), batch, strict=True):
            frames = len(path) * len(samples) // longest
            # `skip_special_tokens` would drop the blanks first, and so merge double letters.
            text = self._tokenizer.decode(path[:frames])
            for special in self._tokenizer.all_special_tokens:
                text = text.replace(special, "")
            texts.append(PieceText(text.strip(), False))
        return texts

    def _choose_adapter(self, lang: Language) -> None:
        if getattr(self._config, "adapter_attn_dim", None) is None or self._adapter == lang:
            return
        try:
            self._network.load_adapter(_ADAPTERS[lang], use_safetensors=True)
            self._tokenizer.set_target_lang(_ADAPTERS[lang])
        except (OSError, ValueError):
            raise ThaiLaoError(f"{self.name} has no {LANGUAGE_NAMES[lang]} adapter as safetensors.") from None
        self._network.to(self._device, self._dtype)
        self._adapter = lang

    @cached_property
    def _signature(self) -> str:
        files = sorted(path for pattern in PRETRAINED_FILES for path in self.directory.glob(pattern))
        stamps = [(str(path.resolve()), path.stat().st_size, path.stat().st_mtime_ns) for path in files]
        return repr((_CACHE_VERSION, self._dtype, stamps))

    @cached_property
    def _network(self) -> Any:
        kind = "WhisperForConditionalGeneration" if self._is_whisper else "AutoModelForCTC"
        network, loading = self._load(kind, use_safetensors=True, dtype=self._dtype, output_loading_info=True)
        # Only training reads the embedding of masked frames, and many checkpoints leave it out.
        if missing := sorted(key for key in loading["missing_keys"] if "masked_spec_embed" not in key):
            raise ThaiLaoError(f"{self.name} lacks some of a recognizer's weights, such as {missing[0]}.")
        return network.to(self._device).eval()

    @cached_property
    def _extractor(self) -> Any:
        extractor = self._load("AutoFeatureExtractor")
        if extractor.sampling_rate != SAMPLING_RATE:
            raise ThaiLaoError(f"{self.name} takes audio at {extractor.sampling_rate} Hz, not at {SAMPLING_RATE}.")
        return extractor

    @cached_property
    def _tokenizer(self) -> Any:
        return self._load("AutoTokenizer")

    def _load(self, kind: str, **options: Any) -> Any:
        import transformers

        transformers.logging.set_verbosity_error()
        transformers.logging.disable_progress_bar()
        try:
            return getattr(transformers, kind).from_pretrained(self.directory, trust_remote_code=False, **options)
        except (OSError, ValueError, TypeError, RuntimeError, SafetensorError) as error:
            cause = str(error).strip().partition("\n")[0].rstrip(".")[:200]
            raise ThaiLaoError(f"{self.name} cannot be loaded from safetensors and its configs ({cause}).") from None

"""Loading an encoder's pretrained weights through transformers, from safetensors only."""

from typing import Any

import torch

from thailao.errors import ThaiLaoError
from thailao_recipes.asr.config import ModelConfig


def load_pretrained(config: ModelConfig, model_type: str, **changes: Any) -> Any:
    """The transformers base model of `config.pretrained`, which must be of `model_type`."""
    import transformers

    name = config.pretrained
    transformers.logging.set_verbosity_error()  # It lists every decoder weight that we leave out.
    transformers.logging.disable_progress_bar()
    options = {"use_safetensors": True, "dtype": torch.float32, **changes}
    try:
        found = transformers.AutoConfig.from_pretrained(name, trust_remote_code=False)
        if found.model_type != model_type:
            raise ThaiLaoError(f"{name} is a {found.model_type} model, but model.encoder is {config.encoder}.")
        if getattr(found, "adapter_attn_dim", None) is None:
            return transformers.AutoModel.from_pretrained(name, **options)
        # MMS comes with its English adapter. An adapter's file holds a CTC head too, so only this class loads it.
        with_head = transformers.Wav2Vec2ForCTC.from_pretrained(name, **options)
    except ThaiLaoError:
        raise
    except (OSError, ValueError) as error:
        cause = str(error).splitlines()[0].rstrip(".")
        raise ThaiLaoError(f"model.pretrained={name} cannot be loaded as safetensors ({cause}).") from None
    try:
        with_head.load_adapter(config.adapter, use_safetensors=True)
    except (OSError, ValueError):
        raise ThaiLaoError(
            f"{name} has no adapter.{config.adapter}.safetensors that fits it: set model.adapter to lao or tha."
        ) from None
    return with_head.wav2vec2


def kept_layers(config: ModelConfig, available: int) -> int:
    if max(config.layers or 0, config.frozen_layers) > available:
        raise ThaiLaoError(f"{config.pretrained} has {available} layers: lower model.layers and model.frozen_layers.")
    return config.layers or available

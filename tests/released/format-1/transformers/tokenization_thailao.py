"""The tokenizer's code is in the thailao package."""

from thailao.tokens.huggingface import ThaiLaoTokenizer  # noqa: F401

"""From a model's emissions to timed words: grammar, beam search and the n-gram language model."""

"""A recognizer as a folder for the hub: its language model goes as counts, and its transcripts stay behind."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGES, Language
from thailao_recipes.asr.data.sentences import read_sentences
from thailao_recipes.asr.data.targets import SchemeTargets, load_targets
from thailao_recipes.asr.decoding.stored_text import StoredText, ngrams_of, words_of
from thailao_recipes.asr.models.checkpoint import RecognizerMetadata
from thailao_recipes.progress import note
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.export import set_section, without_paths


def export_recognizer(checkpoint: Checkpoint, folder: Path, texts: Sequence[Path] = (), min_count: int = 1) -> None:
    """Finish the `folder` that `training.export.exported` began."""
    metadata = RecognizerMetadata.read(checkpoint.directory)
    targets = load_targets(checkpoint.config, checkpoint.directory)
    public = replace(metadata, architecture=without_paths(metadata.architecture), transcripts={}, texts={})
    if not isinstance(targets, SchemeTargets):
        if texts or min_count > 1:
            raise ThaiLaoError(f"This model writes {targets.units}, so it has no language model to change.")
        public.write(folder)
        return
    lexicon = targets.tokenizer.lexicon
    order = checkpoint.config.decoding.order
    sources = {"transcripts": [metadata.transcripts], "texts": [metadata.texts, read_sentences(texts, lexicon)]}
    seen_once = 0
    for source, by_language in sources.items():
        stored: dict[Language, StoredText] = getattr(public, source)
        for lang in LANGUAGES:
            parts = [sentences[lang] for sentences in by_language if lang in sentences]
            if not parts:
                continue
            ngrams = ngrams_of(parts, lang, order)
            words = words_of(parts, lang, lexicon)
            if min_count > 1:
                ngrams = ngrams.without_rare(min_count)
                words = words.without_rare(min_count)
            # Of the counts: a digest of the sentences would let someone confirm a guess at them.
            digest = hashlib.sha256(ngrams.ngrams.tobytes() + ngrams.counts.tobytes()).hexdigest()
            stored[lang] = StoredText(folder, source, lang, digest)
            stored[lang].save_ngrams(ngrams)
            stored[lang].save_words(words)
            seen_once += ngrams.rare_count()
    public.write(folder)
    set_section(folder, "Language model", _describe_counts(order, seen_once))
    if seen_once:
        note(
            f"The language model has {seen_once:,} n-grams that occur in one sentence only, from which sentences can "
            "be pieced together. If the text is private, leave them out with --min-count 2."
        )


def _describe_counts(order: int, seen_once: int) -> str:
    rare = (
        "Rare ones are kept, so sentences can be pieced together from them." if seen_once else "Rare ones are left out."
    )
    return (
        f"`language_model/` holds no sentences. It counts the runs of up to {order} syllables, the words and the pairs "
        f"of words in the training transcripts and any added text. {rare}"
    )

"""Exports that come with a pronunciation dictionary: Kaldi and icefall, and the Montreal Forced Aligner."""

from collections import defaultdict
from collections.abc import Iterable

from thailao.scheme.syllable import Syllable
from thailao.tokens.encoding import encode_syllables
from thailao.tokens.vocabulary import TOKENS, ToneTarget
from thailao_recipes.data.export.corpus import DatasetExport

Words = set[tuple[str, tuple[Syllable, ...]]]


def write_kaldi(corpus: DatasetExport) -> None:
    """A data directory for each split, `dict/` for Kaldi's prepare_lang.sh, and `lang/` for icefall."""
    words: Words = set()
    for split in corpus.splits:
        files = defaultdict(list)
        spoken = defaultdict(list)
        for utterance in corpus.utterances(split):
            # Kaldi needs utterances and speakers to sort alike. A hyphen sorts before all that a speaker's name has.
            key = f"{utterance.speaker}-{utterance.name}" if utterance.speaker else utterance.name
            speaker = utterance.speaker or key
            seconds = utterance.samples / corpus.sampling_rate
            values = {
                "wav.scp": utterance.wav,
                "text": utterance.text,
                "utt2spk": speaker,
                "utt2lang": utterance.clip.lang,
            }
            for name, value in (values | {"utt2dur": seconds, "reco2dur": seconds}).items():
                files[name].append(f"{key} {value}")
            spoken[speaker].append(key)
            words.update(utterance.words)
        files["spk2utt"] = [" ".join([speaker, *sorted(keys)]) for speaker, keys in spoken.items()]
        for name, lines in files.items():
            corpus.write(f"{split}/{name}", sorted(lines))

    tones = corpus.dataset.tokenizer.tones
    entries = sorted({f"{word} {' '.join(_tokens(syllables, tones))}" for word, syllables in words})
    corpus.write("lang/lexicon.txt", ["<UNK> <unk>", *entries])
    corpus.write("lang/words.txt", _numbered(["<eps>", "<UNK>", *sorted({word for word, _ in words}), "#0"]))
    write_tokens(corpus, "lang/tokens.txt")

    entries = _phone_entries(words, tones, " ")
    corpus.write("dict/lexicon.txt", ["!SIL SIL", "<UNK> SPN", *entries])
    corpus.write("dict/nonsilence_phones.txt", sorted({phone for entry in entries for phone in entry.split()[1:]}))
    corpus.write("dict/silence_phones.txt", ["SIL", "SPN"])
    corpus.write("dict/optional_silence.txt", ["SIL"])


def write_mfa(corpus: DatasetExport) -> None:
    words: Words = set()
    for split in corpus.splits:
        for utterance in corpus.utterances(split, by_speaker=True):
            corpus.write(f"corpus/{utterance.wav.parent.name}/{utterance.name}.lab", [utterance.text])
            words.update(utterance.words)
    corpus.write("dictionary.dict", _phone_entries(words, corpus.dataset.tokenizer.tones, "\t"))


def write_tokens(corpus: DatasetExport, name: str) -> None:
    """Our IDs, with the blank under icefall's name for it."""
    corpus.write(name, _numbered(["<blk>", *corpus.token_names[1:]]))


def _numbered(names: Iterable[str]) -> list[str]:
    return [f"{name} {number}" for number, name in enumerate(names)]


def _tokens(syllables: tuple[Syllable, ...], tones: ToneTarget) -> list[str]:
    return [TOKENS[token].name for token in encode_syllables(syllables, tones)]


def _phone_entries(words: Words, tones: ToneTarget, separator: str) -> list[str]:
    """An aligner gives each phone its own stretch of time, which a tone does not have, so it joins its vowel."""

    def phones(syllable: Syllable) -> str:
        onset, vowel, *rest = _tokens((syllable,), tones)
        tone = "" if tones == "none" else rest.pop()
        return " ".join([onset, vowel + (f"_{tone}" if tone[:1].isalpha() else tone), *rest])

    return sorted({word + separator + " ".join(map(phones, syllables)) for word, syllables in words})

import math
from itertools import chain, product

import numpy as np
import pytest

from thailao.scheme import parse
from thailao.scheme.inventory import CODAS_OF, ONSETS_OF, VOWELS
from thailao.tokens import Tokenizer
from thailao.tokens.vocabulary import BLANK, BOUNDARY, IDS, TOKENS, TONE_TARGETS
from thailao_recipes.asr.config import DecodingConfig
from thailao_recipes.asr.data.targets import SchemeTargets
from thailao_recipes.asr.decoding.beam_search import BeamSearch
from thailao_recipes.asr.decoding.grammar import BETWEEN, Grammar, collapse
from thailao_recipes.asr.decoding.ngram import EDGE, LanguageModel

PIECES = [(token.id,) for token in TOKENS]
SENTENCES = ["kooi4 mak5 gin1 kau4", "kooi4 mak5 zau3", "zau3 gin1 kau4 bboo5"]


def output(*frames):
    """Log probabilities from {token: probability} for each frame."""
    chances = np.full((len(frames), len(TOKENS)), 1e-7, np.float32)
    for row, frame in zip(chances, frames, strict=True):
        for name, chance in ({frame: 1} if isinstance(frame, str) else frame).items():
            row[IDS[name]] = chance
    return np.log(chances)


def greedy(log_probs, lang="lo"):
    return Tokenizer().decode(collapse(Grammar(PIECES, "compact", lang).best_path(log_probs)), lang=lang)


def beam(log_probs, sentences=SENTENCES, **settings):
    search = BeamSearch(
        Grammar(PIECES, "compact", "lo"), LanguageModel("lo", texts=sentences), DecodingConfig(**settings)
    )
    return Tokenizer().decode(search.best(log_probs), lang="lo")


@pytest.mark.parametrize(("tones", "lang"), list(product(TONE_TARGETS, ["th", "lo"])))
def test_both_searches_write_only_well_formed_syllables_of_the_language(tones, lang):
    tokenizer, grammar = Tokenizer(tones=tones), Grammar(PIECES, tones, lang)
    log_probs = np.log(np.random.default_rng(0).dirichlet(np.full(len(TOKENS), 0.3), 60)).astype(np.float32)
    searches = [collapse(grammar.best_path(log_probs))]
    if lang == "lo":
        searches.append(
            BeamSearch(grammar, LanguageModel(lang, tones=tones != "none"), DecodingConfig()).best(log_probs)
        )
    for units in searches:
        syllables = list(chain(*tokenizer.decode_syllables(units, lang=lang)))
        written = " ".join(str(each) + "1" * (tones == "none") for each in syllables)
        assert len(syllables) > 3
        assert parse(written, lang)
        again = tokenizer.encode_romanized(written, lang=lang)
        assert [unit for unit in again if unit != BOUNDARY] == [unit for unit in units if unit != BOUNDARY]


@pytest.mark.parametrize("seed", range(5))
def test_greedy_is_the_best_well_formed_path(seed):
    pieces = [(BLANK,), *((IDS[name],) for name in ("m", "i", "-i", "-n", "1"))]
    grammar = Grammar(pieces, "compact", "lo")
    log_probs = np.log(np.random.default_rng(seed).dirichlet([0.3, 1, 1, 1, 1, 1], 6))

    def is_well_formed(path):
        state = BETWEEN
        for unit in collapse(path):
            state = grammar.moves[state][unit] if state >= 0 else -1
        return state == BETWEEN

    paths = filter(is_well_formed, product(range(6), repeat=6))
    assert tuple(grammar.best_path(log_probs)) == max(paths, key=lambda path: log_probs[range(6), path].sum())


def test_a_sound_that_the_language_lacks_gives_way_to_the_next_best():
    log_probs = output({"r": 0.8, "l": 0.2}, "aa", {"<pad>": 0.9, "2": 0.1})
    assert (greedy(log_probs, "th"), greedy(log_probs, "lo")) == ("raa2", "laa2")


@pytest.mark.parametrize(("lang", "scale", "heard"), [("th", 1, "maa2"), ("th", 10, "maa1"), ("lo", 10, "maa2")])
def test_thai_can_lean_harder_on_the_language_model(lang, scale, heard):
    settings = DecodingConfig(language_weight=0.2, syllable_bonus=0.5, thai_language_scale=scale)
    search = BeamSearch(Grammar(PIECES, "compact", lang), LanguageModel(lang, texts=["maa1"] * 9), settings)
    units = search.best(output("m", "aa", {"2": 0.95, "1": 0.05}))
    assert Tokenizer().decode(units, lang=lang) == heard


def test_the_lexicons_weight_favours_words_that_the_transcripts_lack():
    light, heavy = (LanguageModel("lo", transcripts=SENTENCES, lexicon_weight=weight) for weight in (0.15, 0.5))
    said, unsaid = ("k", "oo", "i", "4"), ("m", "aa", "", "2")
    assert heavy.log_chance((EDGE,), unsaid) > light.log_chance((EDGE,), unsaid)
    assert heavy.log_chance((EDGE,), said) < light.log_chance((EDGE,), said)


def test_the_language_model_settles_a_doubtful_tone_but_not_a_clear_one():
    doubtful = output("k", "oo", "-i", {"5": 0.6, "4": 0.4})
    assert (greedy(doubtful), beam(doubtful), beam(doubtful, language_weight=0)) == ("kooi5", "kooi4", "kooi5")
    clear = output("k", "oo", "-i", {"5": 1, "4": 0.0001})
    assert (beam(clear, tone_weight=1), beam(clear, tone_weight=0.1)) == ("kooi5", "kooi4")


def test_context_chooses_between_syllables():
    log_probs = output("m", "a", "-k", "5", "k", "a", "-u", {"1": 0.5, "4": 0.5})
    assert [beam(log_probs, [f"mak5 kau{tone}", f"gin1 kau{5 - tone}"]) for tone in (1, 4)] == ["mak5kau1", "mak5kau4"]


def test_a_syllable_in_no_text_or_lexicon_can_still_be_written():
    assert beam(output("gw", "eoa", "-p", "1")) == "gweoap1"


def test_the_beam_adds_up_all_the_paths_of_a_transcript():
    log_probs = output("m", "aa", *[{"<pad>": 0.6, "-n": 0.4}] * 2, "1")
    assert (greedy(log_probs), beam(log_probs, language_weight=0)) == ("maa1", "maan1")


def test_both_searches_read_subwords():
    tokenizer = Tokenizer(lang="lo").train_subwords(SENTENCES * 5, size=125)
    units = tokenizer.encode_romanized(SENTENCES[0])
    assert max(units) >= len(TOKENS)
    log_probs = np.log(np.eye(len(tokenizer), dtype=np.float32)[[*chain(*((unit, BLANK) for unit in units))]] + 1e-8)
    grammar = Grammar(SchemeTargets(tokenizer).pieces, "compact", "lo")
    assert collapse(grammar.best_path(log_probs)) == units
    assert BeamSearch(grammar, LanguageModel("lo"), DecodingConfig()).best(log_probs) == units


@pytest.mark.parametrize("history", [(EDGE,), (EDGE, ("k", "oo", "i", "4")), (("s", "a", "", "2"),)])
def test_the_language_model_is_a_distribution(history):
    model = LanguageModel("lo", transcripts=SENTENCES, texts=["kooi4 bai1"])

    def chance(*parts):
        return math.exp(model.log_chance(history, parts))

    assert sum(chance(onset) for onset in ONSETS_OF["lo"]) + chance(*EDGE) == pytest.approx(1)
    endings = [each for each in product(VOWELS, CODAS_OF["lo"], "12345") if each[0] != each[1]]
    assert sum(chance("m", *ending) for ending in endings) == pytest.approx(chance("m"))

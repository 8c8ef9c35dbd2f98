"""What `thailao listen` does: voices and recordings to a page and its key."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations
from pathlib import Path
from random import Random

import numpy as np

from thailao.errors import ThaiLaoError
from thailao.files import atomic_directory
from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao_recipes.audio.io import Samples, encode_audio, resample
from thailao_recipes.data.prepared import Clip
from thailao_recipes.listening.design import choose_sentences, latin_rows
from thailao_recipes.listening.key import KEY, PAGE, RECORDING, KeyedClip, KeyedSentence, ListeningKey, Part
from thailao_recipes.listening.page import listening_page
from thailao_recipes.listening.systems import VoiceSystem
from thailao_recipes.progress import note, progress
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.tts.data.features import trim_and_normalize
from thailao_recipes.tts.evaluation.test_set import Prompt, VoiceTestSet
from thailao_recipes.tts.synthesizer import Synthesizer

MAX_SAMPLES = 50_000_000  # in one page: 52 minutes at 16 kHz, or about 80 MB
_FADE_SECONDS = 0.01
_SILENCE_SECONDS = 0.2  # at each end; Bluetooth headphones swallow the start of a sound
_PEAK = 0.98


@dataclass(frozen=True)
class ListeningPlan:
    dataset: Path
    split: str
    lang: Language | None
    questions: int  # in each of the three parts
    seed: int


def build_test(systems: Sequence[VoiceSystem], plan: ListeningPlan, out: Path, overwrite: bool) -> ListeningKey:
    names = [system.name for system in systems]
    if plan.questions <= len(names):
        raise ThaiLaoError(
            f"Each listener must hear each voice and a recording: give --questions {len(names) + 1} or more."
        )
    random = Random(plan.seed)
    rates = [Checkpoint.open(model, "tts").config.audio.sampling_rate for each in systems for model in each.models]
    first = _test_set(systems[0], systems[0].models[0], plan, plan.lang)
    sentences = choose_sentences([line.clip for line in first.sentences], first.is_new, plan.questions, random)
    rate = min(first.dataset.sampling_rate, *rates)  # A wider band would give a system away.

    alone = [[name] for name in (*names, RECORDING)]
    pairs = [list(pair) for pair in combinations(names, 2)] or [[names[0], RECORDING]]
    conditions: dict[Part, list[list[str]]] = {"dictation": alone, "naturalness": alone, "preference": pairs}
    recorded = len(sentences) - plan.questions * (len(names) > 1)

    sounds: dict[tuple[str, int], Samples] = {}
    total = 0
    recordings = (((RECORDING, number), clip.audio(rate)) for number, clip in enumerate(sentences[:recorded]))
    for place, samples in chain(recordings, _synthesized(systems, sentences, plan, first.lang, rate)):
        sounds[place] = _levelled(samples, rate)
        total += len(sounds[place])
        if total > MAX_SAMPLES:
            raise ThaiLaoError(
                f"The page would hold over {MAX_SAMPLES / rate / 60:.0f} minutes of audio: lower --questions."
            )
    # One gain for all, so that none is clipped and they stay equally loud.
    gain = _PEAK / max(_PEAK, *(float(np.abs(samples).max()) for samples in sounds.values()))
    ids = dict(zip(sounds, (f"{number:06x}" for number in random.sample(range(1 << 24), len(sounds))), strict=True))
    audio = dict(sorted((ids[place], encode_audio(samples * gain, rate)) for place, samples in sounds.items()))

    # No sentence serves in two parts, or a clip that is in no pair would be known for the recording.
    questions: dict[Part, list[list[list[str]]]] = {}
    for position, part in enumerate(conditions):
        rows = enumerate(latin_rows(conditions[part], plan.questions, random), position * plan.questions)
        questions[part] = [[sorted(ids[name, number] for name in version) for version in row] for number, row in rows]
    key = ListeningKey(
        test=_digest([repr(sorted(ids.items())).encode(), repr(questions).encode(), *audio.values()]),
        lang=first.lang,
        synthetic=first.dataset.synthetic,
        systems={
            system.name: {
                "models": list(map(str, system.models)),
                "decoding": system.decoding,
                "speaker": system.speaker,
            }
            for system in systems
        },
        sentences=[KeyedSentence(id=clip.id, text=clip.text, romanized=clip.romanized) for clip in sentences],
        clips={clip: KeyedClip(system=name, sentence=number) for (name, number), clip in ids.items()},
        questions=questions,
        lexicon=dict(first.dataset.lexicon or {}),
    )
    for one, other in combinations(names, 2):
        if all(audio[ids[one, number]] == audio[ids[other, number]] for number in range(len(sentences))):
            note(f"warning: {one} and {other} make the very same audio.")
    with atomic_directory(out, overwrite=overwrite) as folder:
        key.write(folder / KEY)
        listening_page(key, audio).write(folder / PAGE)
    return key


def _test_set(system: VoiceSystem, model: Path, plan: ListeningPlan, lang: Language | None) -> VoiceTestSet:
    synthesizer = Synthesizer(model, {"decoding": system.decoding})
    return VoiceTestSet(synthesizer, plan.dataset, plan.split, lang, speaker=system.speaker)


def _synthesized(
    systems: Sequence[VoiceSystem], sentences: Sequence[Clip], plan: ListeningPlan, lang: Language, rate: int
) -> Iterator[tuple[tuple[str, int], Samples]]:
    """Each system's name with each sentence's number, and that audio at `rate`."""
    for system in systems:
        for turn, model in enumerate(system.models[: len(sentences)]):
            test_set = _test_set(system, model, plan, lang)
            if not turn and lang not in test_set.synthesizer.speakers.defaults:
                note(f"warning: {system.name} was trained on no {LANGUAGE_NAMES[lang]}.")
            for number in progress(range(turn, len(sentences), len(system.models)), system.name):
                samples = test_set.say(Prompt(sentences[number], test_set.speaker))
                yield (system.name, number), resample(samples, test_set.synthesizer.sampling_rate, rate)


def _levelled(samples: Samples, rate: int) -> Samples:
    """At one loudness, with like silence at each end."""
    samples = trim_and_normalize(samples, rate)
    from_edge = np.minimum(np.arange(len(samples)), np.arange(len(samples))[::-1])
    faded = samples * np.minimum(from_edge / (_FADE_SECONDS * rate), 1)
    return np.pad(faded, round(_SILENCE_SECONDS * rate)).astype(np.float32)


def _digest(parts: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part)
    return digest.hexdigest()[:12]

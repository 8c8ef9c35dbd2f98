"""What a system said of each clip, in every form that can be scored: from one of our models, or from a file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao.scheme import Syllable
from thailao.scheme.inventory import Language
from thailao_recipes.asr.config import Search
from thailao_recipes.asr.data.letters import native_letters, quiet_reader
from thailao_recipes.asr.decoding.timing import Piece
from thailao_recipes.asr.evaluation.transcript_file import ClipFinder, read_transcripts
from thailao_recipes.asr.inference import blocks_of
from thailao_recipes.asr.recognizer import Recognizer
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.data.prepared import Clip
from thailao_recipes.plural import counted
from thailao_recipes.progress import note, progress
from thailao_recipes.spell import Speller

MAX_CHARACTERS = 20_000  # in one clip's transcript


@dataclass(frozen=True)
class Hypothesis:
    """A form that the system cannot give is None."""

    syllables: list[Syllable] | None = None
    letters: str | None = None  # native script, as `native_letters` gives it
    uroman: str | None = None  # only where the system wrote it itself
    has_tones: bool = True


def from_model(
    recognizer: Recognizer, clips: Sequence[Clip], searches: Sequence[Search]
) -> dict[Search, list[Hypothesis]]:
    """Each clip is heard once. Pitch and tones are judged against all its speaker's clips, without their labels."""
    found: dict[int, list[Hypothesis]] = {}
    for number, pieces in progress(_listen(recognizer, clips), "transcribing", total=len(clips)):
        found[number] = [_hypothesis(recognizer, pieces, clips[number].lang, search) for search in searches]
    return {search: [found[number][at] for number in range(len(clips))] for at, search in enumerate(searches)}


def _listen(recognizer: Recognizer, clips: Sequence[Clip]) -> Iterator[tuple[int, list[Piece]]]:
    """Each clip's number and its pieces, speaker by speaker."""

    def recordings(numbers: list[int]) -> Iterator[Iterable[Samples]]:
        return (blocks_of(clips[number].audio_bytes(), SAMPLING_RATE) for number in numbers)

    speakers = defaultdict(list)
    for number, clip in enumerate(clips):
        speakers[clip.speaker, clip.lang].append(number)
    for (speaker, lang), numbers in speakers.items():
        if speaker:
            heard = recognizer.listen_to_speaker(partial(recordings, numbers), recognizer.decoder_for(lang))
        else:
            heard = (recognizer.inference.listen(blocks, lang) for blocks in recordings(numbers))
        yield from zip(numbers, map(list, heard), strict=True)


def _hypothesis(recognizer: Recognizer, pieces: list[Piece], lang: Language, search: Search) -> Hypothesis:
    config = recognizer.config
    transcript = recognizer.decode(pieces, recognizer.decoder_for(lang), search, script=True)
    if config.targets.units == "scheme":
        return Hypothesis(transcript.syllables, native_letters(transcript.text, lang), None, config.tones != "none")
    if config.targets.units == "characters":
        return Hypothesis(_syllables(transcript.text, lang), transcript.text.replace(" ", ""))
    return Hypothesis(uroman=transcript.text.replace(" ", ""))


def from_file(
    path: Path, clips: Sequence[Clip], others: Sequence[Clip], encoding: str | None, text_column: str | None = None
) -> list[Hypothesis]:
    """Another system's transcripts. A clip without one counts as all deleted. `others` are clips not being scored."""
    finder = ClipFinder([*clips, *others])
    transcripts = read_transcripts(path, finder, encoding, text_column)
    texts: dict[str, str] = {}
    unknown = []
    for name, text in transcripts.rows:
        named = finder.find(name)
        if named is None:
            unknown.append(name)
        elif named.id in texts:
            raise ThaiLaoError(f"{path} has two transcripts for the clip {named.id}.")
        elif len(text) > MAX_CHARACTERS:
            raise ThaiLaoError(f"{path} has over {MAX_CHARACTERS:,} characters for the clip {named.id}.")
        else:
            texts[named.id] = text
    missing = [clip.id for clip in clips if clip.id not in texts]
    if len(missing) == len(clips):
        raise ThaiLaoError(
            f"{path} names no clip of this split: each line needs a clip's id, such as {clips[0].id}, "
            "and then its transcript (see --split)."
        )
    note(f"Scoring column {transcripts.column} of {path}.")
    if transcripts.repeats_references:
        note("warning: It equals the dataset's transcripts in every row, so it may be the references.")
    if missing:
        note(f"{path} lacks {counted(len(missing), 'clip')}, which will count as all wrong: {', '.join(missing[:3])}.")
    if unknown:
        note(f"{path} has {counted(len(unknown), 'line')} for no clip of this split: {', '.join(unknown[:3])[:200]}.")
    spellers = cache(Speller)
    hypotheses = []
    unread = 0
    for clip in clips:
        text = texts.get(clip.id, "")
        words = quiet_reader(clip.lang).words(text)
        unread += sum(word.source == "unread" for word in words)
        if words and all(word.source in ("romanized", "punctuation") for word in words):
            text = spellers(clip.lang).spell(" ".join(word.romanized for word in words))
        hypotheses.append(
            Hypothesis([syllable for word in words for syllable in word.syllables], native_letters(text, clip.lang))
        )
    if unread:
        note(f"{unread} stretches of {path} have no reading, so only the character errors count them.")
    return hypotheses


def _syllables(text: str, lang: Language) -> list[Syllable]:
    return [syllable for word in quiet_reader(lang).words(text) for syllable in word.syllables]

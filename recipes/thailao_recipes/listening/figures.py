"""Mean opinion scores, preferences and error rates from listeners' answers, and which listeners to doubt."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from thailao.reader import Reader
from thailao.scheme import Syllable
from thailao_recipes.asr.data.letters import native_letters
from thailao_recipes.asr.evaluation.written import WrittenAnswer, describe_reading, read_written
from thailao_recipes.data.prepared import syllables_of
from thailao_recipes.listening.answers import Dictation, ListenerAnswers, Preference, Rating, Responses
from thailao_recipes.listening.intervals import CrossedBootstrap, Observation
from thailao_recipes.listening.key import RECORDING, ListeningKey
from thailao_recipes.scoring.error_rates import count_errors

TIERS = ("syllables", "tones", "phonemes")
_LOWEST_FOR_RECORDINGS = 3.0  # the middle of the scale
_ENOUGH_RATINGS = 8  # for all of them being equal to mean something


class MarkedDictation(NamedTuple):
    listener: str
    system: str
    sentence: int
    written: WrittenAnswer
    errors: dict[str, tuple[int, int]]


def mark_dictations(key: ListeningKey, listeners: Sequence[ListenerAnswers]) -> list[MarkedDictation]:
    reader = Reader(key.lang, key.lexicon or None, "ignore")
    marked = []
    for listener in listeners:
        for answer in listener.answers.values():
            if isinstance(answer, Dictation):
                clip = key.clips[answer.clips[0]]
                sentence = key.sentences[clip.sentence]
                said: list[Syllable] = [part for word in syllables_of(sentence.romanized, key.lang) for part in word]
                written = read_written(answer.text, key.lang, reader)
                # The same letters are right, also where the label was corrected or spacing changes their reading.
                is_same = written.hypothesis.letters == native_letters(sentence.text, key.lang)
                errors = count_errors(said, said if is_same else written.hypothesis.syllables or [])
                marked.append(MarkedDictation(listener.name, clip.system, clip.sentence, written, errors))
    return marked


def summarize_answers(key: ListeningKey, responses: Responses, marked: Sequence[MarkedDictation]) -> dict[str, Any]:
    listeners = responses.listeners
    about = [_about(key, listener) for listener in listeners]
    trusted = [listener for listener, row in zip(listeners, about, strict=True) if not row["flags"]]
    return {
        "test": key.test,
        "lang": key.lang,
        "synthetic": key.synthetic,
        "questions": key.question_count,
        "listeners": about,
        **_figures(key, listeners, marked),
        "without_flagged": _figures(key, trusted, marked) if 0 < len(trusted) < len(listeners) else None,
        "remarks": responses.remarks + describe_reading([dictation.written for dictation in marked]),
    }


def _about(key: ListeningKey, listener: ListenerAnswers) -> dict[str, Any]:
    ratings = [answer for answer in listener.answers.values() if isinstance(answer, Rating)]
    of_recordings = [answer.rating for answer in ratings if key.clips[answer.clips[0]].system == RECORDING]
    mean = fmean(of_recordings) if of_recordings else None
    flags = {
        "rates real recordings badly": mean is not None and mean < _LOWEST_FOR_RECORDINGS,
        "gives one rating to everything": len(ratings) >= _ENOUGH_RATINGS
        and len({each.rating for each in ratings}) == 1,
        "not a native speaker": not listener.is_native,
    }
    return {
        "name": listener.name,
        "answers": len(listener.answers),
        "recordings_rated": mean,
        "flags": [flag for flag, applies in flags.items() if applies],
    }


def _figures(
    key: ListeningKey, listeners: Sequence[ListenerAnswers], marked: Sequence[MarkedDictation]
) -> dict[str, Any]:
    systems = [*key.systems, RECORDING]
    ratings = defaultdict(list)
    pairs = defaultdict(list)
    for number, listener in enumerate(listeners):
        for (_, sentence), answer in listener.answers.items():
            heard = sorted((key.clips[clip].system for clip in answer.clips), key=systems.index)
            if isinstance(answer, Rating):
                ratings[heard[0]].append(Observation(number, sentence, answer.rating))
            elif isinstance(answer, Preference):
                share = 0.5 if answer.preferred is None else float(key.clips[answer.preferred].system == heard[0])
                pairs[heard[0], heard[1]].append(Observation(number, sentence, share))
    numbers = {listener.name: number for number, listener in enumerate(listeners)}
    errors: dict[str, dict[str, list[Observation]]] = {tier: defaultdict(list) for tier in TIERS}
    for name, system, sentence, _, counts in marked:
        if name in numbers:
            for tier in TIERS:
                errors[tier][system].append(Observation(numbers[name], sentence, *counts[tier]))
    bootstrap = CrossedBootstrap(len(listeners), len(key.sentences))

    def by_system(observed: dict[str, list[Observation]]) -> dict[str, Any]:
        estimates = {system: bootstrap.estimate(observed[system]) for system in systems if system in observed}
        first = estimates.get(systems[0])
        return {
            system: estimate.as_figure()
            | {
                "answers": len(observed[system]),
                "against_first": estimate.minus(first).as_figure() if first and system != systems[0] else None,
            }
            for system, estimate in estimates.items()
        }

    preferences = []
    for pair in sorted(pairs, key=lambda pair: list(map(systems.index, pair))):
        votes = Counter(observation.value for observation in pairs[pair])
        tally = {"systems": list(pair), "for_first": votes[1], "for_neither": votes[0.5], "for_second": votes[0]}
        preferences.append(tally | bootstrap.estimate(pairs[pair]).as_figure())
    return {
        "naturalness": by_system(ratings),
        "preferences": preferences,
        "error_rates": {tier: by_system(errors[tier]) for tier in TIERS},
    }

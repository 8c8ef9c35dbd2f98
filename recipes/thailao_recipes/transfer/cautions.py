"""What a reader must know before believing a study's answer, found from its results."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from statistics import mean
from typing import Any

from thailao_recipes.transfer.wording import Results, shown_change

_LAST_PART = 0.25  # of a stage's steps
_LEAST_GAIN = 0.05  # of the validation score over that part, for an arm to be still improving
_LEAST_TIME = 0.8  # of the other arm's, for fine-tuned Whisper to have had as much
_NAMES_LISTED = 5


def cautions(results: Results) -> list[str]:
    boxes = results["data"].get("tone_boxes", {})
    return [*_reversals(results), *_unlike_boxes(boxes), *_unfinished_learning(results), *_short_of_time(results)]


def _pairs(results: Results) -> dict[tuple[str, str], dict[str, Any]]:
    """Each arm with an arm that it is compared with, and their differences in each group."""
    pairs = {}
    for name, arm in results["arms"].items():
        if arm["differences"]:
            pairs[name, arm["against"]] = {group: found["differences"] for group, found in arm["groups"].items()}
    for comparison in results["comparisons"].values():
        if not comparison["minus"]:
            pairs[comparison["arm"], comparison["against"]] = comparison["groups"]
    return pairs


def _reversals(results: Results) -> Iterator[str]:
    """Changes of opposite sign whose intervals do not meet, on the first measure that shows one."""
    for names, groups in _pairs(results).items():
        arm, other = (results["arms"][name]["label"] for name in names)
        found = []
        for key in list(results["measures"])[:3] + list(next(iter(groups.values()), {}))[:1]:
            changes = {group: differences[key] for group, differences in groups.items() if key in differences}
            for (won, gain), (lost, loss) in permutations(changes.items(), 2):
                if gain["value"] < 0 < loss["value"] and gain["high"] < loss["low"]:
                    measure = results["measures"][key]
                    found.append(
                        f"Against “{other}”, “{arm}” wins on {results['groups'][won]['label']} and loses on "
                        f"{results['groups'][lost]['label']}: {measure['label']} change by "
                        f"{shown_change(gain, measure)} and by {shown_change(loss, measure)}."
                    )
        yield from found[:1]


def _unlike_boxes(boxes: dict[str, Any]) -> Iterator[str]:
    judged = {name: box for name, box in boxes.items() if box["fits_scheme"] is not None}
    trained = {name: box for name, box in judged.items() if box["trained"]}
    unseen = {name: box for name, box in judged.items() if not box["trained"]}

    def differ(box: dict[str, Any], other: dict[str, Any]) -> bool:
        return not (box["fits_scheme"] and other["fits_scheme"]) and box["tones"] != other["tones"]

    if odd := [name for name, box in trained.items() if any(differ(box, other) for other in unseen.values())]:
        others = [name for name, box in unseen.items() if any(differ(box, trained[other]) for other in odd)]
        yield (
            f"Training and test voices have different tone boxes: the cells that merge for {_listed(odd)} are not "
            f"those that merge for {_listed(others)}. A gain may be a correction of dialect."
        )
    elif trained:
        groups = {box["group"] for box in trained.values()}
        if alone := [name for name, box in unseen.items() if box["group"] not in (None, *groups)]:
            yield f"Training and test voices have different tone contours: no training voice is like {_listed(alone)}."


def _unfinished_learning(results: Results) -> Iterator[str]:
    improving = []
    unknown = []
    for arm in results["arms"].values():
        gains = [_late_gain(run["stages"][-1]) for run in arm["runs"] if run["stages"]]
        known = [gain for gain in gains if gain is not None]
        if known and mean(known) > _LEAST_GAIN:
            improving.append(f"“{arm['label']}” ({mean(known):.0%})")
        elif gains and not known:
            unknown.append(f"“{arm['label']}”")
    if improving:
        yield (
            f"Still improving at the last step, with the fall in the validation score over the last quarter of the "
            f"steps: {', '.join(improving)}. More steps may change the comparison."
        )
    if unknown:
        yield f"Validated too seldom to tell whether it levelled off: {', '.join(unknown)}. Lower validate_every."


def _late_gain(stage: dict[str, Any]) -> float | None:
    """The share by which the last score is below the best one before the last part."""
    cut = (1 - _LAST_PART) * stage["steps"]
    earlier = {step: score for step, score in stage["validation"] if step <= cut}
    if not earlier:
        return None
    best = min(earlier.values())
    # Where validations are far apart, only the last part's share of the fall counts.
    return (best - stage["validation"][-1][1]) / (best or 1) * (stage["steps"] - cut) / (stage["steps"] - max(earlier))


def _short_of_time(results: Results) -> Iterator[str]:
    for names in _pairs(results):
        for arm, other in permutations(results["arms"][name] for name in names):
            if (
                arm["training"] == "whisper-lao"
                and arm["runs"]
                and arm["cpu_minutes"] < _LEAST_TIME * other["cpu_minutes"]
            ):
                yield (
                    f"“{arm['label']}” had less machine time than “{other['label']}”: "
                    f"{arm['cpu_minutes']:.1f} CPU minutes against {other['cpu_minutes']:.1f}."
                )


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMES_LISTED} more" if len(names) > _NAMES_LISTED else ""
    return ", ".join(names[:_NAMES_LISTED]) + more

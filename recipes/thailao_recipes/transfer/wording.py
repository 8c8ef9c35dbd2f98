"""A study's figures as text, and its answer in words."""

from collections.abc import Iterator
from typing import Any

from thailao_recipes.plural import counted
from thailao_recipes.transfer.groups import TEST

Results = dict[str, Any]


def main_arm(results: Results, training: str) -> str | None:
    """The first arm of this kind that has all the Lao."""
    for name, arm in results["arms"].items():
        if arm["training"] == training and not arm["lao_minutes"] and not arm.get("speakers"):
            return name
    return None


def shown(value: float, measure: dict[str, Any], *, unit: bool = True, sign: str = "") -> str:
    number = f"{value * measure['scale']:{sign}.{1 if measure['unit'] == '%' else 2}f}".replace("-", "−")
    return number + ("" if not unit else "%" if measure["unit"] == "%" else f" {measure['unit']}".rstrip())


def shown_change(change: dict[str, float], measure: dict[str, Any], *, sign: str = "+") -> str:
    value, low, high = (shown(change[part], measure, unit=False, sign=sign) for part in ("value", "low", "high"))
    return f"{value} ({low} to {high})"


def verdict(change: dict[str, float]) -> str:
    return "better" if change["high"] < 0 else "worse" if change["low"] > 0 else "no clear difference"


def answer(results: Results) -> list[str]:
    """A few sentences, the verdict first."""
    sentences = []
    if results["data"]["synthetic"]:
        sentences.append("This is synthetic speech: it shows that the study runs, and says nothing of Thai or Lao.")
    found = list(_effect_of_thai(results))
    for comparison in results["comparisons"].values():
        found += _on_each_group(comparison["label"], comparison["groups"], results)
    sentences += found or [
        "There is no answer until a Lao-only run and a Thai-then-Lao run have finished with one seed."
    ]
    if not results["complete"]:
        arms = results["arms"].values()
        finished, planned = (sum(len(arm[part]) for arm in arms) for part in ("runs", "seeds"))
        rest = "" if finished < planned else ", but some are not scored on every group"
        sentences.append(f"The study is not complete: {finished} of {planned} runs have finished{rest}.")
    return sentences


def _effect_of_thai(results: Results) -> Iterator[str]:
    arms = results["arms"]
    name = main_arm(results, "thai-then-lao")
    if not (name and arms[name]["paired_seeds"] and arms[arms[name]["against"]]["training"] == "lao"):
        return
    arm = arms[name]
    seeds = arm["paired_seeds"]
    others = {group: found["differences"] for group, found in arm["groups"].items() if group != TEST}
    for position, (key, change) in enumerate(list(arm["differences"].items())[:3]):
        measure = results["measures"][key]
        before, after = (
            shown(sum(run["figures"][key] for run in side["runs"] if run["seed"] in seeds) / len(seeds), measure)
            for side in (arms[arm["against"]], arm)
        )
        label = measure["label"][0].upper() + measure["label"][1:]
        if position:
            yield f"{label}: from {before} to {after} ({verdict(change)})."
            continue
        low, high = (shown(change[end], measure, unit=False, sign="+") for end in ("low", "high"))
        unit = "points" if measure["unit"] == "%" else measure["unit"]
        opening = {"better": "Thai helps", "worse": "Thai hurts"}.get(verdict(change), "Thai makes no clear difference")
        yield (
            f"{opening}{' on the test set' if others else ''}. {label}: {before} with Lao only, and {after} with Thai "
            f"first (95% interval of the change: {low} to {high} {unit}; {counted(len(seeds), 'seed')})."
        )
    yield from _on_each_group("Thai's effect elsewhere", others, results)


def _on_each_group(label: str, groups: dict[str, Any], results: Results) -> Iterator[str]:
    """A sentence on the first measure, if there is one."""
    key = next((key for differences in groups.values() for key in differences), None)
    if key is None:
        return
    measure = results["measures"][key]
    changes = []
    for group, differences in groups.items():
        if key in differences:
            place = f" on {results['groups'][group]['label']}" if results["groups"] else ""
            changes.append(shown_change(differences[key], measure) + place)
    yield f"{label}, as the change in {measure['label']}: {'; '.join(changes)}."

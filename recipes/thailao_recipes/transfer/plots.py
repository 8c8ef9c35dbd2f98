"""The study's plots. Each returns None while it has nothing to show."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from thailao_recipes.report.blocks import COLORS, new_figure
from thailao_recipes.transfer.wording import Results, main_arm

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOR_OF = {"lao": COLORS[1], "thai-then-lao": COLORS[0], "joint": COLORS[2], "thai": "#888888"}
_COLOR_OF |= {"whisper": COLORS[4], "whisper-lao": COLORS[3]}
_TITLE_CHARACTERS = 96  # what fits across all the panels


def arms_plot(results: Results, names: Sequence[str], keys: Sequence[str]) -> "Figure | None":
    """A bar and its interval for each arm, in one panel for each measure."""
    arms = [results["arms"][name] for name in names if results["arms"][name]["runs"]]
    keys = [key for key in keys if any(key in arm["figures"] for arm in arms)]
    if not keys:
        return None
    drawing = new_figure(9.0, 0.8 + 0.36 * len(arms))
    for axes, key in zip(drawing.subplots(1, len(keys), sharey=True, squeeze=False)[0], keys, strict=True):
        measure = results["measures"][key]
        for row, arm in enumerate(arms):
            if key in arm["figures"]:
                value, low, high = (arm["figures"][key][part] * measure["scale"] for part in ("value", "low", "high"))
                axes.barh(row, value, 0.65, color=_COLOR_OF[arm["training"]])
                axes.plot([low, high], [row, row], color="black", linewidth=1)
                axes.annotate(f"{value:.1f}", (high, row), xytext=(4, 0), textcoords="offset points", va="center")
        axes.set_title(textwrap.fill(_title(measure), _TITLE_CHARACTERS // len(keys)), loc="left", fontsize=9)
        axes.set_xlim(0, axes.get_xlim()[1] * (1 + 0.06 * len(keys)))
        axes.set_yticks(range(len(arms)), [arm["label"] for arm in arms])
        axes.set_ylim(len(arms) - 0.5, -0.5)
    return drawing


def minutes_plot(results: Results, keys: Sequence[str]) -> "Figure | None":
    arms = results["arms"]
    if not any(arm["lao_minutes"] and arm["runs"] for arm in arms.values()):
        return None
    drawing = new_figure(9.0, 2.8)
    panels = drawing.subplots(1, len(keys), squeeze=False)[0]
    for axes, key in zip(panels, keys, strict=True):
        measure = results["measures"][key]
        for training in ("lao", "thai-then-lao"):
            ends = [main_arm(results, training), main_arm(results, "thai") if training != "lao" else None]
            line = [
                arm
                for name, arm in arms.items()
                if name in ends or (arm["lao_minutes"] and arm["training"] == training and not arm.get("speakers"))
            ]
            points = sorted(
                (arm["runs"][0]["lao_minutes"], *(value * measure["scale"] for value in arm["figures"][key].values()))
                for arm in line
                if key in arm["figures"]
            )
            if points:
                minutes, values, lows, highs = zip(*points, strict=True)
                label = "Lao only" if training == "lao" else "Thai then Lao"
                axes.plot(minutes, values, "o-", color=_COLOR_OF[training], label=label, markersize=4)
                axes.fill_between(minutes, lows, highs, color=_COLOR_OF[training], alpha=0.15, linewidth=0)
        axes.set_title(_title(measure), loc="left", fontsize=9)
        axes.set(xlabel="minutes of Lao", ylim=(0, None))
    if panels[0].lines:
        panels[0].legend()
    return drawing


def validation_plot(results: Results) -> "Figure | None":
    """Whether the Lao-only arm had the steps to level off."""
    names = [main_arm(results, training) for training in ("lao", "thai-then-lao", "joint")]
    arms = [results["arms"][name] for name in names if name and results["arms"][name]["runs"]]
    if not arms:
        return None
    drawing = new_figure(6.0, 2.6)
    axes = drawing.subplots()
    for arm in arms:
        for number, run in enumerate(arm["runs"]):
            steps, scores = zip(*run["stages"][-1]["validation"], strict=True)
            label = None if number else arm["label"]
            axes.plot(steps, scores, ".-", color=_COLOR_OF[arm["training"]], linewidth=1, label=label)
    axes.set(xlabel="step of the last stage", ylabel="validation score", xlim=(0, None), ylim=(0, None))
    axes.legend()
    return drawing


def _title(measure: dict[str, Any]) -> str:
    return f"{measure['label']} ({measure['unit']})" if measure["unit"] else measure["label"]

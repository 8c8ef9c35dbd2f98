"""Pictures of tone contours."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao_recipes.report import new_figure
from thailao_recipes.report.blocks import COLORS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from thailao_recipes.tones.contours import ToneContours


def draw_contours(rows: Sequence[ToneContours]) -> Figure:
    """A row of five tones for each voice and setting."""
    figure = new_figure(8.5, 0.3 + 1.9 * len(rows))
    for panel, row in zip(figure.subfigures(len(rows), squeeze=False)[:, 0], rows, strict=True):
        panel.suptitle(f"{row.speaker}, {LANGUAGE_NAMES[row.lang]}: {row.setting}", x=0.01, ha="left")
        axes = panel.subplots(1, 5, sharey=True)
        axes[0].set_ylabel("semitones")
        for tone, axis in enumerate(axes, 1):
            axis.set(title=f"tone {tone} ({row.counts.get(tone, 0)} recorded)", xticks=[])
            axis.title.set_fontsize(8)
            axis.axhline(0, color="0.85", linewidth=0.8)
            for label, means, color, style in (
                ("recorded", row.recorded, "0.3", "--"),
                ("synthesized", row.synthesized, COLORS[0], "-"),
            ):
                axis.plot(means.get(tone, []), style, color=color, linewidth=2, label=label)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="upper right", ncols=2)
    return figure

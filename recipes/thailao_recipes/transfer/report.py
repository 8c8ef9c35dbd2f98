"""The study's page: the answer in plain words, then plots, tables, samples and limits."""

import base64
from pathlib import Path
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from thailao_recipes.audio.io import read_audio
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.report.blocks import audio_player, figure, table
from thailao_recipes.report.page import Page
from thailao_recipes.transfer import plots
from thailao_recipes.transfer.results import Results, main_arm, shown, shown_change, verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TITLES = {"asr": "What Thai does for Lao speech recognition", "tts": "What Thai does for a Lao voice"}
_INTERVALS = "Lower is better. Lines are 95% intervals."
_VALIDATION = (
    "Each line is one seed, and its best step is the one scored. If validation has only the training voices, "
    "it shows whether an arm has levelled off, not which arm is better on a new voice."
)


def write_report(results: Results, out: Path, path: Path) -> None:
    arms = results["arms"]
    keys = list(results["measures"])
    page = Page(_TITLES[results["task"]], " ".join(results["answer"]))
    main = [name for kind in ("lao", "thai-then-lao", "joint", "thai") if (name := main_arm(results, kind))]
    _add_plot(page, "With and without Thai", plots.arms_plot(results, main, keys[:3]), _INTERVALS)
    if others := [name for name, arm in arms.items() if name not in main and not arm["lao_minutes"] and arm["runs"]]:
        names = list(dict.fromkeys([*(arms[name]["against"] or name for name in others), *others]))
        having = {key: sum(key in arms[name]["figures"] for name in names) for key in keys}
        widest = max(keys, key=having.__getitem__)
        drawing = plots.arms_plot(results, names, list(dict.fromkeys([*keys[:3], widest])))
        _add_plot(
            page, "Other targets and settings", drawing, f"{_INTERVALS} An arm has no bar where it cannot be scored."
        )
    _add_plot(page, "How much Lao", plots.minutes_plot(results, keys[:3]), "Lower is better. Bands are 95% intervals.")
    _add_tables(page, results)
    _add_media(page, results, out)
    _add_plot(page, "Training", plots.validation_plot(results), _VALIDATION)
    _add_runs(page, results)
    _add_limits(page, results)
    page.write(path, overwrite=True)


def _add_plot(page: Page, title: str, drawing: "Figure | None", caption: str) -> None:
    if drawing is not None:
        page.section(title)
        page.add(figure(drawing, caption))


def _add_tables(page: Page, results: Results) -> None:
    arms = results["arms"]
    scored = {key for arm in arms.values() for key in arm["figures"]}
    measures = {key: measure for key, measure in results["measures"].items() if key in scored}
    # Headings wrap and names do not, so that every measure fits the page.
    heading = Markup('<div style="white-space:normal">{}</div>').format
    labels = [heading(measure["label"]) for measure in measures.values()]
    name = Markup('<span style="white-space:nowrap">{}</span>').format
    page.section("Figures", "Each figure is the mean over an arm's finished seeds.")
    rows = [
        [name(arm["label"]), name(f"{len(arm['runs'])} of {len(arm['seeds'])}")]
        + [
            shown(arm["figures"][key]["value"], measure) if key in arm["figures"] else None
            for key, measure in measures.items()
        ]
        for arm in arms.values()
    ]
    page.add(table(["arm", "seeds", *labels], rows))
    if compared := [arm for arm in arms.values() if arm["differences"]]:
        page.section(
            "Differences",
            "Each arm minus the arm that it is compared with, on the first measure that both have. The 95% intervals "
            "resample the clips and the seeds, the same for both arms. With one seed they leave out the luck of "
            "training. They are not widened for the number of comparisons. results.json has every measure.",
        )
        changes = []
        for arm in compared:
            key, change = next(iter(arm["differences"].items()))
            sides = [arm["label"], arms[arm["against"]]["label"], len(arm["paired_seeds"])]
            changes.append([*sides, measures[key]["label"], shown_change(change, measures[key]), verdict(change)])
        page.add(table(["arm", "against", "seeds", "measure", "change", "verdict"], changes))


def _add_media(page: Page, results: Results, out: Path) -> None:
    firsts = {arm["label"]: arm["runs"][0] for arm in results["arms"].values() if arm["runs"]}
    if samples := {label: dict(run["samples"]) for label, run in firsts.items() if run["samples"]}:
        page.section("Samples", "From each arm's first seed.")
        for text in dict.fromkeys(text for files in samples.values() for text in files):
            page.subsection(text)
            players = [
                [label, audio_player(read_audio(out / files[text]), SAMPLING_RATE)]
                for label, files in samples.items()
                if text in files
            ]
            page.add(table(["arm", "sample"], players))
    if pictures := [
        (f"{label}: {text}", out / file) for label, run in firsts.items() for text, file in run["pictures"]
    ]:
        page.section("Pictures")
        template = Markup(
            '<figure><img src="data:image/png;base64,{0}" alt="{1}"><figcaption>{1}</figcaption></figure>'
        )
        page.add(
            *(template.format(base64.b64encode(file.read_bytes()).decode(), caption) for caption, file in pictures)
        )


def _add_runs(page: Page, results: Results) -> None:
    rows = []
    for arm in results["arms"].values():
        for run in arm["runs"]:
            stages = run["stages"]
            steps = " + ".join(str(stage["steps"]) for stage in stages)
            figures = _headline(run["figures"], results["measures"])
            rows.append([arm["label"], run["seed"], steps, stages[-1]["best_step"], figures, stages[-1]["directory"]])
    if rows:
        page.add(table(["arm", "seed", "steps", "best step", "result", "model"], rows))


def _headline(figures: dict[str, float], measures: dict[str, Any]) -> str:
    if not figures:  # A voice with no Lao speaker has none without a recognizer.
        return "not scored"
    key, value = next(iter(figures.items()))
    return f"{shown(value, measures[key])} {measures[key]['label']}"


def _add_limits(page: Page, results: Results) -> None:
    data = results["data"]
    page.section("Data and limits")
    parts = {"Thai training": "thai_train", "Lao training": "lao_train", "Lao test": "lao_test"}
    rows = [
        [name, data[key]["clips"], f"{data[key]['minutes']:.1f}", data[key]["speakers"]] for name, key in parts.items()
    ]
    page.add(table(["part", "clips", "minutes", "speakers"], rows))
    page.paragraph(
        f"Of the {data['lao_test']['clips']} test clips, {data['test_clips_with_a_training_phrase']} say a phrase that "
        f"is also in training, and {data['test_clips_by_a_training_speaker']} are by a training speaker. The intervals "
        "cover other phrases by the same speakers, not other speakers."
    )
    for limit in results["limits"]:
        page.paragraph(limit)
    if waiting := [arm["label"] for arm in results["arms"].values() if len(arm["runs"]) < len(arm["seeds"])]:
        page.warning(f"Not finished: {'; '.join(waiting)}. The same command goes on from here.")

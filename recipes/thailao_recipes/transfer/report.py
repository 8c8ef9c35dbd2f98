"""The study's page: the answer in plain words, then plots, tables, samples and limits."""

import base64
from pathlib import Path
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from thailao_recipes.audio.io import read_audio
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.report.blocks import audio_player, figure, table
from thailao_recipes.report.page import Page
from thailao_recipes.scoring.bootstrap import FEWEST_SPEAKERS
from thailao_recipes.tones.summary import LEAST_SECONDS, VERDICTS
from thailao_recipes.transfer import plots
from thailao_recipes.transfer.groups import TEST, TRAINING
from thailao_recipes.transfer.wording import Results, main_arm, shown, shown_change, verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TITLES = {
    "asr": "What Thai does for Lao speech recognition",
    "tts": "What Thai does for a Lao voice",
    "vocoder": "What Thai does for a Lao vocoder",
}
_INTERVALS = "Lower is better. Lines are 95% intervals."
_DIFFERENCES = (
    "Each arm minus the arm that it is compared with, on the first measure that both have. The 95% intervals resample "
    "the clips and the seeds, the same for both arms. With one seed they leave out the luck of training. They are not "
    "widened for the number of comparisons. results.json has every measure."
)
_SPEAKERS_SHOWN = 12
# Headings wrap and names do not, so that every column fits the page.
_heading = Markup('<div style="white-space:normal">{}</div>').format
_name = Markup('<span style="white-space:nowrap">{}</span>').format
_VALIDATION = (
    "Each line is one seed, and its best step is the one scored. If validation has only the training voices, "
    "it shows whether an arm has levelled off, not which arm is better on a new voice."
)


def write_report(results: Results, out: Path, path: Path) -> None:
    arms = results["arms"]
    keys = list(results["measures"])
    page = Page(_TITLES[results["task"]], " ".join(results["answer"]))
    for warning in results.get("warnings", []):
        page.warning(warning)
    kinds = ("lao", "thai-then-lao", "joint", "thai", "whisper", "whisper-lao")
    main = [name for kind in kinds if (name := main_arm(results, kind))]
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
    _add_comparisons(page, results)
    _add_figures(page, results)
    _add_groups(page, results)
    _add_differences(page, results)
    _add_media(page, results, out)
    _add_plot(page, "Training", plots.validation_plot(results), _VALIDATION)
    _add_runs(page, results)
    _add_limits(page, results)
    page.write(path, overwrite=True)


def _add_plot(page: Page, title: str, drawing: "Figure | None", caption: str) -> None:
    if drawing is not None:
        page.section(title)
        page.add(figure(drawing, caption))


def _add_figures(page: Page, results: Results) -> None:
    arms = results["arms"]
    scored = {key for arm in arms.values() for key in arm["figures"]}
    measures = {key: measure for key, measure in results["measures"].items() if key in scored}
    labels = [_heading(measure["label"]) for measure in measures.values()]
    page.section("Figures", "Each figure is of the test set, and is the mean over an arm's finished seeds.")
    rows = [
        [_name(arm["label"]), _name(f"{len(arm['runs'])} of {len(arm['seeds'])}")]
        + [
            shown(arm["figures"][key]["value"], measure) if key in arm["figures"] else None
            for key, measure in measures.items()
        ]
        for arm in arms.values()
    ]
    page.add(table(["arm", "seeds", *labels], rows))


def _add_groups(page: Page, results: Results) -> None:
    groups = results.get("groups", {})
    arms = [arm for arm in results["arms"].values() if arm["runs"]]
    if not groups or not arms:
        return
    page.section("Each group of voices", "In percent, with 95% intervals. results.json has every measure and speaker.")
    headings = [_heading(group["label"]) for group in groups.values()]
    speakers = [
        (name, speaker) for name, group in groups.items() if not group["pools"] for speaker in group["speakers"]
    ]
    speakers = speakers[:_SPEAKERS_SHOWN]
    for key, measure in list(results["measures"].items())[:3]:
        by_group = []
        by_speaker: list[list[str | None]] = []
        for arm in (arm for arm in arms if key in arm["figures"]):
            figures = [found["figures"].get(key) for found in arm["groups"].values()]
            cells = [figure and _name(shown_change(figure, measure, sign="")) for figure in figures]
            by_group.append([_name(arm["label"]), *cells])
            values = [arm["groups"][name]["speakers"].get(speaker, {}).get(key) for name, speaker in speakers]
            by_speaker.append(
                [_name(arm["label"]), *(None if value is None else shown(value, measure) for value in values)]
            )
        if by_group:
            page.subsection(measure["label"].capitalize())
            page.add(table(["arm", *headings], by_group))
            names = [
                _heading(f"{speaker} ({name})" if name in (TEST, TRAINING) else speaker) for name, speaker in speakers
            ]
            page.add(table(["arm", *names], by_speaker))


def _add_comparisons(page: Page, results: Results) -> None:
    rows = []
    for comparison in results.get("comparisons", {}).values():
        for key in list(comparison["groups"][TEST])[:3]:
            rows.append([comparison["label"], *_changes(results, comparison, comparison["groups"], key)])
    if rows:
        page.section("Comparisons", "Below zero, the first arm is the better. Intervals that leave out zero are bold.")
        page.add(table(["comparison", *_change_headings(results)], rows))


def _add_differences(page: Page, results: Results) -> None:
    arms = results["arms"]
    rows = []
    for arm in arms.values():
        if key := next(iter(arm["differences"]), None):
            groups = {name: found["differences"] for name, found in arm.get("groups", {TEST: arm}).items()}
            rows.append([arm["label"], arms[arm["against"]]["label"], *_changes(results, arm, groups, key)])
    if rows:
        page.section("Differences", _DIFFERENCES)
        page.add(table(["arm", "against", *_change_headings(results)], rows))


def _change_headings(results: Results) -> list[str]:
    groups: list[str] = [_heading(f"change on {group['label']}") for group in results.get("groups", {}).values()]
    return ["seeds", "measure", *(groups or ["change"])]


def _changes(results: Results, compared: dict[str, Any], groups: dict[str, Any], key: str) -> list[str | None]:
    measure = results["measures"][key]
    sides = compared.get("seeds_compared") or [compared["paired_seeds"]]
    cells: list[str | None] = [" and ".join(dict.fromkeys(str(len(seeds)) for seeds in sides)), measure["label"]]
    for differences in groups.values():
        if change := differences.get(key):
            cell = _name(shown_change(change, measure))
            cells.append(Markup("<b>{}</b>").format(cell) if verdict(change) in ("better", "worse") else cell)
        else:
            cells.append(None)
    return cells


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
            if not stages:
                continue
            steps = " + ".join(str(stage["steps"]) for stage in stages)
            minutes = sum(stage["cpu_seconds"] for stage in stages) / 60
            figures = _headline(run["figures"], results["measures"])
            last = stages[-1]
            rows.append([arm["label"], run["seed"], steps, last["best_step"], minutes, figures, last["directory"]])
    if rows:
        page.add(table(["arm", "seed", "steps", "best step", "CPU minutes", "result", "model"], rows))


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
        f"is also in training, and {data['test_clips_by_a_training_speaker']} are by a training speaker."
    )
    _add_group_limits(page, results)
    for arm in results["arms"].values():
        firsts = [run["stages"][0]["directory"] for run in arm["runs"] if run["stages"]]
        if len(set(firsts)) < len(firsts):
            page.paragraph(f"The seeds of “{arm['label']}” share one Thai stage, so its intervals leave that luck out.")
    for limit in results["limits"]:
        page.paragraph(limit)
    if waiting := [arm["label"] for arm in results["arms"].values() if len(arm["runs"]) < len(arm["seeds"])]:
        page.warning(f"Not finished: {'; '.join(waiting)}. The same command goes on from here.")


def _add_group_limits(page: Page, results: Results) -> None:
    groups = results.get("groups", {})
    if not groups:
        page.paragraph("The intervals cover other phrases by the same speakers, not other speakers.")
        return
    rows = []
    for group in groups.values():
        covered = "seeds, phrases and speakers" if group["intervals_cover_speakers"] else "seeds and phrases"
        sizes = [group["clips"], group["clips_with_a_training_phrase"], len(group["speakers"])]
        rows.append([group["label"], *sizes, covered])
    page.add(table(["group", "clips", "with a training phrase", "speakers", "intervals cover"], rows))
    if not all(group["intervals_cover_speakers"] for group in groups.values()):
        page.paragraph(f"With fewer than {FEWEST_SPEAKERS} speakers, an interval says nothing of other speakers.")
    if TRAINING in groups:
        page.paragraph(
            "The training voices are scored on their validation clips, which also chose each checkpoint. "
            "To an arm that trains on some speakers only, the others among them are unseen."
        )
    if boxes := results["data"].get("tone_boxes"):
        rows = [
            [
                name,
                "trained on" if box["trained"] else "unseen",
                VERDICTS[box["fits_scheme"]],
                box["group"],
                box["reason"],
            ]
            for name, box in boxes.items()
        ]
        caption = "Tone boxes. Voices in one group have like tones; one that is unknown cannot raise a warning."
        page.add(table(["voice", "part", "fits scheme", "group", "why"], rows, caption=caption))
    page.paragraph(f"No tone box is measured for a voice with under {LEAST_SECONDS} seconds of speech.")

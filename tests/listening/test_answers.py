"""Every answer here is scripted, to check the arithmetic."""

import json

import numpy as np
import pytest

from thailao_recipes.listening.intervals import CrossedBootstrap, Observation

RATINGS = {"plain": 2, "sharpened": 3, "recording": 5}


def sitting(key, number, ratings=RATINGS):
    """Understands nothing of `plain` and all of the others, and prefers `sharpened` but for one sentence."""
    answers = []
    for part, questions in key.questions.items():
        for place, versions in enumerate(questions):
            clips = versions[number % len(versions)]
            by_system = {key.clips[clip].system: clip for clip in clips}
            system, sentence = key.clips[clips[0]].system, key.sentences[key.clips[clips[0]].sentence]
            given = {
                "dictation": {"text": "" if system == "plain" else sentence.text},
                "naturalness": {"rating": ratings[system]},
                "preference": {"preferred": by_system.get("sharpened") if place else None},
            }
            answers.append({"part": part, "clips": clips} | given[part])
    about = {"session": f"s{number}", "listener": f"ນາງ {number}", "native": True}
    return {
        "format_version": 1,
        "test": key.test,
        "started": f"2026-01-01T10:0{number}:00Z",
        "answers": answers,
    } | about


@pytest.fixture
def scored(cli, test_folder, tmp_path):
    def score(files, *options):
        folder = tmp_path / "answers"
        folder.mkdir(exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        result = cli("evaluate", test_folder, *sorted(folder.iterdir()), "--json", *options)
        assert result.status == 0, result.err
        return json.loads(result.out)

    return score


def test_the_figures_are_those_of_the_answers(scored, key):
    summary = scored({f"{number}.json": sitting(key, number) for number in range(3)})
    assert {name: figure["value"] for name, figure in summary["naturalness"].items()} == RATINGS
    assert summary["naturalness"]["recording"]["against_first"] == {"value": 3, "low": 3, "high": 3}
    assert [figure["value"] for figure in summary["error_rates"]["syllables"].values()] == [1, 0, 0]
    [pair] = summary["preferences"]
    assert (pair["systems"], pair["for_neither"], pair["for_second"]) == (["plain", "sharpened"], 3, 6)
    assert pair["low"] < pair["value"] == pytest.approx(1 / 6)
    assert (summary["without_flagged"], summary["remarks"]) == (None, [])


def test_files_as_they_come_back(scored, key):
    whole, partial = sitting(key, 0), sitting(key, 1)
    partial["answers"] = partial["answers"][:2]
    text = json.dumps(whole, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    impossible = sitting(key, 4, RATINGS | {"plain": 9})
    stray = sitting(key, 5)
    stray["answers"][0]["clips"] = stray["answers"][4]["clips"]
    summary = scored({
        "early.json": whole | {"answers": whole["answers"][:4]},
        "whole (1).txt": text.encode("utf-8-sig"),
        "pasted.txt": f"ສະບາຍດີ\n{text}\nຂອບໃຈ".encode("utf-16"),
        "again.json": sitting(key, 2, dict.fromkeys(RATINGS, 1)) | {"listener": " ນາງ  0"},
        "partial.json": partial,
        "other.json": sitting(key, 3) | {"test": "another"},
        "newer.json": sitting(key, 3) | {"format_version": 2},
        "impossible.json": impossible,
        "stray.json": stray,
        "cut.json": text[:200].encode(),
        "photo.jpg": bytes(range(256)),
    })  # fmt: skip
    assert [(row["name"], row["answers"]) for row in summary["listeners"]] == [("ນາງ 0", 9), ("ນາງ 1", 2)]
    assert summary["naturalness"]["recording"] | {"against_first": None} == {
        "value": 5, "low": None, "high": None, "answers": 1, "against_first": None
    }  # fmt: skip
    remarks = "\n".join(summary["remarks"])
    assert (remarks.count("Left out"), remarks.count("another copy"), remarks.count("second try")) == (6, 2, 1)
    assert "other.json answers another test" in remarks and "upgrade" in remarks


def test_a_listener_who_rates_recordings_badly_is_flagged_and_text_stays_text(scored, key, tmp_path):
    careless = sitting(key, 1, RATINGS | {"recording": 1}) | {"listener": "<b>\x1b[2J"}
    careless["answers"][0]["text"] = "<script>"
    summary = scored({"a.json": sitting(key, 0), "b.json": careless}, "--out", tmp_path / "out")
    assert [row["flags"] for row in summary["listeners"]] == [[], ["rates real recordings badly"]]
    assert summary["listeners"][1]["name"] == "<b>[2J"
    assert [each["naturalness"]["recording"]["value"] for each in (summary, summary["without_flagged"])] == [3, 5]
    html = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in html and "<script>" not in html and "<b>" not in html


def test_with_no_answers_to_this_test_there_is_one_sentence(cli, test_folder, key, tmp_path):
    assert "No file has answers" in cli("evaluate", test_folder, test_folder).err
    (tmp_path / "a.json").write_text(json.dumps(sitting(key, 0) | {"test": "another"}))
    result = cli("evaluate", test_folder, tmp_path)
    assert result.status == 1 and "answers another test" in result.err
    assert "--every does not apply" in cli("evaluate", test_folder, tmp_path, "--every", 2).err


@pytest.mark.parametrize("axis", [0, 1])
def test_an_interval_covers_both_listeners_and_sentences(axis):
    """Where only one of the two varies, 400 ratings are worth 20."""
    effects = np.random.default_rng(0).normal(size=20)
    observations = [Observation(*cell, effects[cell[axis]]) for cell in np.ndindex(20, 20)]
    figure = CrossedBootstrap(20, 20).estimate(observations).as_figure()
    assert figure["high"] - figure["low"] == pytest.approx(2 * 1.96 * effects.std() / 20**0.5, rel=0.1)

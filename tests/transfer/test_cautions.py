"""Comparisons and warnings, from counts and boxes that are made up for each."""

from types import SimpleNamespace

import pytest

from thailao_recipes.transfer.groups import ClipGroup
from thailao_recipes.transfer.plan import ArmComparison, load_study
from thailao_recipes.transfer.results import gather

LEVEL = [[25, 0.9], [50, 0.5], [75, 0.4], [100, 0.395]]
FIVE_TONES = {"fits_scheme": True, "tones": ["A123", "A4 DS123"], "group": 1}
SPLIT = {"fits_scheme": False, "tones": ["A123", "A4", "DS123"], "group": 2}
UNKNOWN = {"fits_scheme": None, "tones": [], "group": None}


@pytest.fixture
def results_of(tmp_path):
    def group(label, parts=()):
        size = 20 * (len(parts) or 1)
        return ClipGroup(label, [SimpleNamespace(duration=1)] * size, [label] * size, [True] * size, list(parts))

    def run(test, others, validation=LEVEL, seconds=600):
        def counts(errors):
            return {"syllables": [[errors - 1, errors + 1] * 10, [10] * 20]}

        stages = [{"steps": 100, "cpu_seconds": seconds, "validation": validation}]
        record = {"lao_minutes": 1, "stages": stages, "samples": [], "pictures": []}
        return record | {"measures": counts(test), "groups": {"others": counts(others)}}

    def results(second, boxes=None, training="thai-then-lao"):
        arms = f"{{lao-only: {{training: lao, seeds: [0, 1]}}, {training}: {{training: {training}}}}}"
        (tmp_path / "study.yaml").write_text(f"recipe: asr/tiny\narms: {arms}")
        study = load_study(tmp_path / "study.yaml")
        study.comparisons["gain"] = ArmComparison(arm=training, against="lao-only")
        study.comparisons["twice"] = ArmComparison(arm="lao-only", against=training, minus="gain")
        done = list(zip(study.trials, [run(5, 5), run(*second), run(7, 5)], strict=True))
        groups = {"test": group("Noy"), "others": group("Kham"), "unseen": group("both", ["test", "others"])}
        return gather(study, done, {"synthetic": False, "tone_boxes": boxes or {}}, groups)

    return results


def test_a_steady_gain_needs_no_warning_and_pools_over_groups(results_of):
    results = results_of((2, 4))
    assert not results["warnings"]
    assert results["arms"]["thai-then-lao"]["groups"]["unseen"]["figures"]["syllables"]["value"] == 0.3


def test_comparisons_pair_seeds_and_can_be_taken_from_each_other(results_of):
    results = results_of((2, 4))
    changes = {
        name: [group["syllables"]["value"] for group in comparison["groups"].values()]
        for name, comparison in results["comparisons"].items()
    }
    assert changes == {"gain": pytest.approx([-0.3, -0.1, -0.2]), "twice": pytest.approx([0.6, 0.2, 0.4])}
    assert results["arms"]["lao-only"]["groups"]["test"]["speakers"] == {"Noy": {"syllables": pytest.approx(0.6)}}


def test_an_arm_that_wins_on_one_group_and_loses_on_another(results_of):
    (warning,) = results_of((2, 8))["warnings"]
    assert "“Thai then Lao” wins on Noy and loses on Kham: syllable errors change by −30.0" in warning


@pytest.mark.parametrize(
    ("validation", "start"), [([[50, 0.5], [75, 0.4], [100, 0.3]], "Still improving"), ([[100, 0.3]], "Validated too")]
)
def test_an_arm_that_may_not_have_levelled_off(results_of, validation, start):
    (warning,) = results_of((4, 4, validation))["warnings"]
    assert warning.startswith(start)
    assert "Thai then Lao" in warning
    assert "Lao only" not in warning


@pytest.mark.parametrize(
    ("trained", "unseen", "said"),
    [
        (SPLIT, FIVE_TONES, "different tone boxes"),
        (FIVE_TONES, SPLIT, "different tone boxes"),
        (FIVE_TONES, FIVE_TONES | {"group": 2}, "different tone contours"),
        (SPLIT, SPLIT, None),
        (SPLIT, UNKNOWN, None),
    ],
)
def test_voices_whose_boxes_differ(results_of, trained, unseen, said):
    warnings = results_of((4, 4), {"a": trained | {"trained": True}, "b": unseen | {"trained": False}})["warnings"]
    assert [said in warning for warning in warnings] == [True] * bool(said)


def test_whisper_meets_every_seed_and_should_have_as_much_time(results_of):
    results = results_of((9, 9, LEVEL, 60), training="whisper-lao")
    assert results["arms"]["whisper-lao"]["differences"]["syllables"]["value"] == pytest.approx(0.3)
    (warning,) = results["warnings"]
    assert "1.0 CPU minutes against 10.0" in warning

import json
import shutil

import pytest

from thailao.errors import ThaiLaoError
from thailao_recipes.data.synthetic import VOICES, prepare_synthetic
from thailao_recipes.transfer import study as running
from thailao_recipes.transfer.plan import load_study
from thailao_recipes.transfer.results import gather

STUDY = """
recipe: asr/tiny
settings: {train.steps: 4, pretrain.steps: 3, decoding.beam: 2}
limits: ["<b>Toy</b> data."]
arms:
  lao-only: {training: lao, seeds: [0, 1]}
  thai-then-lao: {training: thai-then-lao, seeds: [0, 1]}
  thai-only: {training: thai}
  joint: {training: joint}
  pitch: {training: thai-then-lao, settings: {tones: pitch}, against: thai-then-lao}
  none: {training: thai-then-lao, settings: {tones: none}, against: thai-then-lao}
  characters: {training: thai-then-lao, settings: {targets.units: characters}, against: thai-then-lao}
  uroman: {training: thai-then-lao, settings: {targets.units: uroman}, against: thai-then-lao}
  little: {training: lao, lao_minutes: 0.3}
  little-after-thai: {training: thai-then-lao, lao_minutes: 0.3}
  one-voice: {training: thai-then-lao, speakers: [VOICE], settings: {train.weight_decay: 0}, thai_of: thai-then-lao}
comparisons:
  thai: {arm: thai-then-lao, against: lao-only, label: Thai first}
  scarce: {arm: little-after-thai, against: little, minus: thai}
""".replace("VOICE", f"{VOICES[0].name}_lo")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "study.yaml").write_text(STUDY)
    for lang in ("th", "lo"):
        prepare_synthetic(folder, lang)
    return folder


@pytest.fixture(scope="module")
def study(folder):
    places = [f"data.thai={folder / 'th'}", f"data.lao={folder / 'lo'}", f"data.cache={folder / 'cache'}"]
    return load_study(folder / "study.yaml", places)


@pytest.fixture(scope="module")
def results(study, folder):
    part = running.run_study(study, folder / "out", only=["thai-only"])
    assert not part["complete"]
    assert "1 of 13 runs" in part["answer"][-1]
    return running.run_study(study, folder / "out")


def test_arms_share_their_thai_checkpoint(results):
    first = {name: arm["runs"][0]["stages"][0]["directory"] for name, arm in results["arms"].items()}
    sharing = {name for name in first if first[name] == first["thai-only"]}
    assert sharing == {"thai-only", "thai-then-lao", "pitch", "little-after-thai", "one-voice"}
    assert results["arms"]["thai-then-lao"]["runs"][1]["stages"][0]["directory"] != first["thai-only"]


def test_each_arm_trains_on_what_it_says(results):
    stages = {
        name: [(each["lao_share"], each["steps"]) for each in arm["runs"][0]["stages"]]
        for name, arm in results["arms"].items()
    }
    assert [stages[name] for name in ("lao-only", "thai-only", "thai-then-lao", "joint")] == [
        [(1, 4)], [(0, 3)], [(0, 3), (1, 4)], [(0.5, 7)],
    ]  # fmt: skip
    assert 0.25 < results["arms"]["little"]["runs"][0]["lao_minutes"] <= 0.3
    minutes = [results["arms"][name]["runs"][0]["lao_minutes"] for name in ("one-voice", "lao-only")]
    assert minutes[0] / minutes[1] == pytest.approx(1 / len(VOICES), rel=0.3)


def test_seeds_can_share_one_thai_stage(folder):
    study = load_study(folder / "study.yaml", ["arms.thai-then-lao.thai_seed=0"])
    seeds = [[stage.seed for stage in run.stages] for run in study.trials if run.arm == "thai-then-lao"]
    assert seeds == [[0, 0], [0, 1]]


def test_comparisons_are_stated_on_each_group(results):
    assert results["comparisons"]["scarce"]["seeds_compared"] == [[0]] * 4
    assert [name for name, changes in results["comparisons"]["thai"]["groups"].items() if changes] == [
        "test",
        "training",
    ]
    assert any(sentence.startswith("Thai first, as the change in") for sentence in results["answer"])


def test_taking_out_an_arm_takes_out_its_comparisons(folder):
    assert not load_study(folder / "study.yaml", ["arms.lao-only=null"]).comparisons


def test_unseen_voices_are_scored_later_with_no_training(cli, results, folder, tmp_path, monkeypatch):
    monkeypatch.setattr(running, "train", None)
    out = shutil.copytree(folder / "out", tmp_path / "out")
    others = shutil.copytree(folder / "lo", tmp_path / "others")
    manifest = json.loads((others / "thailao.json").read_text())
    manifest["splits"] = {name: manifest["splits"][name] for name in ("validation", "test")}
    (others / "thailao.json").write_text(json.dumps(manifest))
    command = ("transfer", folder / "study.yaml", "--thai", folder / "th", "--lao", folder / "lo", "--out", out)
    result = cli(*command, "--unseen", others, "--only", "joint")
    assert "is a training speaker's name too" in result.err
    assert "some are not scored on every group" in result.out
    arms = json.loads((out / "results.json").read_text())["arms"]
    groups = arms["joint"]["groups"]
    assert ["syllables_beam" in found["figures"] for found in groups.values()] == [True, False, False]
    assert set(groups["others"]["speakers"]) == {f"others/{voice.name}_lo" for voice in VOICES}
    assert not arms["lao-only"]["groups"]["others"]["figures"]
    assert "that the study trains on" in cli(*command, "--unseen", folder / "lo").err
    assert "has no Lao clips" in cli(*command, "--unseen", folder / "th").err
    assert "no Lao training speaker" in cli(*command, "arms.joint.speakers=[nobody]").err


def test_arms_are_compared_on_what_they_share(results):
    arms = results["arms"]
    assert list(arms["uroman"]["differences"]) == ["uroman"]
    assert list(arms["none"]["differences"]) == ["phonemes", "characters", "uroman"]
    assert {"syllables", "tones", "characters"} < set(arms["characters"]["differences"])
    assert (arms["little-after-thai"]["against"], arms["thai-then-lao"]["paired_seeds"]) == ("little", [0, 1])


def test_the_report_is_one_page_that_leads_with_the_answer(results, folder):
    page = (folder / "out" / "report.html").read_text(encoding="utf-8")
    assert json.loads((folder / "out" / "results.json").read_text())["complete"]
    assert page.index("synthetic speech") < page.index("with Lao only") < page.index("<img")
    assert page.count('src="data:') == page.count("src=") == 4
    assert "&lt;b&gt;Toy" in page


def test_a_finished_study_trains_nothing_even_after_a_move(cli, results, folder, tmp_path, monkeypatch):
    monkeypatch.setattr(running, "train", None)
    out = shutil.copytree(folder / "out", tmp_path / "moved")
    command = ("transfer", folder / "study.yaml", "--thai", folder / "th", "--lao", folder / "lo")
    assert cli(*command, "--out", out).out.splitlines() == [*results["answer"], str(out / "report.html")]
    assert "0 of 13 runs" in cli(*command, "--out", out, "train.steps=5", "pretrain.steps=5", "--report-only").out
    assert "did you mean joint" in cli(*command, "--out", out, "--only", "jiont").err
    assert "holds other files" in cli(*command, "--out", folder).err


@pytest.mark.parametrize(
    ("errors", "answer"),
    [([2] * 20, "Thai helps"), ([8] * 20, "Thai hurts"), ([1, 8] * 10, "Thai makes no clear difference")],
)
def test_the_answer_follows_the_figures(study, errors, answer):
    def run(errors):
        return {
            "measures": {"syllables": [errors, [10] * 20]},
            "lao_minutes": 1,
            "stages": [],
            "samples": [],
            "pictures": [],
        }

    done = [(study.trials[0], run([5] * 20)), (study.trials[1], run(errors))]
    first = gather(study, done, {"synthetic": False})["answer"][0]
    assert first.startswith(answer)
    assert f"50.0% with Lao only, and {sum(errors) / 2:.1f}% with Thai first" in first


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("arms.joint.against=nothing", "no arm"),
        ("arms.joint.seeds=[1, 1]", "repeats a seed"),
        ("arms.joint.sedes=[1]", "did you mean arms.joint.seeds"),
        ("arms.joint.thai_of=pitch", "need `training: thai-then-lao`"),
        ("arms.pitch.thai_of=joint", "must be a thai-then-lao arm"),
        ("arms.thai-only.speakers=[a]", "trains on no Lao"),
        ("comparisons.thai.against=nothing", "names nothing, which is no arm"),
        ("comparisons.thai.minus=scarce", "has no minus itself"),
        ("arms.lao-only.training=whisper", "trains nothing"),
        ("arms.pitch={training: whisper-lao, settings: {train.stepz: 1}}", "did you mean train.steps"),
        ("pretrain=null", "needs a recipe with a `pretrain` stage"),
        ("train.stepz=1", "did you mean train.steps"),
    ],
)
def test_a_bad_study_is_refused_before_it_starts(folder, override, message):
    with pytest.raises(ThaiLaoError, match=message):
        load_study(folder / "study.yaml", [override])

import json
import subprocess
import sys

import pytest

from thailao.scheme.tones import TONES
from thailao_recipes.data.prepare import PrepareOptions, prepare
from thailao_recipes.data.synthetic.planted import PlantedVoice, write_planted

STEADY = {"syllable_spread": 0.3, "word_spread": 0.1, "level_size": 2.5}


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planted")
    voices = [PlantedVoice("vientiane", "lo", **STEADY), PlantedVoice("other", "lo", {"A4": "52"}, 220, **STEADY)]
    prepare([write_planted(folder / "audio", voices, 36)], folder / "data", PrepareOptions(report=False), jobs=1)
    return folder / "data"


def test_planted_boxes_are_found_from_audio(cli, dataset, tmp_path):
    result = cli("tones", dataset, "--json", "--out", tmp_path)
    found = json.loads(result.out)
    assert found == json.loads((tmp_path / "tones.json").read_text(encoding="utf-8"))
    assert (found["format_version"], found["synthetic"]) == (1, True)
    fitting = found["speakers"]["synthetic_vientiane"]
    other = found["speakers"]["synthetic_other"]
    assert (fitting["fits_scheme"], other["fits_scheme"]) == (True, False)
    assert {tone["htcn"] for tone in fitting["tones"]} == {tone.category for tone in TONES["lo"].values()}
    assert other["cells"]["A4"]["chao"] == "52"
    assert [(split["cells"], split["others"]) for split in other["departures"]] == [(["A4"], ["DS1", "DS2", "DS3"])]
    assert sorted(found["alike"]) == [["synthetic_other"], ["synthetic_vientiane"]]
    assert (tmp_path / "tones.html").read_text(encoding="utf-8").count("<polyline") == 40


def test_the_table_of_a_small_sample_needs_no_torch(dataset):
    program = "import sys; sys.modules['torch'] = None; from thailao_recipes.cli import main; main()"
    arguments = ["tones", dataset, "--speaker", "synthetic_other", "--minutes", "0.1"]
    lines = subprocess.check_output([sys.executable, "-c", program, *arguments], text=True).splitlines()
    assert lines[1].startswith("synthetic_other") and "unknown" in lines[1] and "too few syllables" in lines[1]
    assert "Sampled 0.1 of" in lines[-1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [(["--speaker", "nobody"], "nobody"), (["--minutes", "0"], "above 0"), (["--hours", "nan"], "above 0")],
)
def test_a_mistake_is_one_sentence(cli, dataset, options, cause):
    result = cli("tones", dataset, *options)
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert cause in result.err


def test_earlier_results_are_kept(cli, dataset, tmp_path):
    (tmp_path / "tones.html").write_text("mine")
    assert "--overwrite" in cli("tones", dataset, "--out", tmp_path).err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_dataset_without_audio_is_refused(cli, tmp_path):
    (tmp_path / "lines.txt").write_text("ສະບາຍດີ\n", encoding="utf-8")
    assert cli("prepare", tmp_path / "lines.txt", "--out", tmp_path / "data").status == 0
    assert "text alone" in cli("tones", tmp_path / "data").err

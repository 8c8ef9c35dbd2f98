import base64
import io
import json
import re
from collections import Counter
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from thailao.errors import ThaiLaoError
from thailao.scheme import parse
from thailao_recipes.listening.design import choose_sentences, latin_rows
from thailao_recipes.listening.key import PAGE
from thailao_recipes.listening.systems import find_systems


def test_the_page_gives_nothing_away(test_folder, key):
    html = (test_folder / PAGE).read_text(encoding="utf-8")
    content = json.loads(re.search(r'id="content">(.*?)</script>', html)[1])
    shown = re.sub(r"base64,[^\"]*", "", html) + json.dumps(content | {"audio": None}, ensure_ascii=False)
    secrets = ["plain", "sharpened", "recording", "format-1"]
    secrets += [secret for sentence in key.sentences for secret in (sentence.id, sentence.text, sentence.romanized)]
    assert [secret for secret in secrets if secret in shown] == []
    assert list(content["audio"]) == sorted(key.clips)
    levels = []
    for address in content["audio"].values():
        samples, rate = soundfile.read(io.BytesIO(base64.b64decode(address.partition(",")[2])))
        assert rate == 16_000 and np.abs(samples).max() < 0.99 and not samples[:3200].any()
        power = (samples.reshape(-1, 160) ** 2).mean(axis=1)
        levels.append(10 * np.log10(power[power > power.max() / 100].mean()))
    assert np.ptp(levels) < 1


def test_no_sentence_comes_twice_and_everyone_hears_a_recording(key):
    for column in range(3):
        asked = [versions[column % len(versions)] for part in key.questions.values() for versions in part]
        assert sorted(key.clips[clips[0]].sentence for clips in asked) == list(range(9))
        rated = {key.clips[versions[column][0]].system for versions in key.questions["naturalness"]}
        assert rated == {"plain", "sharpened", "recording"}


def test_each_listener_meets_the_systems_equally_often():
    rows = latin_rows("abcd", 10, Random(0))
    assert all(sorted(row) == list("abcd") for row in rows)
    assert all(sorted(Counter(column).values()) == [2, 2, 3, 3] for column in zip(*rows, strict=True))


def test_sentences_are_new_if_they_can_be_and_none_is_part_of_another():
    texts = ["maa1 kaa1 laa1", "maa1kaa1 laa1", "maa1 kaa1 laa1 paa1", "sii1 kaa1 laa1", "dii1", "taa1 taa1 taa1"]
    clips = [SimpleNamespace(text=text, syllables=parse(text, "lo"), duration=1) for text in texts]
    is_new = [True] * 5 + [False]
    chosen = {clip.text for clip in choose_sentences(clips, is_new, 1, Random(0))}
    assert len(chosen) == 3 and chosen > {"sii1 kaa1 laa1", "dii1"} and texts[-1] not in chosen
    with pytest.raises(ThaiLaoError, match=r"need 6 different sentences.* has 4"):
        choose_sentences(clips, is_new, 2, Random(0))


def test_an_arm_keeps_its_seeds_and_its_decoding(tmp_path):
    runs = [{"stages": [{"directory": "runs/thai"}, {"directory": f"runs/{seed}"}]} for seed in "ab"]
    arms = {"done": {"runs": runs, "settings": {"decoding.sharpen": 1.1, "tones": "none"}}, "waiting": {"runs": []}}
    (tmp_path / "results.json").write_text(json.dumps({"format_version": 1, "task": "tts", "arms": arms}))
    [system] = find_systems([str(tmp_path)], [], ["done.speaker=a#2"])
    assert system.models == [tmp_path / "runs/a", tmp_path / "runs/b"]
    assert (system.decoding, system.speaker) == ({"sharpen": 1.1}, "a#2")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["{0}", "{0}"], "'voice' is taken"),
        (["recording={0}"], "is taken"),
        (["{0}", "--set", "sharpen=1"], "must start with a voice's name"),
        (["{0}", "--set", "voice.speaker=nobody"], "no speaker 'nobody'"),
        (["{0}", "--arm", "a"], "no study"),
        (["a={0}", "b={0}", "--questions", "2"], "--questions 3 or more"),
        (["{0}"], "lower --questions"),
        (["{0}/../recognizer"], "not a voice"),
        (["{0}/../study"], "study of recognizers"),
    ],
)
def test_a_mistake_is_named(cli, stored_voice, lao_dataset, tmp_path, arguments, cause):
    arguments = [argument.format(stored_voice) for argument in arguments]
    result = cli("listen", *arguments, "--dataset", lao_dataset, "--out", tmp_path / "out")
    assert result.status == 1 and cause in result.err
    assert not (tmp_path / "out").exists()


def test_one_voice_is_paired_with_recordings_and_answers_are_never_replaced(cli, stored_voice, lao_dataset, tmp_path):
    command = [
        "listen",
        stored_voice,
        "--dataset",
        lao_dataset,
        "--split",
        "train",
        "--questions",
        2,
        "--out",
        tmp_path,
    ]
    assert cli(*command).status == 0
    stored = json.loads((tmp_path / "listening-key.json").read_text())
    [pair] = stored["questions"]["preference"][0]
    assert {stored["clips"][clip]["system"] for clip in pair} == {"voice", "recording"}
    assert "need its key" in cli(*command).err
    (tmp_path / "answers.json").touch()
    assert "holds other files" in cli(*command, "--overwrite").err

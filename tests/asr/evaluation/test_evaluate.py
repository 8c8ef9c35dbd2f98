import json
from itertools import chain

import pytest

from thailao.scheme import parse
from thailao_recipes.asr.data.letters import native_letters
from thailao_recipes.scoring.error_rates import TIERS, count_errors, pair_up
from thailao_recipes.training.corpus import read_clips


def syllables(text):
    return list(chain(*parse(text, "lo")))


@pytest.fixture(scope="module")
def clips(data):
    return read_clips(data / "lo", "test")


@pytest.fixture
def score(cli, data, tmp_path):
    def run(text, *options, encoding="utf-8"):
        (tmp_path / "heard.txt").write_bytes(text.encode(encoding))
        result = cli("evaluate", tmp_path / "heard.txt", data / "lo", "--json", *options)
        return json.loads(result.out) if result.out else None, result.err

    return run


@pytest.mark.parametrize(
    ("heard", "wrong"),
    [
        ("kooi4maa2", set()),
        ("kooi1 maa2", {"syllables", "tones"}),
        ("gooi4 maa2", {"syllables", "phonemes", "onsets"}),
        ("koi4 maa2", {"syllables", "phonemes", "length"}),
        ("kaai4 maa2", {"syllables", "phonemes", "vowels"}),
        ("koo4 maa2", {"syllables", "phonemes", "codas"}),
        ("kooi4 maan2", {"syllables", "phonemes", "codas"}),
    ],
)
def test_each_measure_sees_only_its_own_errors(heard, wrong):
    counts = count_errors(syllables("kooi4 maa2"), syllables(heard))
    assert counts == {name: (name in wrong, 5 if name == "phonemes" else 2) for name in TIERS}


def test_like_syllables_are_paired():
    pairs = pair_up(syllables("kooi4 mak5 zau3"), syllables("mak2 zau3 ddii1"))
    assert [f"{said} {heard}" for said, heard in pairs] == ["kooi4 None", "mak5 mak2", "zau3 zau3", "None ddii1"]


def test_characters_keep_their_marks_and_lose_only_spacing_and_punctuation():
    assert native_letters("ຂ້ອຍ\u200b ມີ 2 ຄົນ?", "lo") == "ຂ້ອຍມີສອງຄົນ"
    assert native_letters("น้ำ, ที่นี่", "th") == "น้ำที่นี่"


@pytest.mark.parametrize(
    ("head", "line", "encoding"),
    [
        ("", "{0.id} {0.text}\n", "utf-8"),
        ("", "{0.id}\t{0.romanized}\r\n", "utf-16"),
        ("", "{0.id},{0.text}\n", "utf-8"),
        ("My results\n\n Text ;ID\n", "{0.text};{0.id}\n\n", "utf-8-sig"),
        ("path,text\n", "C:\\clips\\{0.id}.wav,{0.text}, .\n", "utf-8"),
        ("", '{{"id": "{0.id}", "text": "ບໍ່", "pred_text": "{0.text}"}}\n', "utf-8"),
    ],
)
def test_right_transcripts_score_zero_however_they_are_saved(score, clips, head, line, encoding):
    summary, _ = score(head + "".join(map(line.format, clips)), encoding=encoding)
    assert {name: rate["errors"] for name, rate in summary["error_rates"].items()} == dict.fromkeys(
        [*TIERS, "characters"], 0
    )


@pytest.mark.parametrize(
    ("head", "line", "column"),
    [
        ("path,sentence,prediction\n", "{0.id}.wav,{0.text},ກີ້\n", "'prediction'"),
        ("path,sentence,pred_str,wer,pred_score\n", "{0.id}.wav,{0.text},ກີ້,1.0,0.3\n", "'pred_str'"),
        ("file,เฉลย,ได้\n", "{0.id}.wav,{0.text},ກີ້\n", "'ได้'"),
        ("Hyp\tRef\tUtt\n", "ກີ້\t{0.text}\t{0.id}\n", "'hyp'"),
        ("id,reference,text,speaker\n", "{0.id},{0.text},ກີ້,ແກ້ວ\n", "'text'"),
        (",id,path,whisper\n", "0,77,{0.id}.wav,ກີ້\n", "'whisper'"),
        ("", "{0.id}\t0.0\t1.5\tກີ້\n", "4"),
        ("", "{0.id},ກີ້\n", "2"),
        ("", '{{"audio": {{"path": "{0.id}.wav"}}, "text": "{0.text}", "asr_output": "ກີ້"}}\n', "'asr_output'"),
    ],
)
def test_the_systems_column_is_scored_and_named(score, clips, head, line, column):
    summary, err = score(head + "".join(map(line.format, clips)))
    assert summary["error_rates"]["syllables"]["value"] == 1
    assert f"Scoring column {column} of" in err


@pytest.mark.parametrize(
    ("head", "line", "cause", "flag"),
    [
        ("id,sentence,whisper\n", "{0.id},{0.text},ກີ້\n", "'sentence' or 'whisper'", "Whisper"),
        ("id,pred_greedy,pred_beam\n", "{0.id},{0.text},ກີ້\n", "'pred_greedy' or 'pred_beam'", "pred_beam"),
        ("id,text,text\n", "{0.id},{0.text},ກີ້\n", "'text' or 'text'", "3"),
        ("", "{0.id}\t{0.text}\tກີ້\n", "column 2 or 3", "3"),
        ("", "{0.id},{0.text},ກີ້\n", "column 2 or 3", "3"),
        ("id,text,mine\n", "{0.id},{0.text},\n", "likely the references", "mine"),
        ("id,ref\n", "{0.id},ກີ້\n", "No column", "ref"),
    ],
)
def test_a_doubtful_column_is_refused_until_the_flag_settles_it(score, clips, head, line, cause, flag):
    text = head + "".join(map(line.format, clips))
    summary, err = score(text)
    assert summary is None
    assert cause in err
    assert "--text-column" in err
    assert score(text, "--text-column", flag)[0]["error_rates"]["syllables"]["value"] == 1


def test_references_and_shifted_cells_never_pass_unremarked(score, clips):
    assert "may be the references" in score("".join(f"{clip.id} {clip.text}\n" for clip in clips))[1]
    assert "Line 2 of" in score(f"id,ref,hyp\n{clips[0].id},ມາ,ໄປ,ມາ\n")[1]
    assert "no column 'hip'" in score(f"id,hyp\n{clips[0].id},ມາ\n", "--text-column", "hip")[1]
    assert "Row 1 of" in score(json.dumps({"id": clips[0].id, "text": clips[0].text, "preds": ["ມາ", "ໄປ"]}))[1]


def test_whole_json_documents_are_read(score, clips):
    for document in ([{"id": clip.id, "text": "ກີ້"} for clip in clips], {clip.id: "ກີ້" for clip in clips}):
        assert score(json.dumps(document, indent=1))[0]["error_rates"]["syllables"]["value"] == 1


def test_a_missing_transcript_counts_and_is_reported(score, clips):
    summary, err = score("".join(f"{clip.id} {clip.text}\n" for clip in clips[1:]) + "stranger ມາ\n")
    assert summary["error_rates"]["syllables"]["errors"] == len(syllables(clips[0].romanized))
    assert f"lacks 1 clip, which will count as all wrong: {clips[0].id}" in err
    assert "stranger" in err


def test_transcripts_of_other_clips_or_twice_over_are_refused(score, clips):
    assert "names no clip" in score("stranger ມາ\n")[1]
    assert "names no clip" in score("\n")[1]
    assert "two transcripts" in score(f"{clips[0].id} ມາ\n" * 2)[1]


def test_the_tone_matrix_and_the_errors_on_disk(score, clips, tmp_path):
    text = "".join(f"{clip.id} {clip.romanized.replace('1', '2')}\n" for clip in clips)
    summary, _ = score(text, "--out", tmp_path / "scores")
    ones = sum(clip.romanized.count("1") for clip in clips)
    tones = summary["error_rates"]["tones"]
    assert summary["tone_confusion"]["1"] == {"1": 0, "2": ones, "3": 0, "4": 0, "5": 0, "-": 0}
    assert 0 < tones["low"] < tones["value"] < tones["high"]
    assert (tmp_path / "scores" / "errors.txt").read_text().count("^") == ones
    assert len((tmp_path / "scores" / "clips.jsonl").read_text().splitlines()) == len(clips)
    assert "--overwrite" in score(text, "--out", tmp_path / "scores")[1]
    assert score(text, "--out", tmp_path / "scores", "--overwrite")[0] == summary
    assert "holds other files" in score(text, "--out", tmp_path, "--overwrite")[1]
    (tmp_path / "scores.json").touch()
    assert "would delete" in score(text, "--out", tmp_path, "--overwrite")[1]


def test_a_model_is_scored_in_words_and_leaked_text_is_noticed(cli, model, data, clips, tmp_path):
    (tmp_path / "text.txt").write_text(clips[0].text, encoding="utf-8")
    result = cli("evaluate", model, data / "lo", "--text", tmp_path / "text.txt")
    assert all(
        part in result.out for part in ("beam search, synthetic speech", "characters", "with new phrases", "tone said")
    )
    assert "flatters" in result.err
    assert "no split 'dev'" in cli("evaluate", model, data / "lo", "--split", "dev").err

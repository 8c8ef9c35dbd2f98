from itertools import pairwise

import numpy as np
import pytest

from thailao_recipes.alignment.anchors import word_windows
from thailao_recipes.alignment.cutting import cut_recording
from thailao_recipes.alignment.long_text import LongText
from thailao_recipes.alignment.readings import TextReading
from thailao_recipes.alignment.sounds import sounds_of
from thailao_recipes.alignment.subtitles import SubtitleCue, retime_cues


def cut(audio, text, max_seconds=60):
    return cut_recording(audio.frames(), LongText.read(text, audio.reader), audio.reader, max_seconds)


def texts(result):
    return [clip.check.reading.text for clip in result.cuts]


def test_only_what_matches_is_kept_and_the_rest_is_listed(script, sentences):
    lines, others = sentences(12), sentences(5, seed=1)
    audio = script("lo")
    opening = audio.say(" ".join(others[:3]))
    audio.wait(4, decibels=-22)  # music
    audio.wait(0.5)
    times = [audio.say(line) for line in lines[:6]]
    aside = audio.say(others[3])
    times += [audio.say(line) for line in lines[6:]]
    result = cut(audio, "\r\n".join(["ບົດທີ 1", "", *lines[:3], others[4], "漢字", *lines[3:]]))
    assert texts(result) == lines
    for clip, (start, end) in zip(result.cuts, times, strict=True):
        assert (clip.start, clip.end) == pytest.approx((start - 0.2, end + 0.2), abs=0.03)
    assert [(left.line, left.text) for left in result.left_over_text] == [(1, "ບົດທີ 1"), (6, others[4]), (7, "漢字")]
    assert [(left.start, left.end) for left in result.left_over_audio] == [(opening[0], opening[1] + 4.5), aside]


def test_a_paragraph_with_no_spaces_is_cut_in_its_pauses(script, sentences):
    lines = sentences(30)
    audio = script("lo")
    times = [audio.say(line, pause=0.3) for line in lines[:10] + lines[11:]]
    result = cut(audio, "".join(lines))
    assert "".join(texts(result)) == "".join(lines[:10] + lines[11:])
    assert all(1 < clip.end - clip.start <= 12 for clip in result.cuts)
    edges = [edge for clip in result.cuts for edge in (clip.start, clip.end)]
    assert not any(start < edge < end for edge in edges for start, end in times)
    assert [left.text for left in result.left_over_text] == [lines[10]]


def test_lines_with_no_pause_between_stay_together_and_a_pause_in_a_word_is_no_cut(script):
    audio = script("lo")
    audio.say("ແມ່ກິນເຂົ້າ", pause=0)
    audio.say("ນ້ອງໄປ ໂຮງ", pause=0.6)
    audio.say("ຮຽນ")
    assert texts(cut(audio, "ແມ່ກິນເຂົ້າ\nນ້ອງໄປໂຮງຮຽນ")) == ["ແມ່ກິນເຂົ້າ ນ້ອງໄປໂຮງຮຽນ"]
    assert "no pause" in cut(audio, "ແມ່ກິນເຂົ້າ\nນ້ອງໄປໂຮງຮຽນ", max_seconds=1.5).left_over_text[0].reason


def test_a_short_line_is_one_clip_and_a_long_one_is_cut_at_its_sentences(script, sentences):
    lines = ["ເຈົ້າຊິໄປບໍ່? ໄປ.", *(f"{sentence}." for sentence in sentences(5))]
    audio = script("lo")
    for said in " ".join(lines).split():
        audio.say(said)
    assert texts(cut(audio, f"{lines[0]}\n{' '.join(lines[1:])}")) == lines


def test_a_clip_is_refused_if_a_short_word_beside_it_is_not_heard(script, sentences):
    lines = sentences(4)
    audio = script("lo")
    for line in lines:
        audio.say(line)
    assert texts(cut(audio, "\n".join([lines[0], f"{lines[1]}ແລ້ວ", *lines[2:]]))) == [lines[0], *lines[2:]]


def test_a_line_with_a_wrong_word_is_left_over(script, sentences):
    lines = sentences(6)
    audio = script("lo")
    for line in [*lines[:3], "ແມ່ຊື້ຜັກສອງໂຕ", *lines[3:]]:
        audio.say(line)
    result = cut(audio, "\n".join([*lines[:3], "ແມ່ຊື້ໄກ່ສອງໂຕ", *lines[3:]]))
    assert texts(result) == lines
    assert "ໄກ່ (gai5) is heard as pak5" in result.left_over_text[0].reason


def test_cut_clips_also_choose_their_readings(script):
    audio = script("lo")
    for said in ("ແມ່ກິນເຂົ້າ", "ຫ້ອງ ເຈັດ ແປດ ເກົ້າ", "ຂອບໃຈ", "ນ້ອງໄປນາ"):
        audio.say(said)
    result = cut(audio, "“ແມ່ກິນເຂົ້າ”.\nຫ້ອງ 789\nສະບາຍດີ / ຂອບໃຈ\nນ້ອງໄປນາ (ຮູບທີສາມ)")
    assert texts(result) == ["“ແມ່ກິນເຂົ້າ”.", "ຫ້ອງ ເຈັດແປດເກົ້າ", "ຂອບໃຈ", "ນ້ອງໄປນາ"]


def test_another_text_gives_no_clips(script, sentences):
    audio = script("lo")
    for line in sentences(30):
        audio.say(line)
    result = cut(audio, "\n".join(sentences(30, seed=1)))
    assert not result.cuts and len(result.left_over_audio) == 1


def test_a_chapter_is_found_in_a_book_after_a_long_opening_by_a_poor_model(script, sentences):
    book = sentences(600)
    audio = script("lo", error_rate=0.25)
    for line in sentences(60, seed=1):
        audio.say(line)
    times = [audio.say(line) for line in book[400:480]]
    text = LongText.read("\n".join(book), audio.reader)
    windows = word_windows(audio.frames(), [sounds_of(word.syllables, "lo") for word in text.words]) / 50
    line_of_word = np.cumsum([kind == 4 for kind in text.breaks[:-1]]) - 1
    for line, (start, end) in enumerate(times, 400):
        line_windows = windows[line_of_word == line]
        assert line_windows[0, 0] <= start and end <= line_windows[-1, 1]
    assert np.median(np.diff(windows[(line_of_word >= 400) & (line_of_word < 480)])) < 30


def test_a_text_that_repeats_itself_is_followed_to_its_end(script, sentences):
    lines = sentences(5) * 40
    audio = script("lo")
    for line in lines:
        audio.say(line)
    assert texts(cut(audio, "\n".join(lines))) == lines


@pytest.mark.parametrize("text", ["", "...", "ມາ"])
def test_silence_gives_no_clips(script, text):
    audio = script("lo")
    audio.wait(2)
    assert not cut(audio, text).cuts


def test_subtitles_that_are_off_are_put_right_and_the_others_are_left(script, sentences):
    lines = sentences(8)
    audio = script("lo")
    audio.wait(3)
    times = [audio.say(line, pause=0.4 * (number != 5)) for number, line in enumerate(lines)]
    audio.wait(3)
    lines[3] = "ຍຸງກັດຊ້າງໃຫຍ່ຫຼາຍ"
    shifts = [0, -0.5, 1, 0, 2, 2, 1.5, 2]
    cues = [
        SubtitleCue(start + shift - 0.05, end + shift + 0.05, TextReading(line, audio.reader.words(line)))
        for line, (start, end), shift in zip(lines, times, shifts, strict=True)
    ]
    checked = retime_cues(audio.frames(), cues, audio.reader)
    assert [checked[number][:2] for number in (0, 3)] == [cues[number][:2] for number in (0, 3)]
    assert [cue.check.score > 0.99 for cue in checked] == [number != 3 for number in range(8)]
    assert np.array([cue[:2] for cue in checked]) == pytest.approx(np.array(times), abs=0.21)
    assert all(earlier.end <= later.start for earlier, later in pairwise(checked))

import re

from thailao.scheme import parse
from thailao_recipes.audio.io import encode_audio
from thailao_recipes.data.prepare.summary import Summary, Tally
from thailao_recipes.data.prepare.tone_boxes import _largest_speakers
from thailao_recipes.data.synthetic import synthesize, write_corpus
from thailao_recipes.data.synthetic.planted import PlantedVoice, write_planted


def page_of(result):
    return (result.path / "report.html").read_text(encoding="utf-8")


def test_it_exposes_a_speaker_whose_tone_runs_the_wrong_way(source, write, prepare):
    rows = []
    source.mkdir()
    for speaker, said in (("vientiane", "maa2"), ("northern", "maa3")):
        for take in range(3):
            samples = synthesize(parse(said, "lo"), seed=take)
            (source / f"{speaker}{take}.wav").write_bytes(encode_audio(samples, 16_000, "WAV"))
            rows.append(f"{speaker}{take}.wav,ມາ,{speaker}")
    page = page_of(prepare(write(source / "metadata.csv", "file_name,text,speaker", *rows)))
    assert re.findall(r"For (\w+), pitch moves against .* in tone (\d)", page) == [("northern", "2")]
    assert page.count("<svg") == 3


def test_it_measures_a_tone_box_from_sentences_and_warns_of_a_dialect(source, prepare):
    write_planted(source, [PlantedVoice("falling", "lo", {"A4": "52"})], count=40)
    page = page_of(prepare(source))
    assert re.search(r"The tones of synthetic_falling are not the scheme&#39;s: A4 differs from DS", page)
    assert page.count("<svg") == 5


def test_the_sample_for_tone_boxes_is_bounded_and_has_both_languages():
    summary = Summary()
    for number in range(1000):
        summary.tallies["train", "th", f"thai{number}"] = Tally(1000, 3600.0 + number)
    summary.tallies["train", "lo", "small"] = Tally(50, 150.0)
    summary.tallies["test", "lo", "tiny"] = Tally(5, 15.0)
    assert {name for _, name in _largest_speakers(summary, 15)} == {"thai999", "small", "thai998"}
    assert not _largest_speakers(summary, 0)


def test_it_finds_a_clip_with_the_wrong_transcript_and_the_sounds_that_thai_lacks(source, prepare):
    thai, lao = write_corpus(source / "thai", "th"), write_corpus(source / "lao", "lo")
    table = lao / "train" / "metadata.csv"
    table.write_text(table.read_text("utf-8").replace(",ນ້ອງມີໝາສອງໂຕ,", ",ນ້ອງ,", 1), "utf-8")
    result = prepare(thai, lao)
    assert result.reasons("flagged") == {"synthetic_lo_train_039": "speaking rate"}
    page = page_of(result)
    assert page.count("<audio") == 1
    assert re.search(r"<td>nj</td><td>ɲ</td><td[^>]*>0</td><td[^>]*>4</td>", page)
    assert "This audio is synthetic" in page
    assert not re.search(r'(src|href)="(?!data:|#)', page)


def test_users_text_stays_text(source, record, write, prepare):
    record(source / "a.wav")
    markup = "<img src=x onerror=alert(1)>"
    result = prepare(
        write(source / "metadata.csv", "file_name,text,speaker", f"a.wav,มา,{markup}", f"{markup},{markup},")
    )
    assert "<img" not in page_of(result)
    assert "&lt;img" in page_of(result)

"""`prepare --recognizer` from the command line, with the tiny model on the synthetic voices that it knows."""

import base64
import csv
import json
import re
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import soundfile
from distributed import LocalCluster

import thailao
from thailao_recipes.alignment import recognition
from thailao_recipes.asr.sound_model import SavedSoundModel
from thailao_recipes.audio.io import encode_audio, read_audio
from thailao_recipes.data.prepare import PrepareOptions, prepare
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.data.synthetic import PHRASES, synthesize

RATE = 16_000
LINES = list(PHRASES["lo"]["train"][10:24])


def say(text):
    return synthesize([word.syllables for word in thailao.phonemize(text, lang="lo") if word.syllables])


def talk(lines, pause=0.7):
    """The lines one after another, and when each starts and ends."""
    parts = [np.pad(say(line), (int(pause * RATE), 0)) for line in lines]
    ends = np.cumsum(list(map(len, parts))) / RATE
    starts = np.append(0, ends[:-1]) + pause
    return np.pad(np.concatenate(parts), (0, RATE)), np.stack([starts, ends], axis=1)


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def rows_of(dataset):
    return [row for path in sorted(dataset.glob("data/*")) for row in pq.read_table(path).to_pylist()]


@pytest.fixture
def corpus(tmp_path):
    """Writes an audio folder from (text, what is said)."""

    def write(pairs):
        folder = tmp_path / "clips"
        folder.mkdir()
        with (folder / "metadata.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(
                [("file_name", "text"), *((f"{n}.wav", pair[0]) for n, pair in enumerate(pairs))]
            )
        for number, (_, said) in enumerate(pairs):
            soundfile.write(folder / f"{number}.wav", say(said), RATE)
        return folder

    return write


@pytest.fixture
def recording(tmp_path):
    """A folder with talk.mp3, whose text has a heading and a line that are not said, and lacks one that is."""
    folder = tmp_path / "talks"
    folder.mkdir()
    samples, times = talk(LINES)
    soundfile.write(folder / "talk.mp3", samples, RATE)
    written = ["ບົດທີ 1", "", *LINES[:4], "ຍຸງກັດຊ້າງ [ສຽງເພງ]", *LINES[4:8], *LINES[9:]]
    (folder / "talk.txt").write_bytes("\r\n".join(written).encode("utf-16"))
    return folder, times


def test_wrong_rows_are_listed_with_what_was_heard(cli, model, corpus, tmp_path):
    spoiled = [("ແມ່ກິນເຂົ້າ", "ນ້ອງມີໝາສອງໂຕ"), ("ພໍ່ຊື້ໄກ່ສາມໂຕ", "ພໍ່ຊື້ປາສາມໂຕ")]
    source = corpus([*spoiled, *zip(LINES, LINES, strict=True), ("ໝາ", "ມ້າ")])
    out = tmp_path / "out"
    result = cli("prepare", source, "--out", out, "--recognizer", model, "--as-split", "train")
    (skipped,) = table(out / "skipped.csv")
    (flagged,) = table(out / "flagged.csv")
    assert (skipped["id"], skipped["reason"]) == ("0", "wrong label")
    assert (flagged["id"], flagged["reason"]) == ("1", "doubtful label")
    assert flagged["detail"].startswith("ໄກ່ (gai5) is heard as baa5")
    scores = {row["id"]: row["score"] for row in rows_of(out)}
    thresholds = json.loads((out / "thailao.json").read_text())["thresholds"]["lo"]
    assert float(skipped["score"]) < thresholds["skip_below"] < scores.pop("1") == float(flagged["score"])
    assert len(scores) == len(LINES) + 1 and min(scores.values()) > thresholds["flag_below"]
    assert f"flagged below {thresholds['flag_below']}" in result.out
    assert len(PreparedDataset(out).clips("train")) == len(LINES) + 2

    cli("prepare", source, "--out", out, "--recognizer", model, "--overwrite", "--skip-below", 0, "--flag-below", 0.99)
    assert not table(out / "skipped.csv") and {"0", "1"} <= {row["id"] for row in table(out / "flagged.csv")}


def test_the_row_holds_the_reading_that_the_audio_chose(cli, model, corpus, tmp_path):
    pairs = [("ແມ່ກິນເຂົ້າ / ນ້ອງໄປນາ [noise]", "ນ້ອງໄປນາ"), ("ພໍ່ມີມ້າ (ສີຂາວ)", "ພໍ່ມີມ້າ"), ("ໄກ່ 23 ໂຕ", "ໄກ່ສອງສາມໂຕ")]
    cli("prepare", corpus(pairs), "--out", tmp_path / "out", "--recognizer", model, "--as-split", "train")
    rows = rows_of(tmp_path / "out")
    assert [row["text"].replace(" ", "") for row in rows] == [said for _, said in pairs]
    assert [row["input_ids"] for row in rows] == [thailao.Tokenizer().encode(row["text"]) for row in rows]
    assert [row["choice"].split(" → ")[1] for row in rows] == ["ນ້ອງໄປນາ", "not said", "ສອງສາມ"]
    assert not table(tmp_path / "out" / "flagged.csv")


def test_a_word_that_is_always_heard_otherwise_is_up_for_review(cli, model, corpus, tmp_path):
    (tmp_path / "words.tsv").write_text("ແມ່\tsuu5\n", encoding="utf-8")
    source = corpus(list(zip(LINES, LINES, strict=True)))
    cli("prepare", source, "--out", tmp_path / "out", "--recognizer", model, "--lexicon", tmp_path / "words.tsv")
    (row,) = table(tmp_path / "out" / "review.csv")
    assert (row["word"], row["reading"], row["heard"]) == ("ແມ່", "suu5", "maee5")
    assert thailao.romanize("ແມ່", lexicon=tmp_path / "out" / "review.csv") == "suu5"


def test_a_recording_is_cut_by_its_loose_text(cli, model, recording, tmp_path):
    folder, times = recording
    out = tmp_path / "out"
    assert "Cut 1 recording" in cli("prepare", folder, "--out", out, "--recognizer", model).out
    rows = rows_of(out)
    assert [row["text"] for row in rows] == LINES[:8] + LINES[9:]
    assert {row["recording"] for row in rows} == {"talks/talk.mp3"}
    assert [(row["start"], row["end"]) for row in rows] == pytest.approx(np.delete(times, 8, axis=0), abs=0.3)
    assert PreparedDataset(out).splits == {"train": len(rows)}
    left_over = [(row["line"], row["text"]) for row in table(out / "left_over_text.csv")]
    assert left_over == [("1", "ບົດທີ 1"), ("7", "ຍຸງກັດຊ້າງ")]
    (stretch,) = table(out / "left_over_audio.csv")
    assert [float(stretch["start"]), float(stretch["end"])] == pytest.approx(times[8], abs=0.3)


def test_recordings_in_a_table_are_cut_and_each_stays_in_one_split(cli, model, tmp_path):
    texts = [LINES[first : first + 4] for first in range(6)] + [["ຍຸງກັດຊ້າງ"] * 4]
    audio = [{"bytes": encode_audio(talk(LINES[first : first + 4])[0], RATE), "path": None} for first in range(7)]
    pq.write_table(pa.table({"audio": audio, "text": list(map("".join, texts))}), tmp_path / "talks.parquet")
    out = tmp_path / "out"
    cli("prepare", tmp_path / "talks.parquet", "--out", out, "--recognizer", model, "--max-duration", 4)
    files = sorted(out.glob("data/*"))
    recordings = [set(pq.read_table(path)["recording"].to_pylist()) for path in files]
    assert len(files) > 1 and sum(map(len, recordings)) == len(set.union(*recordings)) == 6
    assert sum(len(row["text"]) for row in rows_of(out)) == len("".join(map("".join, texts[:6])))
    assert [row["reason"] for row in table(out / "skipped.csv")] == ["wrong label"]


@pytest.mark.parametrize("is_in_cell", [True, False])
def test_a_table_may_hold_a_long_text_or_name_its_file(cli, model, tmp_path, is_in_cell):
    folder = tmp_path / "book"
    (folder / "texts").mkdir(parents=True)
    soundfile.write(folder / "one.wav", talk(LINES)[0], RATE)
    text = "\n".join([*LINES, *["ຍຸງກັດຊ້າງ, ຊ້າງ“ໃຫຍ່”", '"ຈົບ"'] * 150])
    (folder / "texts" / "one.txt").write_text(text, encoding="utf-8")
    with (folder / "metadata.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("file_name", "text"), ("one.wav", text if is_in_cell else "texts/one.txt")])
    cli("prepare", folder, "--out", tmp_path / "out", "--recognizer", model)
    assert [row["text"] for row in rows_of(tmp_path / "out")] == LINES
    assert len(table(tmp_path / "out" / "left_over_text.csv")) == 300


def test_subtitles_that_are_late_are_put_right(cli, model, tmp_path):
    samples, times = talk(LINES[:8])
    (tmp_path / "film").mkdir()
    soundfile.write(tmp_path / "film" / "film.flac", samples, RATE)
    cues = [
        f"{number}\n00:00:{start:06.3f} --> 00:00:{end:06.3f}\n{line}\n\n".replace(".", ",")
        for number, (line, (start, end)) in enumerate(zip(LINES, times + 1.6, strict=False), 1)
    ]
    (tmp_path / "film" / "film.srt").write_text("".join(cues), encoding="utf-8")
    result = cli("prepare", tmp_path / "film", "--out", tmp_path / "out", "--recognizer", model)
    rows = rows_of(tmp_path / "out")
    assert [(row["start"], row["end"]) for row in rows] == pytest.approx(times, abs=0.3)
    assert "Times put right: 8 rows" in result.out and not table(tmp_path / "out" / "flagged.csv")


def test_a_cluster_gives_the_rows_of_a_local_run(cli, model, corpus, recording, tmp_path):
    from distributed import LocalCluster

    command = ("prepare", corpus([("ມາ / ໄກ່", "ໄກ່"), (LINES[0], LINES[5])]), recording[0], "--recognizer", model)
    cli(*command, "--out", tmp_path / "local")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, processes=False, protocol="tcp://", **loopback) as cluster:
        cli(*command, "--out", tmp_path / "shared", "--scheduler", cluster.scheduler_address)
    assert len(rows_of(tmp_path / "shared")) == len(LINES)
    assert rows_of(tmp_path / "shared") == rows_of(tmp_path / "local")
    for name in ("skipped.csv", "left_over_text.csv"):
        assert table(tmp_path / "shared" / name) == table(tmp_path / "local" / name) != []


class Counting:
    """A recognizer that counts its calls, and can be stopped at one."""

    def __init__(self, model, stop_at=None):
        self._model = SavedSoundModel(model)
        self.fingerprint, self.max_seconds = self._model.fingerprint, self._model.max_seconds
        self.calls, self._stop_at = 0, stop_at

    def recognize(self, utterances, lang):
        self.calls += bool(utterances)
        if self.calls == self._stop_at:
            raise KeyboardInterrupt
        return self._model.recognize(utterances, lang)


def test_a_run_resumes_amid_a_recording_and_after_it(model, recording, tmp_path, monkeypatch):
    monkeypatch.setattr(recognition, "_SECTION_SECONDS", 8)
    folder, _ = recording
    options = PrepareOptions(report=False)
    whole, resumed, last = Counting(model), Counting(model), Counting(model)
    prepare([folder], tmp_path / "whole", options, recognizer=whole)

    def stop_after_checking(summary, rows):
        if not summary.is_checking:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        prepare([folder], tmp_path / "out", options, recognizer=Counting(model, stop_at=3))
    with pytest.raises(KeyboardInterrupt):
        prepare([folder], tmp_path / "out", options, recognizer=resumed, progress=stop_after_checking)
    prepare([folder], tmp_path / "out", options, recognizer=last)
    assert (resumed.calls, last.calls) == (whole.calls - 2, 0)
    assert rows_of(tmp_path / "out") == rows_of(tmp_path / "whole")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--flag-below", 0.5), "give --recognizer"),
        (("--recognizer", "MODEL", "--flag-below", 50), "from 0 to 1"),
        (("--recognizer", "MODEL", "--flag-below", 0.2, "--skip-below", 0.5), "must not be above"),
        (("--recognizer", "MODEL", "--text-only"), "have none"),
        (("--recognizer", "./nothing"), "does not exist"),
    ],
)
def test_a_mistake_gets_one_sentence(cli, model, corpus, tmp_path, flags, message):
    flags = [model if flag == "MODEL" else flag for flag in flags]
    result = cli("prepare", corpus([("ມາ", "ມາ")]), "--out", tmp_path / "out", *flags)
    assert result.status and message in result.err and not (tmp_path / "out").exists()


def test_checking_needs_no_torch_of_its_own():
    program = "import sys, thailao_recipes.data.prepare.checking.stage; sys.exit('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_a_skipped_row_is_played_first_and_can_be_restored(cli, model, corpus, tmp_path):
    source = corpus([*((line, line) for line in LINES[:6]), (LINES[7], LINES[6]), (LINES[8], LINES[9])])
    command = [
        "prepare",
        source,
        "--recognizer",
        model,
        "--as-split",
        "train",
        "--out",
        tmp_path / "out",
        "--overwrite",
    ]
    command += ["--skip-below", 0.5, "--flag-below", 1]
    assert cli(*command).status == 0
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    shown = json.loads(re.search('id="doubtful-content">(.*?)</script>', report)[1])["rows"]
    assert {(row["id"], row["skipped"]) for row in shown[:2]} == {("6", True), ("7", True)}
    assert [row["score"] for row in shown] == sorted(row["score"] for row in shown)
    played = next(read_audio(base64.b64decode(row["audio"].partition(",")[2])) for row in shown if row["id"] == "6")
    np.testing.assert_allclose(played, say(LINES[6]), atol=1e-3)

    (tmp_path / "fixed.csv").write_text(f"id,action,text\n6,edit,{LINES[6]}\n7,keep,\n", encoding="utf-8")
    assert cli(*command, "--corrections", tmp_path / "fixed.csv").status == 0
    texts = {row["id"]: row["text"] for row in rows_of(tmp_path / "out")}
    assert (len(texts), texts["6"], texts["7"]) == (8, LINES[6], LINES[8])


def test_a_cluster_checks_and_cuts_as_one_machine_does(cli, model, corpus, recording, tmp_path):
    command = ["prepare", recording[0], corpus([(LINES[0], LINES[0]), (LINES[1], LINES[2])]), "--recognizer", model]
    assert cli(*command, "--out", tmp_path / "here").status == 0
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **loopback) as cluster:
        result = cli(*command, "--out", tmp_path / "there", "--scheduler", cluster.scheduler_address)
    assert result.status == 0, result.err
    assert rows_of(tmp_path / "there") == rows_of(tmp_path / "here")
    assert len(rows_of(tmp_path / "here")) > 3

"""Manifests as Lhotse itself writes them."""

import pytest

TEXTS = ["แม่ซื้อข้าว", "พ่อกินปลา", "น้องไปโรงเรียน"]
CUT = {text: (200 + 100 * number, 3) for number, text in enumerate(TEXTS)}


@pytest.fixture
def cuts(source, talk):
    import lhotse

    recording = lhotse.Recording.from_file(talk("download/talk.wav"))
    supervisions = [
        lhotse.SupervisionSegment(f"u{number}", "talk", 3 * number, 3, text=text, speaker="som", language="Thai")
        for number, text in enumerate(TEXTS)
    ]
    (source / "manifests").mkdir()
    return lhotse.CutSet.from_manifests(lhotse.RecordingSet([recording]), lhotse.SupervisionSet(supervisions))


def test_supervisions_and_recordings(cuts, source, prepare, refusal):
    recordings, supervisions, _ = cuts.decompose()
    supervisions.to_file(source / "manifests/ours_supervisions_dev.jsonl.gz")
    assert "manifest of its recordings" in refusal(source / "manifests/ours_supervisions_dev.jsonl.gz")
    recordings.to_file(source / "manifests/ours_recordings_dev.jsonl.gz")
    result = prepare(source)
    assert result.heard == CUT
    assert result.splits == {"validation": ["u0", "u1", "u2"]}
    assert set(result.speakers.values()) == {"som"}


def test_cuts_count_from_their_own_start_and_perturbed_ones_are_skipped(cuts, source, prepare):
    trimmed = cuts.trim_to_supervisions().to_eager()
    (trimmed + trimmed.perturb_speed(1.1)).to_file(source / "manifests/cuts_train.jsonl.gz")
    result = prepare(source)
    assert result.heard == CUT
    assert list(result.reasons().values()) == ["changed audio"] * 3


def test_shar(cuts, source, prepare):
    cuts.trim_to_supervisions().to_shar(source / "manifests", fields={"recording": "wav"}, shard_size=2)
    assert prepare(source / "manifests").heard == CUT

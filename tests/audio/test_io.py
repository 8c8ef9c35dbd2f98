import numpy as np
import pytest
import soundfile

from thailao.scheme import parse
from thailao.scheme.tones import TONES
from thailao_recipes.audio.io import AudioError, encode_audio, read_audio, read_blocks
from thailao_recipes.audio.pitch import contour, rough_pitch, semitones, track_pitch
from thailao_recipes.data.synthetic import VOICES, synthesize


def peak_hertz(samples):
    return np.abs(np.fft.rfft(samples)).argmax() * 16_000 / len(samples)


@pytest.mark.parametrize("layout", ["mono", "stereo"])
@pytest.mark.parametrize(
    ("suffix", "rate"), [("wav", 8000), ("flac", 22_050), ("mp3", 44_100), ("m4a", 48_000), ("opus", 48_000)]
)
def test_each_format_gives_the_same_sound(record, tmp_path, suffix, rate, layout):
    path = record(tmp_path / f"clip.{suffix}", hertz=(440,), rate=rate, layout=layout)
    samples = read_audio(path)
    assert len(samples) == pytest.approx(16_000, abs=400)
    assert peak_hertz(samples) == pytest.approx(440, abs=2)
    assert samples.std() == pytest.approx(0.3 / 2**0.5, rel=0.1)
    assert np.array_equal(read_audio(path.read_bytes()), samples)


def test_the_extension_is_not_believed(record, tmp_path):
    path = record(tmp_path / "clip.m4a").rename(tmp_path / "clip.wav")
    assert peak_hertz(read_audio(path)) == pytest.approx(200, abs=2)


def test_joined_mp3s_are_read_past_the_length_in_their_header(record, tmp_path):
    one = record(tmp_path / "one.mp3", rate=44_100).read_bytes()
    stream = one[one.index(b"\xff\xfb") :]
    assert len(read_audio(one + stream)) / 16_000 == pytest.approx(2, abs=0.15)


def test_a_tag_after_an_mp3_is_harmless(record, tmp_path):
    clip = record(tmp_path / "clip.mp3", rate=44_100).read_bytes()
    assert len(read_audio(clip + b"LYRICSBEGIN" + b"la " * 200)) / 16_000 == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("stated", [b"\0\0\0\0", b"\xff\xff\xff\xff"])
def test_a_wav_written_to_a_pipe_has_its_true_length(stated):
    wav = encode_audio(np.full(8000, 0.25, np.float32), 16_000, "WAV")
    assert len(read_audio(wav[:4] + stated + wav[8:40] + stated + wav[44:])) == 8000


def test_blocks_join_to_the_whole(record, tmp_path):
    path = record(tmp_path / "long.wav", seconds=20, rate=44_100)
    blocks = list(read_blocks(path))
    assert len(blocks) > 2
    assert sum(map(len, blocks)) == 320_000
    assert np.abs(np.diff(np.concatenate(blocks)[100:-100])).max() < 0.025  # no click at a seam


def test_loud_samples_are_clipped_and_do_not_wrap():
    assert read_audio(encode_audio(np.array([1.5, -1.5], np.float32), 16_000)) == pytest.approx([1, -1], abs=1e-4)


def test_a_playlist_does_not_pull_in_another_file(record, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record(tmp_path / "other.wav")
    (tmp_path / "clip.mp3").write_text("ffconcat version 1.0\nfile other.wav\n")
    with pytest.raises(AudioError):
        read_audio(tmp_path / "clip.mp3")


def test_samples_that_are_not_numbers_are_refused(tmp_path):
    soundfile.write(tmp_path / "nan.wav", np.full(800, np.nan), 16_000, subtype="FLOAT")
    with pytest.raises(AudioError, match="not numbers"):
        read_audio(tmp_path / "nan.wav")


@pytest.mark.parametrize("tracker", [track_pitch, rough_pitch])
@pytest.mark.parametrize("language", ["th", "lo"])
def test_synthetic_pitch_follows_the_tones(language, tracker):
    for digit, tone in TONES[language].items():
        for voice in VOICES:
            shape = contour(tracker(synthesize(parse(f"maa{digit}", language), voice), 16_000))
            expected = [2.5 * (int(level) - 3) for level in tone.value]
            assert semitones(shape[[1, -2]], voice.pitch) == pytest.approx(expected, abs=1.7)


def test_silence_has_no_contour():
    assert contour(track_pitch(np.zeros(8000, np.float32), 16_000)) is None


@pytest.mark.parametrize("suffix", ["wav", "flac", "mp3", "m4a", "opus"])
def test_a_damaged_file_gives_samples_or_a_reason(record, tmp_path, suffix):
    intact = record(tmp_path / f"clip.{suffix}", seconds=0.5, rate=48_000, layout="stereo").read_bytes()
    random, refused = np.random.default_rng(0), 0
    for _ in range(40):
        damaged = np.frombuffer(intact, np.uint8).copy()
        reach = random.choice([48, 400, len(damaged)])
        damaged[random.integers(0, reach, 4)] = random.integers(0, 256, 4)
        try:
            samples = read_audio(damaged.tobytes()[: random.choice([20, 500, len(damaged)])], max_seconds=60)
        except AudioError:
            refused += 1
        else:
            assert len(samples)
            assert np.isfinite(samples).all()
    assert refused


def test_an_absurd_sampling_rate_is_refused():
    with pytest.raises(AudioError, match="1 Hz"):
        read_audio(encode_audio(np.full(16_000, 0.25, np.float32), 1, "WAV"))


def test_many_channels_are_averaged(tmp_path):
    soundfile.write(tmp_path / "array.aiff", np.tile(np.arange(8) / 14, (1600, 1)), 16_000)
    assert read_audio(tmp_path / "array.aiff") == pytest.approx(np.full(1600, 0.25), abs=1e-3)

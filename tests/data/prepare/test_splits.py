import pytest


@pytest.fixture
def corpus(source, write):
    def make(*sizes, word="มา", name="a.csv"):
        speakers = [f"{word}{number}" for number, size in enumerate(sizes) for _ in range(size)]
        return write(
            source / name,
            "text,speaker",
            *(f"{word} {number % 50},{speaker}" for number, speaker in enumerate(speakers)),
        )

    return make


def by_split(result, field):
    clips = result.clips
    return {split: {getattr(clips[name], field) for name in names} for split, names in result.splits.items()}


def are_apart(groups):
    return sum(map(len, groups.values())) == len(set().union(*groups.values()))


@pytest.mark.parametrize("sizes", [(5,) * 20, (1, 1, 1), (60, 20, 10, 5, 3, 2)])
def test_speakers_stay_apart(corpus, prepare, sizes):
    result = prepare(corpus(*sizes))
    assert list(result.splits) == ["train", "validation", "test"]
    assert are_apart(by_split(result, "speaker"))
    assert len(result.splits["train"]) >= min(0.6 * sum(sizes), max(sizes))
    assert "speakers also occur" not in result.err


def test_the_seed_and_the_shares_decide(corpus, prepare):
    table = corpus(*[5] * 20)
    first = prepare(table).splits
    assert list(map(len, first.values())) == [80, 10, 10]
    assert prepare(table).splits == first
    assert prepare(table, "--seed", 1).splits != first
    other = prepare(table, "--test-share", 0.25, "--validation-share", 0).splits
    assert {split: len(names) for split, names in other.items()} == {"train": 75, "test": 25}


def test_one_speaker_is_split_by_text_and_the_overlap_is_reported(corpus, prepare):
    result = prepare(corpus(100))
    assert list(map(len, result.splits.values())) == [80, 10, 10]
    assert are_apart(by_split(result, "text"))
    assert "1 of 1 test speakers also occur in training" in result.err


def test_of_two_speakers_the_smaller_is_held_out(corpus, prepare):
    result = prepare(corpus(20, 60))
    assert by_split(result, "speaker") == {"train": {"มา1"}, "validation": {"มา0"}, "test": {"มา0"}}
    assert "--split-by text" in result.err
    assert len(by_split(prepare(corpus(20, 60), "--split-by", "text"), "speaker")["train"]) == 2


def test_each_language_reaches_each_split(corpus, prepare):
    result = prepare(corpus(*[5] * 20), corpus(2, 2, 2, word="ມາ", name="b.csv"))
    assert list(by_split(result, "lang").values()) == [{"th", "lo"}] * 3


def test_given_splits_are_kept_and_their_overlap_is_reported(source, write, prepare):
    rows = ["มา ไป,som,train", "ดี,noi,train", "มาไป!,som,test", "นา,kham,test", "ตา,dao,Dev"]
    table = write(source / "a.csv", "text,speaker,split", *rows)
    result = prepare(table)
    assert list(map(len, result.splits.values())) == [2, 1, 2]
    assert "1 of 2 test texts also occur in training" in result.err
    assert "1 of 2 test speakers also occur in training: som" in result.err
    assert "validation" not in result.err
    assert are_apart(by_split(prepare(table, "--resplit"), "speaker"))


def test_speakers_stay_apart_across_sources(source, write, prepare):
    tables = [
        write(source / f"{name}.csv", "text,speaker", f"7,{name}", *(f"มา {number},{name}" for number in range(10)))
        for name in ("som", "noi", "kham", "dao")
    ]
    result = prepare(*tables)
    assert list(map(len, result.splits.values())) == [22, 11, 11]
    assert are_apart(by_split(result, "speaker"))


@pytest.mark.parametrize("speakers", ["", "a", "ab", "own"])
def test_the_clips_of_a_recording_stay_in_one_split(source, talk, write, prepare, speakers):
    rows = []
    for name in "pqrst":
        talk(f"{name}.wav")
        voices = [name + "1", name + "2"] if speakers == "own" else speakers or [""]
        rows += [f"{name}.wav,{n},{n + 1},มา {n},{voices[n % len(voices)]}" for n in range(4)]
    splits = prepare(write(source / "a.csv", "file,start,end,text,speaker", *rows)).splits
    assert list(map(len, splits.values())) == [12, 4, 4]
    assert are_apart({split: {name[0] for name in names} for split, names in splits.items()})

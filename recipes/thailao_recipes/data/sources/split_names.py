"""The names that people give to splits."""

import re
from collections.abc import Iterable
from functools import lru_cache

EVAL = "eval"  # It means validation or test, by what else the source has.
USUAL_SPLITS = ("train", "validation", "test", EVAL)
# Common Voice's names for clips outside its three splits.
_OTHER_SPLITS = ("other", "validated", "invalidated", "text", "all_rows")

_WORDS = {
    "train": "train training trn ฝึก ฝึกสอน ฝึกฝน ฝึกหัด เทรน ຝຶກ ຝຶກສອນ ຝຶກຝົນ ຝຶກອົບຮົມ",
    "validation": "validation validate valid val dev devel development ตรวจสอบ ກວດສອບ",
    "test": "test testing tst devtest heldout holdout unseen ทดสอบ เทส เทสต์ ທົດສອບ",
    EVAL: "eval evaluation evaluate ประเมิน ประเมินผล ປະເມີນ ປະເມີນຜົນ",
}
_SPLIT_OF_WORD = {word: split for split, words in _WORDS.items() for word in words.split()}
_WORD = re.compile("[a-z]+|[ก-๎ກ-ໍ]+")
_AFFIXES = re.compile("^(?:ชุด|ข้อมูล|สำหรับ|การ|ຊຸດ|ຂໍ້ມູນ|ການ)+|(?:sets?|data|split|list|files|wavs?|audios?|clips)$")
_SPLIT_LIKE = re.compile(
    r"(?:fold|split|partition)[\W_]*\w{1,2}|blind|exam|ข้อสอบ|ชุดสอบ|.*(?:test(?!imon|ament)|eval|benchmark|held)\w*.*"
)
_ORDINARY_WORDS = re.compile("(?:con|la|pro|fas|grea|shor|at)test|medieval|retrieval|handheld")


def split_in(names: Iterable[str]) -> str:
    """The split in the last of these names that has one: `dev-clean` and `val_manifest.json` give validation."""
    for name in reversed(list(names)):
        if split := _split_in_name(name):
            return split
    return ""


def exact_split(name: str) -> str:
    """The split that a name means if it says nothing more: `testset` and `Test_Data`, but not `test_run`."""
    return _split_of_word(re.sub(r"[\s_.-]", "", name.casefold()))


def split_name(given: str) -> str:
    """A name that `datasets` accepts for a split. Its own word for everything, `all`, is not one."""
    name = re.sub(r"[^a-z0-9]+", "_", given.casefold()).strip("_")[:50]
    return "all_rows" if name == "all" else exact_split(given) or name


@lru_cache(1024)
def known_split(value: str) -> str:
    """What a cell of a split column means, or "" if we cannot tell. `test_clean` stays a split of its own."""
    name = split_name(value)
    if name in USUAL_SPLITS or name in _OTHER_SPLITS:
        return name
    split = _split_in_name(value)
    return (name if value.isascii() else split) if split else ""


def looks_like_a_split(name: str) -> bool:
    folded = name.casefold()
    return bool(_SPLIT_LIKE.fullmatch(folded)) and not _ORDINARY_WORDS.search(folded)


@lru_cache(4096)
def _split_in_name(name: str) -> str:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    words = _WORD.findall(re.sub(r"(held|hold)[\s_-]out", r"\1out", spaced))
    found = set(map(_split_of_word, words)) - {""}
    if len(found) == 1:
        return found.pop()
    if re.search("train[_-]dev", spaced):  # Kaldi's name for rows that were taken out of train
        return "validation"
    return "test" if found and "train" not in found else ""


def _split_of_word(word: str) -> str:
    return _SPLIT_OF_WORD.get(word) or _SPLIT_OF_WORD.get(_AFFIXES.sub("", word), "")

"""Where a reader would pause between two punctuation marks. A written space is evidence of a pause, and no more."""

from collections.abc import Sequence
from itertools import pairwise

from thailao.word import Word

MAX_SYLLABLES = 32  # said in one breath
_SHORTEST, _COMFORTABLE = 5, 14  # syllables; a phrase outside these has a cost

# What a pause costs, and what lowers or raises that. A pause that costs less than nothing is made where it fits.
_BETWEEN_WORDS = 3.0
_INSIDE_WORD = 20.0
_AT_CLAUSE = -1.5
_AT_SPACE = {"th": -3.5, "lo": -2.0}  # Thai spaces end clauses. Lao ones also stand around names and conjunctions.
_BOUND = 5.0

_CLAUSE_OPENERS = frozenset(
    """
    และ แต่ หรือ เพราะ เพราะว่า ซึ่ง เพื่อ ถ้า หาก เมื่อ โดย เนื่องจาก ดังนั้น แม้ว่า หลังจาก ขณะที่ จนกว่า ส่วน เช่น
    ແລະ ແຕ່ ຫຼື ຫລື ເພາະ ເພາະວ່າ ເຊິ່ງ ຊຶ່ງ ເພື່ອ ຖ້າ ຫາກ ເມື່ອ ໂດຍ ເນື່ອງຈາກ ຍ້ອນ ດັ່ງນັ້ນ ຫຼັງຈາກ ຈົນກວ່າ ສ່ວນ ເຊັ່ນ
    """.split()  # noqa: SIM905
)
_CLAUSE_CLOSERS = frozenset({"ว่า", "ວ່າ"})
# These are said in one breath with the next word.
_LEANING = _CLAUSE_OPENERS | frozenset(
    """
    การ ความ ผู้ นัก ที่ ของ ใน กับ จาก ต่อ แก่ ถึง จะ ไม่ ก็ เป็น นาย นาง
    ການ ຄວາມ ຜູ້ ນັກ ທີ່ ຂອງ ໃນ ກັບ ຈາກ ຕໍ່ ແກ່ ເຖິງ ຈະ ຊິ ບໍ່ ກໍ ກໍ່ ເປັນ ທ່ານ ທ້າວ ນາງ
    """.split()  # noqa: SIM905
)


def phrase_ends(words: Sequence[Word], spaced: Sequence[bool]) -> list[int]:
    """After how many syllables each phrase ends. `spaced` tells whether a space follows each word but the last."""
    # Text with a space after most words was cut up for a machine or a learner.
    spaces_count = sum(spaced) <= max(len(spaced) / 2, 2)
    pause_costs = [0.0]
    for (word, following), has_space in zip(pairwise(words), spaced, strict=True):
        pause_costs += [_INSIDE_WORD] * (len(word.syllables) - 1)
        pause_costs.append(_pause_cost(word, following, has_space and spaces_count))
    pause_costs += [_INSIDE_WORD] * (len(words[-1].syllables) - 1) + [0.0]

    cheapest = [(0.0, 0)]  # for each end: the cost so far, and where its last phrase starts
    for end in range(1, len(pause_costs)):
        starts = range(max(end - MAX_SYLLABLES, 0), end)
        cheapest.append(
            min((cheapest[start][0] + _length_cost(end - start) + pause_costs[end], start) for start in starts)
        )
    ends = [len(pause_costs) - 1]
    while start := cheapest[ends[-1]][1]:
        ends.append(start)
    return ends[::-1]


def _pause_cost(word: Word, following: Word, has_space: bool) -> float:
    cost = _BETWEEN_WORDS
    if has_space:
        cost += _AT_SPACE[word.language or "lo"]
    if following.spoken in _CLAUSE_OPENERS or word.spoken in _CLAUSE_CLOSERS:
        cost += _AT_CLAUSE
    is_one_expression = word.start == following.start or word.source == "number" or following.source == "repeat"
    if is_one_expression or word.spoken in _LEANING:
        cost += _BOUND
    return cost


def _length_cost(syllables: int) -> float:
    return max(_SHORTEST - syllables, 0) + (max(syllables - _COMFORTABLE, 0) / 9) ** 2

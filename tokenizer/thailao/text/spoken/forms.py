"""What the readers of spoken forms share."""

from collections.abc import Callable

from thailao.scheme.inventory import Language
from thailao.text.letters import LAO, LEADING_VOWELS, THAI
from thailao.text.patterns import Pattern, any_of
from thailao.word import Source

# Its start, its end, the words that are said (none for what is silent), its source and its confidence.
FoundForm = tuple[int, int, str, Source, float]
# Takes the text, the position of the character that called for it, the end of the last form, and the language.
FormReader = Callable[[str, int, int, Language], FoundForm | None]

LETTER = f"[{THAI}{LAO}]"
_NEXT_WORDS = any_of(
    "ค่ะ คะ ค่า ครับ คับ จ้า นะ นี้ นี่ นั้น ก็ กว่า ต่อ ละ ล่ะ ถึง ที่ จาก หรือ พอ ขึ้น กับ อ่ะ ค่อย ส่ง รวม ทุก สนใจ พร้อม ราคา "
    "จะ ปี ด้วย ครึ่ง สำหรับ ซึ่ง คือ ฟรี ก่อน ຕໍ່ ນີ້ ກໍ ກວ່າ ຫາ ຈາກ ທີ່"
)
# With no spaces between words, a short form that has no last dot ends only where a new word plainly starts.
WORD_END = f"(?:(?!{LETTER})|(?=[{LEADING_VOWELS}]|{_NEXT_WORDS}))"
ends_word = Pattern(WORD_END)


def comes_after(words: tuple[str, ...], text: str, position: int) -> bool:
    """Whether one of these words ends just before `position`, but for a space."""
    return text.endswith(words, 0, position - text.endswith(" ", 0, position))


def look_back(pattern: Pattern, text: str, position: int, reach: int = 32) -> int | None:
    """Where a pattern that ends in `$` starts, if it matches just before `position`."""
    match = pattern.search(text, max(position - reach, 0), position)
    return match.start() if match else None

"""The names of months and days, in all the ways that they are shortened."""

from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern, any_of, listed
from thailao.text.spoken.forms import WORD_END, FoundForm
from thailao.text.spoken.numbers import LIKELY
from thailao.text.spoken.words import WORDS

_INITIALS = ("ม.ค", "ก.พ", "มี.ค", "เม.ย", "พ.ค", "มิ.ย", "ก.ค", "ส.ค", "ก.ย", "ต.ค", "พ.ย", "ธ.ค")
UNDOTTED_MONTHS = {
    initials.replace(".", ""): month for initials, month in zip(_INITIALS, WORDS["th"].months, strict=True)
}
_CLIPPED = "มกรา กุมภา มีนา เมษา พฤษภา มิถุนา กรกฎา กรกฏา สิงหา กันยา ตุลา พฤศจิกา ธันวา"
_NAMES = (*WORDS["th"].months, *WORDS["lo"].months, *_CLIPPED.split())
_SHORT_MONTH = any_of([*_INITIALS, *UNDOTTED_MONTHS])

MONTH = rf"(?:{any_of(_NAMES)}|{_SHORT_MONTH}(?:\.|{WORD_END}))"
MONTH_STARTS = (*_NAMES, *_INITIALS, *UNDOTTED_MONTHS)
DAYS = listed("จันทร์ จัน อังคาร พุธ พฤหัสบดี พฤหัส พฤหัสฯ ศุกร์ ศุก เสาร์ อาทิตย์ ຈັນ ອັງຄານ ພຸດ ພະຫັດ ສຸກ ເສົາ ອາທິດ")
_MONTH_AHEAD = Pattern(rf"(?<!\d\d\d) ?(?P<month>{_SHORT_MONTH})(?!\.){WORD_END}")


def read_month(text: str, position: int, _floor: int, _language: Language) -> FoundForm | None:
    """After a number or a dash a month needs no dots. Elsewhere เมย is a name, and มีค the start of มีคน."""
    match = _MONTH_AHEAD.match(text, position)
    if match is None:
        return None
    return match.start("month"), match.end(), UNDOTTED_MONTHS[match["month"].replace(".", "")], "abbreviation", LIKELY

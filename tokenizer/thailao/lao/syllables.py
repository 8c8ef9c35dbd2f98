"""Cutting Lao letters into syllables. Lao writes every vowel, so one pattern with a little look-ahead does it."""

import re

from thailao.lao.spelling import NATIVE_FINALS, OTHER_FINALS, SILENCER, TONE_MARKS

# Ranges, because a set of many single letters is slow to compile.
_C = "[ກ-ຮໜໝ]"
_T = "[\u0ec8-\u0ecb]?"
_SIGN = "[ະ-ຽ\u0ec8-\u0ecd]"  # anything that leans on the consonant before it
_NATIVE = f"[{''.join(NATIVE_FINALS)}]"
_ANY_FINAL = f"[{''.join(NATIVE_FINALS | OTHER_FINALS)}]"

# A consonant opens the next syllable if a vowel follows it, and ອ or ວ before a final is a vowel: ມາ|ນອນ, ການ|ອອກ.
_OPENS = f"(?:{_SIGN}|(?:ອ{_T}{_ANY_FINAL}|ວ{_NATIVE})(?!{_SIGN}|ອ{_NATIVE}(?!{_SIGN})))"
_FINAL = f"{_ANY_FINAL}(?!{_SIGN})"
# ກວ່າ is a cluster in ດີກວ່າ, but not after the common words that end in ກ.
_CLUSTER_AHEAD = (
    f"[ກຂຄປພບຟຕທ]ຣ(?!{SILENCER}){_OPENS}|[ຂຄ]ວ{_SIGN}|[ປພຟຄ]ລ(?!{SILENCER}){_SIGN}"
    "|(?<![ຈຫຢມປພ]າ|ອີ|[ນສ]ຶ|ທຸ|ຖື|ລູ|ໂລ)ກວ(?:່າ|້າງ|າດ)"
)
_OPTIONAL_FINAL = f"(?:(?!{_CLUSTER_AHEAD}){_ANY_FINAL}(?!{_OPENS}))?"
_SILENT = f"(?:(?:{_C}(?={_C}{SILENCER}))?{_C}[ິຸ]?{SILENCER}(?:{_NATIVE}(?!{_OPENS}))?)*"

_LIQUID_CLUSTER = "[ກຂຄປພບຟດຕທສຊ][ຣຼ]|[ກຂຄປຜພບຟ]ລ"
ONSET = f"(?:ຫ[ງຍຼຣວຢ]|[ກຂຄ]ວ|{_LIQUID_CLUSTER}|{_C}ຼ?)"
# After a leading vowel, a second consonant with nothing to follow it is the final: ແກວ, ເຫວ, but ແຂວງ, ແຫວນ.
_ONSET_OF_BARE_VOWEL = (
    f"(?:[ກຂຄຫ][{TONE_MARKS}]ວ(?={_NATIVE}(?!{_OPENS}))"
    f"|(?:ຫ[ງວ]|[ກຂຄ]ວ|[ກຂຄປຜພບຟ]ລ)(?=[{TONE_MARKS}ະ]|{_NATIVE}(?!{_OPENS}))"
    f"|ຫ[ຍຣ]|[ກຂຄປພບຟດຕທ]ຣ(?![{SILENCER}ະ])|{_C}ຼ?)"
)

_SYLLABLE = "|".join(
    (
        f"{ONSET}(?:[າິີຸູຶ]{_T}|{_T}າ|ື{_T}(?:ອ(?!{_OPENS}|ອ))?){_OPTIONAL_FINAL}",
        f"{ONSET}(?:{_T}[ະຳ]|ົ{_T}(?:ວະ|ວ(?:{_NATIVE}(?!{_OPENS}))?|າ)|ັ{_T}ວະ|ໍ{_T}(?:ອ{_NATIVE}(?!{_OPENS}))?)",
        f"{ONSET}(?:ັ{_T}[ອຽ]|[ັົ]{_T}(?:ວ(?={_NATIVE}(?!{_OPENS})))?|{_T}ຽ){_FINAL}",
        f"ເ{ONSET}(?:ົ{_T}າ|{_T}າະ|ັ{_T}[ຍຽ]ະ?|ັ{_T}{_FINAL}|[ືຶ]{_T}ອ(?:ະ|{_OPTIONAL_FINAL}))",
        f"ເ(?![^ຫ][ລວຣ][ິີ](?!{_NATIVE}(?!{_OPENS}))){ONSET}[ິີ]{_T}(?:ະ|{_OPTIONAL_FINAL})",
        f"ເ(?:ຫ[ງຍຼວ]|{_C})(?:[ືຶ]{_T}{_OPTIONAL_FINAL}|{_T}[ຽາ])",
        f"ແ{ONSET}ັ{_T}{_FINAL}",
        f"[ເແໂ]{_ONSET_OF_BARE_VOWEL}{_T}(?:ະ|{_OPTIONAL_FINAL})",
        f"[ໄໃ](?:(?:ຫ[ງຍຣວ]|[ກຂຄ]ວ|{_LIQUID_CLUSTER})(?:[{TONE_MARKS}]|(?!{_OPENS}))|{_C}ຼ?{_T})",
        f"{ONSET}{_T}(?:ອ{_T}{_FINAL}|ວ{_T}{_FINAL})",
        f"{_C}ອັ{_T}{_FINAL}",
        f"[ງຈສຊຕຖທລຮ]ວ{_T}າ{_NATIVE}(?!{_OPENS})",
        f"{ONSET}{_T}ອ(?!{_OPENS}|ອ)",
    )
)
# Each piece is a syllable, or else one letter with whatever leans on it.
PIECE = re.compile(f"(?:{_SYLLABLE}){_SILENT}(?!{_SIGN})|.{_SIGN}*", re.DOTALL)

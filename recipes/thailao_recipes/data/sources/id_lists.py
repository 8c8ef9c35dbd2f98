"""Lists whose fields are divided by spaces, as the words of their texts are: `ID text` and its relatives."""

import re

from thailao_recipes.data.sources.rows import script_of

_ID = r"[^\s|,;]+?"
_TIME = r"\d[\d:.]*"
_PATTERNS = tuple(
    map(
        re.compile,
        (
            rf'\( *(?P<id>{_ID}) +"(?P<text>.*)" *\)',  # Festival
            rf"(?:<s> *)?(?P<text>.*?)(?: *</s>)? +\((?P<id>{_ID})\)",  # Sphinx, and NIST's trn
            rf"(?P<file>{_ID}) +(?P<channel>\w) +(?P<speaker>\S+) +(?P<start_s>{_TIME}) +(?P<end_s>{_TIME})"
            r"(?: +<[^<>]*,[^<>]*>)?(?P<text>(?: .*)?)",  # NIST's stm
            rf"(?P<id>{_ID}) +(?P<start>{_TIME}) +(?P<end>{_TIME}) +(?P<text>.*)",
            rf"(?P<id>{_ID}) +(?P<file>\S+\.(?:wav|flac|mp3|ogg|opus|m4a))(?: +(?P<duration>[\d.]+)(?= ))?"
            r"(?P<text>(?: .*)?)",  # wav2letter
            rf"(?P<id>{_ID}) +(?P<speaker>(?i:s|sp|spk|speaker|[mf])[_-]?\d+) +(?P<text>.*)",
            rf"(?P<id>{_ID}) +(?P<gender>(?i:male|female)) +(?P<text>.*)",
            rf"(?P<id>{_ID}):?(?: +(?![|,;\t])(?P<text>[^\t]*))?",
        ),
    )
)
_MOST = 0.8


def list_pattern(lines: list[str]) -> re.Pattern[str] | None:
    """The form that these lines have, with a group for each field. A sentence that starts with a number has none."""
    lines = [line for line in lines if not line.startswith(";;")]
    if not lines:
        return None
    for pattern in _PATTERNS:
        matches = [match for match in map(pattern.fullmatch, lines) if match]
        names = [match.groupdict().get("id") or match["file"] for match in matches]
        has_text = 2 * sum(script_of(match["text"] or "") is not None for match in matches) > len(matches)
        is_divided = 2 * sum(bool(re.match(r"[^|,;]* [|,;] ", line)) for line in lines) > len(lines)
        if has_text and not is_divided and sum(map(_is_id, names)) >= _MOST * len(lines):
            return pattern
    return None


def _is_id(name: str) -> bool:
    """Letters and digits, a padded number or a file's name; not a word, an amount or a numbered line's `1.`."""
    if re.search(r"\.[A-Za-z]\w{1,3}$", name):
        return True
    if script_of(name):
        return "_" in name
    return bool(re.search(r"[A-Za-z].*\d|\d.*[A-Za-z]|\w[_/]\w|\d-\d+-\d|^0\d+$|^\d{5,}$", name))

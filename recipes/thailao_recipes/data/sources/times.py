"""Times that cut clips out of recordings: their columns, and their unit, which is checked against the audio."""

import math
import re
import statistics
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao_recipes.audio.io import AudioLength, measure_audio
from thailao_recipes.data.sources.columns import flagged_column, time_role
from thailao_recipes.data.sources.rows import Problem, SourceOptions, bare_text
from thailao_recipes.data.sources.stores import Content, DamagedMemberError, fetching, open_content

SAMPLES = 0.0  # in place of the ticks in a second: as many as the recording has samples
MAX_OVERSHOOT = 0.5  # Times that were rounded may end a little after the recording. This is Kaldi's own allowance.
_TICKS = {"s": 1.0, "ms": 1000.0, "us": 1e6, "samples": SAMPLES}
_UNIT_NAMES = {
    1.0: "seconds",
    1000.0: "milliseconds",
    1e6: "microseconds",
    SAMPLES: "samples",
    1e7: "HTK's units of 100 ns",
}
# The last two are never assumed, but where they fit as well as another unit, nobody can tell which is meant.
_GUESSED_TICKS = (1.0, 1000.0, SAMPLES, 1e7, 1e6, 100.0, 16_000.0)
_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d{1,4}):([0-5]?\d(?:[.,]\d+)?)")
_NUMBER = re.compile(r"(\d+(?:[.,]\d*)?(?:e[+-]?\d+)?|\.\d+) ?(ms|s|sec)?", re.IGNORECASE)
_GROUPED_NUMBER = re.compile(r"\d{1,3}(?:,\d{3}){2,}|\d{1,3}(?:,\d{3})+\.\d+|\d{1,3}(?: \d{3})+")
_SPAN = re.compile(r"[\[(]? ?(\d[\d:.,]*s?)(?: ?(?:-+>|[-–~]) ?|, | to )(\d[\d:.,]*s?) ?[\])]?")
_RECORDINGS_TO_MEASURE = 12
_FASTEST = 0.015  # seconds for each letter, which no speaker reaches
_USUAL_PACE = (0.03, 0.6)
_MALFORMED = Problem("malformed row", "Its times must be such as 1.5 or 0:01:30.5, and in order.")


class Time(NamedTuple):
    value: float
    is_seconds: bool  # as a clock's are, whatever the unit of plain numbers
    may_be_thousands: bool = False  # 1,500 is a second and a half both in seconds and in milliseconds

    def seconds(self, ticks: float) -> float:
        if self.is_seconds:
            return self.value
        return self.value * (1000 if self.may_be_thousands and ticks > 1 else 1) / ticks


class TimedText(NamedTuple):
    """A row as its table gives it, for working out what its times mean."""

    audio: Content | None
    text: str
    start: str
    end: str
    duration: str = ""


class TimeColumns(NamedTuple):
    start: int  # the same as `end` where one cell holds both
    end: int | None
    duration: int | None
    unit: str = ""  # as the start's name gives it
    duration_unit: str = ""
    is_declared: bool = False  # by a flag or by NeMo's `offset`, and so never a mere note
    doubt: str = ""  # their names, if nothing but the order of their numbers suggests that they are times


class Clock(NamedTuple):
    """How to turn a row's cells into seconds."""

    ticks: float  # in a second, or SAMPLES
    duration_ticks: float

    def __str__(self) -> str:
        return _UNIT_NAMES.get(self.ticks, f"{self.ticks:g} to a second")

    def stretch(self, row: TimedText) -> tuple[float | None, float | None] | Problem:
        """Start and end in seconds. A duration alone is only a claim about the file, so it cuts nothing."""
        if not row.start:
            return _MALFORMED if row.end else (None, None)
        has_end = row.end not in ("", "-1", "-1.0")
        first = parse_time(row.start)
        second = parse_time(row.end if has_end else row.duration or "0")
        if first is None or second is None:
            return _MALFORMED
        rate = 1
        if SAMPLES in self:
            length = None if row.audio is None else length_of(row.audio)
            if length is None:
                return None, None  # Reading the audio will say what is wrong with it.
            rate = length.sampling_rate
        start = first.seconds(self.ticks or rate)
        if not has_end:
            return start, start + second.seconds(self.duration_ticks or rate) if second.value else None
        end = second.seconds(self.ticks or rate)
        return (start, end) if end > start else _MALFORMED


def parse_time(cell: str) -> Time | None:
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
    if clock := _CLOCK.fullmatch(cell):
        return Time(int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", ".")), True)
    number = _NUMBER.fullmatch(re.sub("[, ]", "", cell) if _GROUPED_NUMBER.fullmatch(cell) else cell)
    if not number or not math.isfinite(value := float(number[1].replace(",", "."))):
        return None
    suffix = (number[2] or "").lower()
    time = Time(value, False, bool(re.fullmatch(r"[1-9]\d{0,2},\d{3}", number[1])))
    return Time(time.seconds(1000 if suffix == "ms" else 1), True) if suffix else time


def span_ends(cell: str) -> tuple[str, str] | None:
    """The two times of `0:01 - 0:04`, `00:00:01,000 --> 00:00:04,000` or `[1.0, 4.0]`."""
    match = _SPAN.fullmatch(cell)
    first = match and parse_time(match[1])
    last = match and parse_time(match[2])
    return (match[1], match[2]) if match and first and last and first.value < last.value else None


def ticks_of(unit: str) -> float:
    if unit in _TICKS:
        return _TICKS[unit]
    if not unit.isdecimal() or not int(unit):
        raise ThaiLaoError(f"--time-unit must be s, ms, us, samples, or how many make a second, not {unit!r}.")
    return float(unit)


def named_time_columns(
    names: Sequence[str], free: Sequence[int], options: SourceOptions, table: str
) -> TimeColumns | None:
    """By their flags, or by the names of the `free` columns, which hold times and have no other role."""
    found: dict[str, int | None] = {}
    for column in free:
        found.setdefault(time_role(names[column])[0], column)
    is_declared = "offset" in found and "start" not in found
    if is_declared:
        found["start"] = found["offset"]
    elif "offset" in found and any("onset" in names[column].lower() for column in free):
        found.setdefault("end", found["offset"])
    for role in ("start", "end", "duration"):
        if (flagged := getattr(options, f"{role}_column")) is not None:
            found[role] = flagged_column(flagged, role, names, table)
            is_declared = True
    start = found.get("start")
    end = found.get("end")
    duration = found.get("duration")
    if start is None:
        if end is not None and options.end_column and not options.start_column:
            raise ThaiLaoError(f"{table} has no column for the clips' starts: name it with --start-column.")
        return None
    if end is not None and not options.duration_column:
        duration = None
    elif duration is not None and not options.end_column:
        end = None
    if end is None and duration is None and not is_declared:
        return None
    duration_unit = "" if duration is None else time_role(names[duration])[1]
    return TimeColumns(start, end, duration, time_role(names[start])[1], duration_unit, is_declared)


def read_clock(
    rows: Sequence[TimedText], columns: TimeColumns, options: SourceOptions, table: str, warn: Callable[[str], None]
) -> Clock | None:
    """The unit in which the times fit their audio, or None if they only note where clips were once cut from."""
    unit = options.time_unit or columns.unit
    clocks = [_clock(ticks, columns) for ticks in ((ticks_of(unit),) if unit else _GUESSED_TICKS)]
    measured = _measured(rows)
    if columns.doubt:
        if any(_would_explain_the_length(clock, measured) for clock in clocks[:3]):
            raise ThaiLaoError(
                f"In {table}, columns {columns.doubt} may be the times of a clip in each file: "
                "name them with --start-column and --end-column, or give --start-column none."
            )
        return None
    if not measured:
        return clocks[0]
    fits = {clock: fit for clock in clocks if (fit := _fit(clock, measured))}
    if not fits:
        return clocks[0]
    is_shared = len({row.audio for row in rows if row.audio}) < len(
        {(row.audio, row.start) for row in rows if row.audio}
    )
    inside = [clock for clock, fit in fits.items() if fit.inside > 0.5 and (unit or fit.pace >= _FASTEST)]
    is_cut_already = any(fit.whole > 0.5 and (fit.inside < 1 or not is_shared) for fit in fits.values())
    if is_cut_already and not (columns.is_declared and fits.get(clocks[0], _NO_FIT).inside == 1):
        return None
    if not inside:
        if is_shared or columns.is_declared:
            if unit or fits.get(clocks[0], _NO_FIT).inside:
                return clocks[0]
            raise ThaiLaoError(f"The times in {table} fit their audio in no unit that we know: give --time-unit.")
        warn(f"The times in {table} lie outside their audio, so each file is taken whole: --time-unit may fix that.")
        return None
    if len(inside) > 1:
        usual = [clock for clock in inside if _USUAL_PACE[0] <= fits[clock].pace <= _USUAL_PACE[1]]
        is_fractional = any(not (parse_time(row.start) or Time(0, True)).value.is_integer() for row in rows)
        is_seconds = inside[0] == clocks[0] and (is_fractional or not usual or inside[0] in usual)
        inside = inside[:1] if is_seconds else usual or inside
    if len(inside) > 1 or (not unit and inside[0].ticks not in _UNIT_NAMES):
        units = " or ".join(map(str, inside))
        raise ThaiLaoError(f"The times in {table} may be in {units}: say which with --time-unit.")
    return inside[0]


def length_of(content: Content) -> AudioLength | None:
    return _measure(content) if isinstance(content, bytes) else _measure_file(content)


def forget_lengths() -> None:
    """Files may have changed since an earlier run in this process."""
    _measure_file.cache_clear()


class _ClockFit(NamedTuple):
    inside: float  # the share of rows that lie within their audio
    whole: float  # the share that are as long as their audio
    pace: float  # the median seconds for each letter


_NO_FIT = _ClockFit(0, 0, 0)


def _clock(ticks: float, columns: TimeColumns) -> Clock:
    return Clock(ticks, _TICKS[columns.duration_unit] if columns.duration_unit else ticks)


def _measured(rows: Sequence[TimedText]) -> list[tuple[TimedText, AudioLength]]:
    lengths: dict[Content, AudioLength | None] = {}
    measured = []
    for row in rows:
        if row.audio is None or not row.start:
            continue
        if row.audio not in lengths and len(lengths) < _RECORDINGS_TO_MEASURE:
            lengths[row.audio] = length_of(row.audio)
        if length := lengths.get(row.audio):
            measured.append((row, length))
    return measured


def _fit(clock: Clock, measured: list[tuple[TimedText, AudioLength]]) -> _ClockFit | None:
    inside = whole = 0
    paces = []
    for row, length in measured:
        if clock.ticks == length.sampling_rate:
            return None  # The same as SAMPLES, unless it was asked for, and then no other unit is tried.
        stretch = clock.stretch(row)
        if isinstance(stretch, Problem) or stretch[0] is None:
            continue
        start = stretch[0]
        end = length.seconds if stretch[1] is None else stretch[1]
        inside += start < length.seconds and end <= length.seconds + MAX_OVERSHOOT
        whole += abs(end - start - length.seconds) <= 0.1 + 0.01 * length.seconds
        paces.append((end - start) / max(len(bare_text(row.text)), 1))
    return _ClockFit(inside / len(paces), whole / len(paces), statistics.median(paces)) if paces else None


def _would_explain_the_length(clock: Clock, measured: list[tuple[TimedText, AudioLength]]) -> bool:
    """Whether the files are too long for their texts, and the stretches are not."""
    fit = _fit(clock, measured)
    if fit is None or fit.inside < 0.9 or not _USUAL_PACE[0] <= fit.pace <= _USUAL_PACE[1]:
        return False
    whole_pace = statistics.median(length.seconds / max(len(bare_text(row.text)), 1) for row, length in measured)
    return whole_pace > max(1.5 * fit.pace, _USUAL_PACE[1] / 2)


def _measure(content: Content) -> AudioLength | None:
    try:
        with open_content(content) as file:
            if isinstance(content, bytes):
                return measure_audio(file)
            with fetching(content):
                return measure_audio(file)
    except (OSError, DamagedMemberError):
        return None


_measure_file = lru_cache(4096)(_measure)

"""Reads times as Unix seconds. One without a zone is taken as UTC."""

import datetime
import re
import statistics
import zoneinfo
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import dateutil.parser

from ..messages import Refusal
from . import names, values

DAY = 86400
EXCEL_DAYS_TO_1970 = 25569
EPOCH = datetime.datetime(1970, 1, 1)
ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?$")
COMPACT = re.compile(r"^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T_ ]?(\d\d)(\d\d)(\d\d))?(?!\d)")
# Some programs write the fraction of a second after the zone.
CLOCK = re.compile(r"(?<![\d:+])([01]?\d|2[0-4]):([0-5]\d)(?::([0-6]\d(?:[.,]\d+)?))?(?:Z(\.\d+))?")
DAY_AND_MONTH = re.compile(r"(?<![\d./-])(\d\d?)([./-]) ?\d\d?\2 ?(\d\d|\d{4})(?![\d:])")
ANY_DATE = re.compile(rf"{DAY_AND_MONTH.pattern}|\d{{4}}[./-]\d\d?[./-]\d|[a-zA-Z]{{3}}\W*\d")


@cache
def zone_offsets() -> dict[str, float]:
    """By abbreviation. One such as IST, on which its zones do not mostly agree, is left out."""
    votes: dict[str, Counter[float]] = defaultdict(Counter)
    for zone in map(zoneinfo.ZoneInfo, zoneinfo.available_timezones()):
        for moment in (datetime.datetime(2020, month, 1, tzinfo=zone) for month in (1, 7)):
            offset = moment.utcoffset() or datetime.timedelta()
            votes[moment.strftime("%Z")][offset.total_seconds()] += 1
    offsets = {name: seconds for name, own in votes.items() for seconds, count in own.items()
               if 3 * count > 2 * own.total()}
    return offsets | {"MEZ": offsets["CET"], "MESZ": offsets["CEST"]}


class Hour(NamedTuple):
    start: float  # since 1970, or since midnight without a date
    has_date: bool
    unknown_zone: str


@lru_cache(maxsize=1 << 16)
def hour_of(text: str, dates: str) -> Hour | None:
    """dateutil is slow, so it gets each time without its minutes and seconds."""
    # It reads GMT+1 as west of Greenwich, and knows other languages' months only by three letters.
    text = re.sub(r"[A-Z]{3,}(?=[+-]\d\d?(:?\d\d)?\b(?!-))(?<!\d-...)| ?[(\[].*", "", text)
    text = re.sub(r"(?<=[A-Za-z][a-z]{2})[a-z]+", "", text).replace("_", " ")
    first = DAY_AND_MONTH.search(text)
    zones: list[str] = []

    def offset(name: str | None, seconds: int | None) -> int:
        if name and seconds is None and name not in zone_offsets():
            zones.append(name)
        return int(zone_offsets().get(name, 0)) if name and seconds is None else seconds or 0

    try:
        # What the text does not give comes from the default, and then differs between the two.
        moment, again = (
            dateutil.parser.parse(text, default=default, tzinfos=offset,
                                  dayfirst=bool(first) and dates == "dmy")
            for default in (EPOCH, datetime.datetime(1971, 3, 2)))
    except (ValueError, ArithmeticError):
        return None
    if first and int(first[1]) != (moment.day if dates == "dmy" else moment.month):
        return None  # it has swapped them to make them fit
    has_date = moment == again
    has_no_date = (moment.date(), again.day) == (EPOCH.date(), 2)
    is_whole = has_no_date or has_date and ANY_DATE.search(text)
    return Hour(moment.timestamp(), has_date, "".join(zones[:1])) if is_whole else None


def split_at_hour(text: str) -> tuple[str, float | None]:
    """The text at the full hour, and the seconds since then if it has a time of day."""
    text = values.plain(text[:80])
    if compact := COMPACT.match(text):
        form = r"\1-\2-\3 \4:\5:\6" if compact[4] else r"\1-\2-\3"
        text = compact.expand(form) + text[compact.end():]
    clock = CLOCK.search(text)
    if not clock:
        return text, None
    hour, minute, second, fraction = clock.groups("0")
    seconds = int(minute) * 60 + float(second.replace(",", ".")) + float(fraction)
    days, hours = divmod(int(hour), 24)
    return f"{text[:clock.start()]}{hours:02}:00{text[clock.end():]}", days * DAY + seconds


def hour_in_either_order(text: str) -> Hour | None:
    hour, seconds = split_at_hour(text)
    is_possible = seconds is not None or ANY_DATE.search(hour)
    return (hour_of(hour, "dmy") or hour_of(hour, "mdy")) if is_possible else None


@lru_cache(maxsize=1 << 10)  # a fleet reports at the same moments
def seconds_of(text: str, dates: str = "dmy") -> float | None:
    if ISO.match(text):  # the usual form, five times as fast
        try:
            moment = datetime.datetime.fromisoformat(text)
            return moment.timestamp() if moment.tzinfo else (moment - EPOCH).total_seconds()
        except ValueError:
            pass  # such as a leap second
    at_hour, seconds = split_at_hour(text)
    hour = hour_of(at_hour, dates or "dmy")
    is_time = hour and (hour.has_date or seconds is not None)
    return hour.start + (seconds or 0) if hour and is_time else None


def on_nearest_day(latest: float, clock: float) -> float:
    """A time of day, on the day that keeps it nearest to the latest time."""
    return clock + DAY * round((latest - clock) / DAY)


def has_date(text: str) -> bool:
    hour = hour_in_either_order(text)
    return hour is not None and hour.has_date


def has_clock(text: str) -> bool:
    return split_at_hour(text)[1] is not None and hour_in_either_order(text) is not None


def refuse_unknown_zones(sample: list[str], name: str) -> None:
    for hour in filter(None, map(hour_in_either_order, sample)):
        if hour.unknown_zone:
            raise Refusal(f"{name}: the time zone {hour.unknown_zone} is unknown, or is the name "
                          "of several. Write it as an offset, such as +05:30.")


def is_unix_time(text: str) -> bool:
    """From 2001 to 2039, in seconds or a smaller unit."""
    number = values.number(text) or 0
    return any(1e9 <= number / 1000 ** power < 2.2e9 for power in range(4))


def could_be_time(name: str, sample: list[str]) -> bool:
    """Any number could be a count of seconds, so a small one needs a name that says so."""
    is_named = name.lower() == "m" or (
        names.has(name, names.TIME) and len(names.words_of(name)) < 4)
    test = values.is_number if is_named and len(set(sample)) > 1 else is_unix_time
    return 2 * sum(has_clock(text) or test(text) for text in sample) > len(sample)


def joined(date: str, clock: str, dates: str = "") -> str:
    """One text for both. Loggers write them as yymmdd and hhmmss, and spreadsheets as days."""
    if not (date and clock):
        return ""
    if re.fullmatch(r"\d{5}", date) and re.fullmatch(r"0([.,]\d+)?", clock):
        return date + clock[1:]
    if re.fullmatch(r"\d{6}", date):
        first, second, third = date[:2], date[2:4], date[4:]
        date = f"{first}/{second}/{third}" if dates else f"20{first}-{second}-{third}"
    elif re.fullmatch(r"\d{8}", date):
        date = f"{date[:4]}-{date[4:6]}-{date[6:]}"
    if digits := re.fullmatch(r"(\d{1,6})(\.\d+)?", clock):
        clock = "{}:{}:{}".format(*re.findall("..", digits[1].zfill(6))) + (digits[2] or "")
    return f"{date} {clock}"


@dataclass(frozen=True)
class TimeFormat:
    read: Callable[[str], float | None]
    words: str
    has_dates: bool = True
    has_clock: bool = True


def find_format(sample: list[str], column: Callable[[], Iterable[str]], dates: str,
                name: str, title: str = "") -> TimeFormat:
    """`column` gives all the values, of which `sample` is the start. `title` is its name."""
    sample = sample[:500]
    dated, clocked = sum(map(has_date, sample)), sum(map(has_clock, sample))
    numbers = [number for number in map(values.number, sample) if number is not None]
    if len(numbers) > max(dated, clocked):
        return numeric_format(numbers, names.has(title, names.MILLISECONDS))
    words = "" if clocked else "dates alone, so the file's order counts within a day"
    if clocked and not dated:
        words = "times of day, in the file's order"
    if any(map(DAY_AND_MONTH.search, sample)):
        doubt = ""
        if not dates:
            found = map(DAY_AND_MONTH.search, map(values.plain, column()))
            dates, doubt = day_or_month_first({date[0] for date in found if date}, name)
        first = "day first" if dates == "dmy" else "month first"
        words = ", ".join(filter(None, [first + doubt, words]))
    return TimeFormat(lambda text: seconds_of(text, dates), words, dated > 0, clocked > 0)


def numeric_format(numbers: list[float], is_named_milliseconds: bool) -> TimeFormat:
    middle = statistics.median(numbers)
    ordered = sorted(set(numbers))
    step = statistics.median([b - a for a, b in zip(ordered, ordered[1:])] or [1])
    unit, origin, words = 1.0, 0, "seconds"
    whole_seconds = all(abs(n * DAY - round(n * DAY)) < 0.1 for n in numbers)
    if 25000 < middle < 75000 and (
            step < 0.01 or whole_seconds and any(round(n, 4) != n for n in numbers)):
        unit, origin, words = DAY, EXCEL_DAYS_TO_1970, "a spreadsheet's days"
    if is_named_milliseconds:
        unit, origin, words = 1e-3, 0, "milliseconds"
    for least, prefix in ((1e11, "milli"), (1e14, "micro"), (1e17, "nano")):
        if middle > least:
            unit, words = 1e8 / least, f"{prefix}seconds"

    def read(text: str) -> float | None:
        number = values.number(text)
        return None if number is None else round((number - origin) * unit, 3 if origin else 6)

    return TimeFormat(read, words)


def day_or_month_first(written: set[str], name: str) -> tuple[str, str]:
    """dmy or mdy, and words for any doubt. Refuses where the choice changes the fixes' order."""
    days = {order: {date: day for date in written if (day := seconds_of(date, order)) is not None}
            for order in ("dmy", "mdy")}
    only = {order: sorted(days[order].keys() - days[other].keys())
            for order, other in (("dmy", "mdy"), ("mdy", "dmy"))}
    ask = "Give --dates dmy for day first, or --dates mdy for month first."
    if only["dmy"] and only["mdy"]:
        raise Refusal(f"{name}: {only['dmy'][0]} has the day first, but {only['mdy'][0]} the "
                      f"month. {ask} The other dates are then left out.")
    if only["dmy"] or only["mdy"] or not days["dmy"]:
        return "mdy" if only["mdy"] else "dmy", ""
    ordered = sorted(days["dmy"], key=days["dmy"].__getitem__)
    for early, late in zip(ordered, ordered[1:]):
        if days["mdy"][early] > days["mdy"][late]:
            raise Refusal(f"{name}: the dates are ambiguous: {early} comes before {late} if the "
                          f"day is first, and after it if the month is. {ask}")
    # Tracks are more often recorded on days that follow each other than once a month.
    order, other = sorted(days, key=lambda o: max(days[o].values()) - min(days[o].values()))
    return order, f" (--dates {other} would fit too, in the same order)"

"""Reads times as Unix seconds. One without a zone is taken as UTC."""

import contextlib
import datetime
import re
import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from ..messages import Refusal
from . import names, values

DAY = 86400
EXCEL_DAYS_TO_1970 = 25569
MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
ZONES = {"": 0, "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2,
         "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5,
         "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
CLOCK = re.compile(r"(?:^|(?<=[\sT_]))(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([AP])\.?M\.?)?"
                   r"\s*([A-Z]*)\s*(?:([+-])(\d\d?):?(\d\d)?)?(\.\d+)?(?: ?[(\[].*[)\]])?$",
                   re.IGNORECASE)
ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?$")
EPOCH = datetime.datetime(1970, 1, 1)
COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[T_ ]?(\d\d)(\d\d)(\d\d)(\.\d+)?(\D.*)?)?$")
DAY_AND_MONTH = re.compile(r"\d\d?([./-]) ?\d\d?\1 ?(\d\d|\d{4})$")


def date_and_clock(text: str) -> tuple[str, float | None]:
    """The date as written, and the seconds since its midnight in UTC."""
    text = values.plain(text[:80])
    if ":" not in text[:14] and (compact := COMPACT.match(text)):
        parts = compact.groups("")
        text = ("{}-{}-{} {}:{}:{}{}{}" if parts[3] else "{}-{}-{}").format(*parts)
    match = CLOCK.search(text)
    if not match:
        return text, None
    hour, minute, second, half, zone, sign, zone_hours, zone_minutes, fraction = match.groups("")
    seconds = float(second.replace(",", ".") or 0) + float(fraction or 0)
    if not (sign or zone.upper() in ZONES) or int(hour) > 24 or int(minute) > 59 or seconds >= 61:
        return text, None
    hours = int(hour) % 12 + 12 * (half.upper() == "P") if half else int(hour)
    # An offset says all, whatever name stands before it.
    offset = int(sign + "1") * (int(zone_hours) * 3600 + int(zone_minutes or 0) * 60) if sign else (
        ZONES[zone.upper()] * 3600)
    return text[:match.start()].rstrip("Tt_, "), hours * 3600 + int(minute) * 60 + seconds - offset


@lru_cache(maxsize=1 << 16)
def day_number(date: str, dates: str) -> int | None:
    """Days since 1970. `dates` is dmy or mdy, for those that begin with neither year nor name."""
    if not re.fullmatch(r"[A-Za-z\d\s,./-]{6,40}", date):
        return None
    numbers = re.findall(r"\d+", date)
    named = [MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]{3,}", date.lower())
             if word[:3] in MONTHS]
    if len(named) == 1 and len(numbers) == 2:
        day, year = sorted(numbers, key=len)
        month = str(named[0])
    elif re.fullmatch(r"\d{4}([./-])\d\d?\1\d\d?", date):
        year, month, day = numbers
    elif DAY_AND_MONTH.match(date):
        day, month, year = numbers if dates == "dmy" else (numbers[1], numbers[0], numbers[2])
    else:
        return None
    century = 0 if len(year) > 2 else 2000 if int(year) < 70 else 1900
    try:
        return (datetime.date(century + int(year), int(month), int(day))
                - datetime.date(1970, 1, 1)).days
    except (ValueError, OverflowError):
        return None


@lru_cache(maxsize=1 << 10)  # a fleet reports at the same moments
def seconds_of(text: str, dates: str = "dmy") -> float | None:
    if ISO.match(text):  # the usual form, five times as fast
        with contextlib.suppress(ValueError):
            moment = datetime.datetime.fromisoformat(text)
            return moment.timestamp() if moment.tzinfo else (moment - EPOCH).total_seconds()
    date, clock = date_and_clock(text)
    day = day_number(date, dates) if date else None if clock is None else 0
    return None if day is None else day * DAY + (clock or 0)


def has_date(text: str) -> bool:
    date = date_and_clock(text)[0]
    return any(day_number(date, dates) is not None for dates in ("dmy", "mdy"))


def has_clock(text: str) -> bool:
    date, clock = date_and_clock(text)
    return clock is not None and (not date or has_date(text))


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
    if any(DAY_AND_MONTH.match(date_and_clock(text)[0]) for text in sample):
        doubt = ""
        if not dates:
            dates, doubt = day_or_month_first({date_and_clock(text)[0] for text in column()}, name)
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
    days = {order: {date: day for date in written if (day := day_number(date, order)) is not None}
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

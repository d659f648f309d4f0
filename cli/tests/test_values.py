"""Times and numbers as people write them."""

import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from congestion_cli.messages import Refusal
from congestion_cli.reader import times, values

EIGHT_AM = 1741939200  # on 14 March 2025
FORMS = {"%Y-%m-%d %H:%M:%S": "", "%Y/%m/%d %H:%M:%S UTC": "", "%Y%m%d_%H%M%S": "",
         "%H:%M:%S %d-%b-%Y": "", "%a %B %d %Y %H:%M:%S GMT+0000 (UTC)": "",
         "%d.%m.%Y %H:%M:%S": "dmy", "%m/%d/%Y %I:%M:%S %p": "mdy", "%d %b %Y, %H:%M:%S": "mdy"}


@given(st.integers(0, 4 * 10 ** 9), st.sampled_from(list(FORMS)))
def test_a_time_reads_back(seconds, form):
    text = (times.EPOCH + datetime.timedelta(seconds=seconds)).strftime(form)
    assert times.seconds_of(text, FORMS[form]) == seconds
    assert times.has_date(text) and times.has_clock(text)


@pytest.mark.parametrize("text", [
    "2025-03-14 17:00:00 JST", "2025-03-14 18:00 AEST", "14.03.2025 09:00:00 MEZ",
    "2025-03-14 03:00:00 CDT", "2025-03-14 09:00:00 GMT+1", "2025-03-14T09:00:00+0100",
    "2025-03-14 03:00:00-05", "2025-03-14 03:00:00 GMT-05:00", "2025-03-14T08:00:00Z.000",
    "14-MAR-25 08:00:00", "14 Marzo 2025 8:00", "20250314T080000Z", "14/3/25 8:00 am"])
def test_eight_in_the_morning(text):
    assert times.seconds_of(text) == EIGHT_AM


@pytest.mark.parametrize("text", ["5", "May", "12.5", "250314", "1 2 3", "10.5.3", "Bus 12",
                                  "2025-13-40 08:00", "4.9001", "08:61", "Mar 2025"])
def test_no_time(text):
    assert times.seconds_of(text) is None
    assert not (times.has_date(text) or times.has_clock(text))


@pytest.mark.parametrize("zone", ["IST", "XYZT"])
def test_an_unclear_zone_is_named(read, zone):
    with pytest.raises(Refusal, match=f"time zone {zone}"):
        read(f"time,lon,lat\n2025-03-14 08:00 {zone},1,1\n2025-03-14 08:01 {zone},1,1.001\n")


@given(st.text("0123456789:-/. TZ+APMarch,(", max_size=30) | st.text())
def test_any_text_is_a_value_or_none(text):
    for read in times.seconds_of, values.coordinate:
        assert isinstance(read(text), float | None)


@given(st.integers(0, 179), st.integers(0, 59), st.integers(0, 59), st.sampled_from("EW"))
def test_an_angle_reads_back(degrees, minutes, seconds, side):
    angle = (degrees + minutes / 60 + seconds / 3600) * (1 if side == "E" else -1)
    assert values.coordinate(f"{degrees}°{minutes}'{seconds}\"{side}") == pytest.approx(angle)

"""The same rows give the same fixes, however the file is saved."""

import bz2
import csv
import gzip
import io
import json
import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st

from congestion_cli.messages import Refusal

PLAIN = "vehicle,time,lon,lat\na,1741939200,4.9001,52.3701\na,1741939210,4.9002,52.3703\n"
IDS = st.lists(st.text("abcXYZ019 éüßØ€'\",;-", min_size=1, max_size=9).map(lambda id: f"v{id}.")
               .filter(lambda id: "  " not in id), min_size=1, max_size=4, unique=True)


def fleet(ids):
    return [(id, 1741939200 + 10 * i, round(4.9 + k / 10 + i / 1000, 4), round(52.37 + i / 999, 4))
            for i in range(5) for k, id in enumerate(ids)]


@given(IDS, st.sampled_from(",;\t|"), st.sampled_from(["\n", "\r\n", "\r"]), st.booleans(),
       st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]))
def test_text_reads_back(read, ids, delimiter, line_end, has_decimal_comma, encoding):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end)
    writer.writerow(["vehicle", "time", "lon", "lat"])
    for id, *numbers in fleet(ids):
        writer.writerow([id, *(str(n).replace(".", "," if has_decimal_comma else ".")
                               for n in numbers)])
    assert read(text.getvalue().encode(encoding)).fixes == fleet(ids)


@given(IDS, st.sampled_from([None, 1]), st.sampled_from(["list", "deep", "lines", "sequence"]))
def test_json_reads_back(read, ids, indent, form):
    records = [{"vehicle": id, "time": time, "speed": float("nan"), "at": {"lon": x, "lat": y}}
               for id, time, x, y in fleet(ids)]
    text = {"list": json.dumps(records, indent=indent),
            "deep": json.dumps({"version": 1, "data": {"fixes": records}}, indent=indent),
            "lines": "\n".join(map(json.dumps, records)),
            "sequence": "".join(f"\x1e{json.dumps(record)}\n" for record in records)}[form]
    assert read(text).fixes == fleet(ids)


def test_a_letter_late_in_the_file_tells_the_encoding(read):
    text = PLAIN + "a,1741939220,4.9003,52.3705\n" * 9000 + "Zoë,1741939200,5.1001,52.1001\n"
    assert "Zoë" in read(text.encode("cp1252")).sizes


def test_another_encoding_takes_the_flag(read):
    assert list(read(PLAIN.replace("a,", "京A,").encode("gbk"), encoding="gbk").sizes) == ["京A"]


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, bz2.compress,
                                  lambda data: bz2.compress(data, 1)])
def test_compression_changes_nothing(read, pack):
    assert read(pack(PLAIN.encode())).fixes == read(PLAIN).fixes


def test_a_damaged_archive_is_refused(read):
    with pytest.raises(Refusal, match="damaged archive"):
        read(gzip.compress(PLAIN.encode(), 0).replace(b"4.9001", b"4.8001"))


def test_degrees_and_minutes_after_zeros(read):
    result = read("time,lat,N/S,lon,E/W\n" + "1741939200,0000.0000,N,00000.0000,E\n" * 3
                  + "1741939210,4530.0000,S,01015.0000,W\n")
    assert result.fixes[-1][2:] == (-10.25, -45.5)


@pytest.mark.parametrize("text", ["# lon lat alt\n4.9001 52.3701 3\n4.9002 52.3702 4\n",
                                  "$COL,GNSS,lon,lat,alt\n$GNSS,4.9001,52.3701,3\n"])
def test_a_mark_before_the_header_shifts_nothing(read, text):
    assert read(text).fixes[0][2:] == (4.9001, 52.3701)


@pytest.mark.parametrize("other, last, is_cut", [
    ("52.3705", "52.37", True), ("52.3705", "52.371", True), ("52.37051", "52.371", False)])
def test_a_short_last_number_is_cut_unless_the_writer_drops_zeros(read, other, last, is_cut):
    result = read(f"{PLAIN}a,1741939220,4.9003,{other}\na,1741939230,4.9004,{last}")
    assert len(result.left_out) == is_cut


@pytest.mark.parametrize("number, type", [("7", "bigint"), ("-0.5", "numeric"), ("007", "text"),
                                          ("-0.0", "text"), ("-0", "text"), ("1e3", "text")])
def test_a_column_is_of_numbers_only_if_they_are_written_back_the_same(read, number, type):
    assert read(f"lon,lat,value\n4.9001,52.3701,{number}\n").types == {"value": type}


@pytest.mark.parametrize("text, name", [
    ("1\n00:00:00,000 --> 00:00:01,000\nGPS(10.0,45.0,16)\n", "SRT"),
    ("!AIVDM,1,1,,A,139>Jh@0000eid0Igth000000000,0*1B\n", "AIVDM"),
    ("PAR1\0\0\0\0PAR1", "Parquet")])
def test_a_format_that_is_not_read_is_named(read, text, name):
    with pytest.raises(Refusal, match=name):
        read(text)

"""Splits CSV, TSV and their kin into rows."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

import clevercsv

from ..messages import NoTracks, Refusal
from . import header, values
from .context import Context
from .table import MOST_COLUMNS, Row, Table, Traits
from .text import BLANK, MOST_CHARACTERS, Allowance, Text, marks_in

DELIMITERS = "\t;,| "
# The id ends at the first tab or, in a line from a spreadsheet, at a comma or a semicolon.
ID_AND_REST = re.compile(r'([^\t]*)\t(.*)|("(?:[^"]|"")*"|[^,;(="]*)[,;](.*)')
# OziExplorer's tracks have six lines of preamble, and no header.
PLT_COLUMNS = ["latitude", "longitude", "new segment", "altitude (feet)", "days", "date", "time"]

csv.field_size_limit(MOST_CHARACTERS)


def read(text: Text, context: Context) -> Table:
    sample: list[str] = []
    for line in islice((line for line in text.lines() if not is_blank(line)), header.SAMPLE_ROWS):
        sample.append(line)
        if sum(map(len, sample)) > 1 << 22:
            break
    if not sample:
        raise NoTracks(f"{text.name} is empty")
    chosen = {flag for flag in ("id", "x") if getattr(context.overrides, flag)}
    chosen -= context.overrides.inherited
    if not chosen and 2 * sum(map(is_id_and_shape, sample)) >= len(sample):
        return read_ids_and_shapes(text, context)

    if text.path.suffix.lower() == ".plt":
        table = Table(text.name, context, PLT_COLUMNS)
        for number, fields in Splitter(text, ",").rows():
            if number > 6:
                table.add(number, fields)
        return table
    # Only double quotes quote here, so the sniffer need not see apostrophes.
    start = "\n".join(line[:2000].strip().replace("'", "") for line in sample[:60])
    dialect = clevercsv.Sniffer().sniff(start, delimiters=DELIMITERS)
    splitter = Splitter(text, dialect and dialect.delimiter or ",")
    table = header.table_of(text.name, splitter.rows(), context)
    table.unfinished_line = splitter.unfinished_line
    return table


def is_blank(line: str) -> bool:
    return not re.search(r'[^\s\u200b,;"|]', line)


def id_and_shape(line: str) -> tuple[str, str] | None:
    match = ID_AND_REST.match(line)
    if not match:
        return None
    id, shape = (field.strip(BLANK) for field in match.groups() if field is not None)
    return unquoted(id), unquoted(shape.rstrip(",;"))


def unquoted(field: str) -> str:
    return re.sub('^"(.*)"$', r"\1", field).replace('""', '"')


def is_id_and_shape(line: str) -> bool:
    shape = (id_and_shape(line) or ("", ""))[1]
    return (values.is_geometry(shape) and not values.point(shape)
            and not re.search(r'[\t"]|\)\s*[,;]\s*[^\s(A-Z]', shape))


def read_ids_and_shapes(text: Text, context: Context) -> Table:
    table = Table(text.name, context, ["id", "geometry"], Traits(srid=0))
    for number, line in enumerate(text.lines(), 1):
        if is_blank(line):
            continue
        id, shape = id_and_shape(line) or (line.strip(), None)
        if shape is None:
            table.add(number, [id])
        elif number > 1 or values.is_geometry(shape) or "(" in shape:  # else a header
            table.add(number, [id, *shape.split("\t")])
    return table


def rejoined(fields: list[str], delimiter: str) -> list[str]:
    """Mends WKT that was written without quotes, and so was split at its own commas."""
    whole: list[list[str]] = []
    depth = 0
    for field in fields:
        if depth > 0:
            whole[-1].append(field)
        else:
            whole.append([field])
        if depth > 0 or values.is_geometry(field.lstrip()):
            depth += field.count("(") - field.count(")")
    return [delimiter.join(pieces) for pieces in whole]


class Splitter:
    def __init__(self, text: Text, delimiter: str) -> None:
        self.unfinished_line = 0  # the last, if no line end follows it
        self._text = text
        self._delimiter = delimiter
        self._line = "\n"  # the latest
        self._lines_in_row = 0

    def _lines(self) -> Iterator[str]:
        row = Allowance(self._text.name, "a row")
        for self._line in self._text.lines():
            self._lines_in_row += 1
            if self._lines_in_row == 2:
                row.renew()
            if self._lines_in_row > 1:  # quotes can hold any number of lines
                row.take(len(self._line), marks_in(self._line))
            yield self._line

    def rows(self) -> Iterator[Row]:
        reader = csv.reader(self._lines(), delimiter=self._delimiter, skipinitialspace=True)
        end = width = 0
        try:
            for fields in reader:
                start, end, self._lines_in_row = end + 1, reader.line_num, 0
                if "(" in self._line:
                    fields = rejoined(fields, self._delimiter)
                if len(fields) > MOST_COLUMNS:
                    fields[MOST_COLUMNS:] = filter(None, ["".join(fields[MOST_COLUMNS:])])
                if end > start and (len(fields) < width or fields[-1].endswith("\n")):
                    raise Refusal(f"{self._text.name}: line {start} opens a quote that runs on to "
                                  f"line {end}")
                fields = list(map(str.strip, fields) if self._line.isascii()
                              else map(values.trimmed, fields))
                if any(fields):
                    width = len(fields)
                    yield start, fields
        except csv.Error as error:
            raise Refusal(f"cannot read line {end + 1} of {self._text.name}: {error}") from error
        self.unfinished_line = 0 if self._line.endswith("\n") else end

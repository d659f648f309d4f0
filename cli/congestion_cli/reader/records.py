"""Takes the records in JSON as tables, whoever wrote them. GeoJSON's features are records too."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ..messages import NoTracks, Refusal
from . import position, shapes, times, values
from .context import Context
from .json_stream import DEEPEST, Item, JsonStream
from .layout import Layout
from .table import HEIGHT, SHAPE, X, Y, Features, Table, Traits
from .text import Text

MOST_LISTS = 200


def read(text: Text, context: Context) -> list[Table]:
    with text.open() as file:
        return Collector(text.name, context).tables(JsonStream(file, text.name).items())


def read_log(text: Text, context: Context) -> list[Table]:
    """Each line ends with a record."""
    def items() -> Iterator[Item]:
        decode = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str).decode
        for number, line in enumerate(text.lines(), 1):
            if "{" in line:
                try:
                    yield "", decode(line[line.index("{"):]), []
                except (ValueError, RecursionError) as error:
                    raise Refusal(f"cannot read line {number} of {text.name}: {error}") from error

    return Collector(text.name, context).tables(items())


def as_field(value: Any) -> str:
    if isinstance(value, list) and len(value) in (2, 3) and all(isinstance(v, str) for v in value):
        return f"[{','.join(value)}]"  # perhaps a position
    return value if isinstance(value, str) else "" if value is None else json.dumps(value)


def members(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """With those of the objects within it, as location.lat."""
    for key, value in record.items():
        if isinstance(value, dict) and prefix.count(".") < DEEPEST:
            yield from members(value, f"{prefix}{key}.")
        else:
            yield prefix + key.replace("\0", ""), value


def geometry_of(record: dict[str, Any]) -> dict[str, Any] | None:
    for candidate in (record, *record.values()):
        if isinstance(candidate, dict) and isinstance(candidate.get("type"), str) and (
                isinstance(candidate.get("coordinates", candidate.get("geometries")), list)):
            return candidate
    return None


def runs_of(nested: Any, depth: int = 0) -> list[list[Any]]:
    """The lists of positions in GeoJSON's coordinates."""
    if not isinstance(nested, list) or not nested or depth > 4:
        return []
    if not isinstance(nested[0], list):
        return [[nested]]
    if nested[0] and not isinstance(nested[0][0], list):
        return [nested]
    return [run for inner in nested for run in runs_of(inner, depth + 1)]


def times_among(lists: list[tuple[str, list[Any]]], count: int, name: str) -> list[float | None]:
    """Those of a list that has one for each vertex."""
    for key, listed in lists:
        texts = [as_field(item) for part in listed
                 for item in (part if isinstance(part, list) else [part])]
        if len(texts) == count and times.could_be_time(key, texts[:200]):
            return list(map(times.find_format(texts[:200], lambda: texts, "", name).read, texts))
    return []


class Collector:
    def __init__(self, name: str, context: Context) -> None:
        self._name = name
        self._context = context
        self._features = Features(name, context, Traits(values.WGS84))
        self._lists: dict[str, Table] = {}
        self._system: Any = None

    def tables(self, items: Iterable[Item]) -> list[Table]:
        for number, (path, record, above) in enumerate(items, 1):
            if not isinstance(record, dict):
                continue
            if not path:
                self._system = record.get("crs", self._system)
            try:
                self._add(path, number, record, {} if geometry_of(record) else {
                    key: value for outer in above for key, value in outer.items()
                    if isinstance(value, str)})
            except (ValueError, TypeError) as error:
                raise Refusal(f"cannot read record {number} of {self._name}: {error}") from error
        features = [table for table in self._features.tracks() if table.size]
        for table in features:
            table.traits = Traits(self._srid())
        return features or self._best_list()

    def _srid(self) -> int:
        if self._context.overrides.srid is not None or not self._system:
            return values.WGS84
        named = json.dumps(self._system)
        code = re.search(r'EPSG\W+(?:[\d.]+[:/])?(\d{4,6})"|"code": "(\d{4,6})"', named)
        if '"link"' in named.lower() or not (code or "CRS84" in named):
            raise Refusal(f"{self._name} gives its coordinate system by a link or an unknown name. "
                          "Links are not followed; give the EPSG code with --srid.")
        return int(code[1] or code[2]) if code else values.WGS84

    def _best_list(self) -> list[Table]:
        """The one that --layer names, or else the longest that has positions."""
        if self._context.overrides.names_layer(self._name, "list", self._lists):
            return [self._lists[self._context.overrides.layer]]
        lists = sorted(self._lists.items(), key=lambda item: -item[1].size)
        placed = [(path, table) for path, table in lists if self._has_positions(table)]
        for path, table in placed[1:]:
            if table.size > 1:
                self._context.say(self._name, f'the {table.size} records in "{path}" are not read. '
                                              "For those, give --layer with that name.")
        return [table for _, table in (placed or lists)[:1]]

    def _has_positions(self, table: Table) -> bool:
        table.flush()
        try:
            position.find(Layout([table]), self._context.overrides)
        except Refusal as reason:
            return not isinstance(reason, NoTracks)
        return True

    def _add(self, path: str, number: int, record: dict[str, Any],
             inherited: dict[str, str]) -> None:
        if geometry := geometry_of(record):
            self._add_feature(number, record, geometry, inherited)
            return
        fields, inner, series = dict(inherited), [], {}
        for key, value in members(record):
            if isinstance(value, list) and value and isinstance(value[0], dict):
                inner.append((key, value))
            elif isinstance(value, list) and len(value) > 3:
                series[key] = value
            else:
                fields[key] = as_field(value)
        for key, listed in inner if path.count(".") < DEEPEST else []:
            for child in listed:
                if isinstance(child, dict):
                    self._add(f"{path}.{key}".lstrip("."), number, child, fields)
        if path not in self._lists and len(self._lists) == MOST_LISTS:
            raise Refusal(f"{self._name} has more than {MOST_LISTS} kinds of record")
        table = self._lists.setdefault(path, Table(self._name, self._context))
        # Lists of one length are columns, unless the record is a fix itself.
        longest = max(map(len, series.values()), default=0)
        columns = {key: listed for key, listed in series.items() if len(listed) == longest}
        if not any(position.names_a_position(key) or isinstance(listed[0], list)
                   for key, listed in columns.items()):
            table.add_record(number, fields | {key: as_field(v) for key, v in series.items()})
            return
        for row in zip(*columns.values()):
            table.add_record(number, fields | dict(zip(columns, map(as_field, row))))

    def _add_feature(self, number: int, record: dict[str, Any], geometry: dict[str, Any],
                     inherited: dict[str, str]) -> None:
        fields, lists = dict(inherited), []
        for key, value in members(record):
            if key.rpartition(".")[2] in ("coordinates", "geometries", "bbox") or (
                    key.startswith("crs.") or key.endswith("eometry.type") or key == "type"):
                continue
            if isinstance(value, list) and value:
                lists.append((key, value))
            elif value is not None or key != "properties":
                fields[key.removeprefix("properties.")] = as_field(value)
        parts = [part for part in geometry.get("geometries", [geometry]) if isinstance(part, dict)]
        runs = [[[math.nan if axis is None else float(axis) for axis in vertex] for vertex in run]
                for part in parts for run in runs_of(part.get("coordinates"))]
        moments = iter(times_among(lists, sum(map(len, runs)), self._name))
        runs = [[vertex if (seconds := next(moments, None)) is None
                 else shapes.with_time(vertex, seconds) for vertex in run] for run in runs]
        kinds = {str(part.get("type")).removeprefix("Multi") for part in parts}
        if kinds != {"Point"}:
            table = self._features.polygons if kinds == {"Polygon"} else self._features.lines
            table.add_record(number, fields | {SHAPE: shapes.lines_as_wkt(runs)})
            return
        for vertex in (vertex for run in runs for vertex in run):
            self._features.points.add_record(
                number, fields | dict(zip((X, Y, HEIGHT, "M"), map(repr, vertex))))

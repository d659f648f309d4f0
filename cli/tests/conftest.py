"""The reader's tests need no server: they look at what it hands on for one."""

import csv
from collections import Counter, namedtuple
from itertools import count

import hypothesis
import pytest

from congestion_cli.reader.context import Context, Overrides
from congestion_cli.reader.path import read_path
from congestion_cli.sink import Sink

hypothesis.settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60,
    suppress_health_check=list(hypothesis.HealthCheck))
hypothesis.settings.load_profile("seeded")

Fix = namedtuple("Fix", "id seconds x y")
Result = namedtuple("Result", "fixes sizes left_out types said is_in_doubt")


class RecordingSink(Sink):
    def __init__(self, folder):
        super().__init__(folder, keeps_columns=True)
        self.recorded = []

    def add_fix(self, track, part, line, srid, x, y, z, seconds, order, others):
        super().add_fix(track, part, line, srid, x, y, z, seconds, order, others)
        self.recorded.append((track, seconds, x, y))


@pytest.fixture
def read(tmp_path, capsys):
    """Reads a file of this text or these bytes."""
    numbers = count()

    def read(content, name="file.csv", **flags):
        folder = tmp_path / str(next(numbers))
        folder.mkdir()
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        context = Context(Overrides(**flags), folder)
        with RecordingSink(folder) as sink:
            read_path(folder / name, context, sink)

        def rows(table):
            with (folder / table).open(encoding="utf-8", newline="") as file:
                return list(csv.reader(file))

        ids = {int(key): id for key, _, id, _ in rows("read_tracks")}
        fixes = [Fix(ids[track], *rest) for track, *rest in sink.recorded]
        return Result(fixes, Counter(fix.id for fix in fixes), [row[3] for row in rows("left_out")],
                      {name: type for _, name, type in rows("columns")},
                      "".join(capsys.readouterr()), context.is_in_doubt)

    return read

"""The reader's tests need no server: they look at the files that it writes for one."""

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


@pytest.fixture
def read(tmp_path, capsys):
    """Reads a file of this text or these bytes."""
    numbers = count()

    def read(content, name="file.csv", **flags):
        folder = tmp_path / str(next(numbers))
        folder.mkdir()
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        context = Context(Overrides(**flags), folder)
        with Sink(folder, keeps_columns=True) as sink:
            read_path(folder / name, context, sink)

        def rows(table):
            with (folder / table).open(encoding="utf-8", newline="") as file:
                return list(csv.reader(file))

        ids = {key: id for key, _, id, _ in rows("read_tracks")}
        fixes = [Fix(ids[row[0]], float(row[8]) if row[8] else None, float(row[5]), float(row[6]))
                 for row in rows("read_fixes")]
        return Result(fixes, Counter(fix.id for fix in fixes), [row[3] for row in rows("left_out")],
                      {name: type for _, name, type in rows("columns")},
                      "".join(capsys.readouterr()), context.is_in_doubt)

    return read

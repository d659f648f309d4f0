"""The reader's front door."""

from collections import defaultdict
from pathlib import Path

from ..messages import NoTracks, Refusal
from ..sink import Sink
from . import position
from .context import Context
from .files import Walker, skip
from .fixes import FixReader
from .layout import Layout
from .table import Table, Traits
from .tracks import read_tracks


def read_path(path: Path, context: Context, sink: Sink) -> None:
    """Where there are several tables, one that cannot be read is named and skipped."""
    name = path.name or str(path)
    alike: dict[tuple[tuple[str, ...], Traits], list[Table]] = defaultdict(list)
    with context.progress:
        for table in Walker(context).read(path, name):
            alike[tuple(table.columns), table.traits].append(table)
    skipped = 0
    for tables in alike.values():
        try:
            read_layout(Layout(tables), context, sink)
        except Refusal as reason:
            if len(alike) == 1:
                raise
            skip(reason, context)
            skipped += 1
    if skipped == len(alike):
        raise NoTracks(f"{name} holds no tracks that can be read")


def read_layout(layout: Layout, context: Context, sink: Sink) -> None:
    """Any Refusal comes before the first row is handed on."""
    place = position.find(layout, context.overrides)
    if place.read is None:
        read_tracks(layout, place, context, sink)
    else:
        FixReader(layout, place, place.read, context).read_into(sink)

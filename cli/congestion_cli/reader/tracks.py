"""Reads a layout whose rows are whole tracks."""

import json

from ..sink import Sink
from . import ids, position, shapes
from .context import Context
from .layout import Layout
from .position import Position


def read_tracks(layout: Layout, place: Position, context: Context, sink: Sink) -> None:
    id_columns = layout.find(context.overrides, "id")
    if id_columns is None:
        id_columns = ids.of_shapes(layout, place.columns)
    srid, srid_words = position.find_srid(layout, place, context.overrides)
    context.say(layout.name, f"each row is a track; id {layout.title(id_columns) or 'by row'}; "
                             f"{place.words}{srid_words}.")
    column, m_is_time = place.columns[0], context.overrides.time != "none"
    others = sink.others(layout.columns_but([column]))
    for table in layout.tables:
        for line, written in table.rows():
            fields = written + [""] * (len(layout.columns) - len(written))
            id = "/".join(fields[column] for column in id_columns) or f"row {line}"
            try:
                table.check_width(written)
                shape = fields[column]
                if shape.startswith("["):
                    shape = shapes.lines_as_wkt([[list(map(float, v)) for v in json.loads(shape)]])
                if not shape:
                    raise ValueError("no geometry")
            except (ValueError, TypeError, RecursionError) as problem:
                sink.leave_out(table.name, line, id, str(problem), others(fields))
                continue
            track = sink.add_track(table.name, id, as_written=column in layout.own_columns())
            sink.add_shape(track, line, srid, shape, m_is_time, others(fields))

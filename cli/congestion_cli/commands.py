"""What each command does, once its arguments are known."""

import os
import shutil
import signal
import subprocess
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from . import cleaned, destination, geopackage
from .database import Database, Failed, throwaway
from .gdal import osgeo
from .messages import Refusal, printable, warn
from .reader.context import Context
from .reader.path import read_path
from .sink import Sink

BOTH = "{postgis,congestion}"


def read(arguments: Namespace, context: Context, keeps_columns: bool) -> dict[str, object]:
    """Returns the variables that the SQL needs."""
    with Sink(context.folder, keeps_columns) as sink:
        read_path(Path(os.path.abspath(arguments.path)), context, sink)
    return {"has_bare_heights": sink.has_bare_heights, "options": getattr(arguments, "options", ""),
            "tangle_options": getattr(arguments, "tangle_options", ""), "needed": BOTH}


@contextmanager
def prepared(arguments: Namespace, context: Context,
             keeps_columns: bool = False) -> Iterator[tuple[Database, dict[str, object]]]:
    """Reads the files, and gives a database that has the extension."""
    if getattr(arguments, "db", None) is not None:
        database = Database(arguments.db, os.environ)
        database.run([], context.folder, {"needed": BOTH})  # rather fail now than after the reading
        yield database, read(arguments, context, keeps_columns)
        return
    with throwaway() as cluster:
        variables = read(arguments, context, keeps_columns)
        yield cluster.wait(), variables


def report(arguments: Namespace, context: Context) -> None:
    for target in arguments.svg, arguments.gpkg:
        if target:
            destination.check(target, arguments.path)
    if arguments.gpkg:
        osgeo("ogr")
    steps = ["read", "options", "lines", "measure", "rank"]
    steps += ["draw", "picture"] * bool(arguments.svg) + ["layers"] * bool(arguments.gpkg)
    with prepared(arguments, context) as (database, variables):
        database.run(steps, context.folder, variables)
    picture = context.folder / "picture"
    if arguments.svg and picture.stat().st_size:
        with destination.writing(arguments.svg) as draft:
            shutil.copyfile(picture, draft)
        print(printable(f"The worst tracks are drawn in {arguments.svg}"))
    elif arguments.svg:
        warn("no picture is drawn, as no track has a length that can be measured.")
    if arguments.gpkg:
        with destination.writing(arguments.gpkg) as draft:
            geopackage.write_report(context.folder, draft)
        print("For QGIS, the layers tracks, untangled and tangles are in",
              printable(str(arguments.gpkg)))


def clean(arguments: Namespace, context: Context) -> None:
    write = cleaned.WRITERS.get(arguments.output.suffix.lower())
    if write is None:
        raise Refusal(f"{arguments.output} must end in one of {', '.join(cleaned.WRITERS)}")
    destination.check(arguments.output, arguments.path)
    if write is cleaned.write_geopackage:
        osgeo("ogr")
    with prepared(arguments, context, keeps_columns=True) as (database, variables):
        database.run(["read", "options", "points", "clean"], context.folder, variables | {
            "keep_dropped": arguments.keep_dropped, "wants_degrees": write in cleaned.WANT_DEGREES})
    fixes = cleaned.Cleaned(context.folder)
    with destination.writing(arguments.output) as draft:
        write(fixes, draft)
    kinds = ", ".join(f"{count} {kind}" for kind, count in fixes.kinds.most_common())
    print(printable(f"Wrote {fixes.kinds.total()} fixes to {arguments.output}: "
                    f"{kinds or 'none is sound'}."))


def load(arguments: Namespace, context: Context) -> None:
    database = Database(arguments.db, os.environ)
    own = {"needed": "{postgis}", "table": arguments.table}
    database.run(["target"], context.folder, own)
    database.run(["target", "read", "points", "load"], context.folder,
                 read(arguments, context, keeps_columns=True) | own, atomic=True)


def psql(arguments: Namespace, context: Context) -> None:
    with prepared(arguments, context) as (database, variables):
        database.run(["read", "lines", "keep"], context.folder, variables)
        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for psql
        if subprocess.run(database.psql(), env=database.environment, check=False).returncode:
            raise Failed

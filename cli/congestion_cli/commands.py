"""What each command does, once its arguments are known."""

import os
import re
import signal
import subprocess
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psycopg
from psycopg.sql import SQL, Identifier

from . import destination, writers
from .database import Database, conninfo_of, throwaway_cluster, transaction
from .gdal import osgeo
from .messages import Refusal, printable, progress_bar, warn
from .reader.context import Context
from .reader.path import read_path
from .sink import CSV_TABLES, Sink

BOTH = ["postgis", "congestion"]
TRACKS_AT_ONCE = 100


@contextmanager
def prepared(arguments: Namespace, context: Context, extensions: list[str],
             keeps_columns: bool = False) -> Iterator[Database]:
    """Reads the files into a database."""
    with ExitStack() as stack:
        conninfo = getattr(arguments, "db", None)
        if conninfo is None:
            cluster = stack.enter_context(throwaway_cluster())
        else:
            with transaction(conninfo, extensions) as database:  # rather fail before the reading
                if "table" in arguments:
                    new_table(database, arguments.table)
        with Sink(context.folder, keeps_columns) as sink:
            read_path(Path(os.path.abspath(arguments.path)), context, sink)

        database = stack.enter_context(
            transaction(conninfo_of(cluster) if conninfo is None else conninfo, extensions))
        database.run("tables")
        database.copy_in(context.folder / "read_fixes", "binary")
        for table in CSV_TABLES:
            database.copy_in(context.folder / table, "csv")
        database.connection.execute(
            "INSERT INTO run (options, tangle_options, has_bare_heights) VALUES (%s, %s, %s)",
            [getattr(arguments, "options", ""), getattr(arguments, "tangle_options", ""),
             sink.has_bare_heights])
        database.run("read")
        if not database.value("SELECT EXISTS (TABLE habits) OR EXISTS (TABLE shapes)"):
            raise Refusal("the file holds no tracks. congestion report --help says how to name "
                          "the columns.")
        if database.value("SELECT leaves_out_many FROM run"):
            context.doubt("many rows were left out, for the reasons above.", ["id", "time"])
        yield database


def report(arguments: Namespace, context: Context) -> None:
    for target in arguments.svg, arguments.gpkg:
        if target:
            destination.check(target, arguments.path)
    if arguments.gpkg:
        osgeo("gdal")
    with prepared(arguments, context, BOTH) as database, ExitStack() as drafts:
        database.run("lines", "measure")
        last_key = database.value("SELECT max(key) FROM tracks")
        with progress_bar("Measured", "tracks", last_key) as measured:
            for first in range(1, last_key + 1, TRACKS_AT_ONCE):
                database.connection.execute("CALL pg_temp.measure(%s, %s)",
                                            [first, first + TRACKS_AT_ONCE - 1])
                measured.update(TRACKS_AT_ONCE)
        database.run("rank")
        try:
            with database.connection.transaction():
                database.run("together")
        except (psycopg.DataError, psycopg.errors.ProgramLimitExceeded) as error:
            warn(f"all tracks together cannot be measured: {error}")

        picture = None
        if arguments.svg:
            database.run("draw", "picture")
            picture = database.value("TABLE picture")
        if picture:
            drafts.enter_context(destination.writing(arguments.svg)).write_text(picture, "utf-8")
        if arguments.gpkg:
            writers.write_report(database, context.folder,
                                 drafts.enter_context(destination.writing(arguments.gpkg)))
    if picture:
        print(printable(f"The worst tracks are drawn in {arguments.svg}"))
    elif arguments.svg:
        warn("no picture is drawn, as no track has a length that can be measured.")
    if arguments.gpkg:
        print("For QGIS, the layers tracks, untangled and tangles are in",
              printable(str(arguments.gpkg)))


def clean(arguments: Namespace, context: Context) -> None:
    write = writers.CLEANED.get(arguments.output.suffix.lower())
    if write is None:
        raise Refusal(f"{arguments.output} must end in one of {', '.join(writers.CLEANED)}")
    destination.check(arguments.output, arguments.path)
    if write is not writers.write_csv:
        osgeo("gdal")
    if arguments.options:
        warn("--options is for report, since clean measures no congestion. For the repair, "
             "give --tangle-options.")
    with prepared(arguments, context, BOTH, keeps_columns=True) as database:
        if database.value("SELECT unit_is_unclear FROM run"):
            raise Refusal("the tracks have no SRID and could be in degrees. If they are longitude "
                          "and latitude, add --srid 4326. If not, give their scale, as in "
                          "--tangle-options min_radius=10,max_radius=100.")
        database.connection.execute("UPDATE run SET keeps_dropped = %s", [arguments.keep_dropped])
        database.run("points", "clean")
        with destination.writing(arguments.output) as draft:
            write(database, context.folder, draft)
        kinds = database.connection.execute(
            "SELECT count(*), kind FROM cleaned GROUP BY kind ORDER BY 1 DESC, kind").fetchall()
    listing = ", ".join(f"{count} {kind}" for count, kind in kinds) or "none is sound"
    print(printable(f"Wrote {sum(count for count, _ in kinds)} fixes to {arguments.output}: "
                    f"{listing}."))


def new_table(database: Database, name: str) -> Identifier:
    """What is no name in SQL's syntax is taken as it stands."""
    part = r'(?:[^\W\d][\w$]*|"(?:[^"]|"")+")'
    parts = database.value("SELECT parse_ident(%s)", name) if re.fullmatch(
        rf"{part}(\.{part})?", name) else [name]
    table = Identifier(*[database.home, *parts][-2:])
    if database.value("SELECT to_regclass(%s)", table.as_string(database.connection)):
        raise Refusal(f"{name} already exists. No table is replaced. Choose another name with "
                      "--table.")
    return table


def load(arguments: Namespace, context: Context) -> None:
    with prepared(arguments, context, ["postgis"], keeps_columns=True) as database:
        database.run("points")
        table = new_table(database, arguments.table)
        database.connection.execute(
            SQL("CREATE TABLE {} AS {}").format(table, writers.fixes_as_recorded(database)))
        name = database.value("SELECT %s::regclass::text", table.as_string(database.connection))
        database.commit()
    print(printable(f"Loaded into {name}."))


def psql(arguments: Namespace, context: Context) -> None:
    with prepared(arguments, context, BOTH) as database:
        database.run("lines", "keep")
        database.commit()
        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for psql
        if subprocess.run(["psql", database.connection.info.dsn], check=False).returncode:
            raise Refusal("psql failed")

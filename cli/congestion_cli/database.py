"""Runs the steps in sql/, on the user's database or on a throwaway cluster."""

import getpass
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import psycopg
from psycopg.sql import SQL, Composable, Identifier
from tabulate import tabulate

from .messages import Refusal

PACKAGE = Path(__file__).resolve().parent
TEXT = psycopg.postgres.types["text"].oid
CLUSTER_SETTINGS = ["work_mem=128MB", "max_wal_size=4GB"]
# Longitudes past 180 would be wrapped with a notice for each row.
SESSION_SETTINGS = {"client_min_messages": "warning", "jit": "off", "timezone": "UTC",
                    "datestyle": "ISO", "extra_float_digits": "1",
                    "standard_conforming_strings": "on"}


class Database:
    """One transaction. All that the steps make is temporary, and all settings end with it."""

    def __init__(self, connection: psycopg.Connection[Any], extensions: list[str]) -> None:
        self.connection = connection
        connection.pgconn.nonblocking = 0  # or libpq holds all that a slow server has yet to read
        self.home = self.value("SELECT coalesce(pg_catalog.current_schema(), 'public')")
        found = {name: (schema, version) for name, schema, version in connection.execute(
            "SELECT extname, extnamespace::regnamespace::text, extversion FROM pg_extension")}
        for name in extensions:
            if name not in found:
                raise Refusal(f"the database lacks the extension {name}. Run there: "
                              f"CREATE EXTENSION {name} CASCADE;")
            if name == "congestion" and found[name][1] in ("0.1.0", "0.2.0"):
                raise Refusal(f"the database has congestion {found[name][1]}. Run there: "
                              "ALTER EXTENSION congestion UPDATE;")
        path = ", ".join(found[name][0] for name in extensions)
        for setting in (*SESSION_SETTINGS.items(), ("search_path", path)):
            connection.execute("SELECT pg_catalog.set_config(%s, %s, true)", setting)

    def value(self, query: str | Composable, *parameters: object) -> Any:
        """The first field of the first row, or None."""
        rows = self.connection.execute(SQL("{}").format(query) if isinstance(query, Composable)
                                       else query, parameters or None).fetchall()
        return rows[0][0] if rows else None

    def run(self, *steps: str) -> None:
        """Prints each result that has rows: one column as lines, and more as a table."""
        for step in steps:
            cursor = self.connection.execute((PACKAGE / "sql" / f"{step}.sql").read_bytes())
            while True:
                columns = cursor.description or []
                rows = cursor.fetchall() if columns else []
                if rows and len(columns) == 1:
                    print(*(line for line, in rows), sep="\n", flush=True)
                elif rows:
                    sides = ["left" if column.type_code == TEXT else "right" for column in columns]
                    print(tabulate(rows, [column.name for column in columns], "presto",
                                   disable_numparse=True, colalign=sides), end="\n\n", flush=True)
                if not cursor.nextset():
                    break

    def copy_in(self, path: Path, format: str) -> None:
        """Into the table of the file's name."""
        statement = SQL("COPY {} FROM STDIN (FORMAT {})").format(Identifier(path.name), SQL(format))
        with self.connection.cursor().copy(statement) as copy, path.open("rb") as file:
            while block := file.read(1 << 20):
                copy.write(block)

    def copy_out(self, query: Composable, path: Path) -> None:
        statement = SQL("COPY ({}) TO STDOUT (FORMAT csv, HEADER)").format(query)
        with self.connection.cursor().copy(statement) as copy, path.open("wb") as file:
            file.writelines(copy)

    def commit(self) -> None:
        """Behind a pooler, the next client would get the temporary tables."""
        self.connection.execute("DISCARD TEMP")
        self.connection.commit()


def words_of(message: psycopg.errors.Diagnostic) -> str:
    return ". ".join(filter(None, (message.message_primary, message.message_hint)))


def connect(conninfo: str) -> psycopg.Connection[Any]:
    """As psql does, it takes a bare word for the name of a database, and asks for a password."""
    settings: dict[str, Any] = {"client_encoding": "UTF8", "prepare_threshold": None}
    if conninfo and not re.search("=|://", conninfo):
        conninfo, settings["dbname"] = "", conninfo
    try:
        return psycopg.connect(conninfo, **settings)
    except psycopg.OperationalError as error:
        if "no password supplied" not in str(error) or not sys.stdin.isatty():
            raise
    return psycopg.connect(conninfo, password=getpass.getpass(), **settings)


@contextmanager
def transaction(conninfo: str, extensions: list[str]) -> Iterator[Database]:
    """It is rolled back, unless it is committed."""
    try:
        with closing(connect(conninfo)) as connection:
            connection.add_notice_handler(lambda notice: print(words_of(notice), file=sys.stderr))
            try:
                yield Database(connection, extensions)
            except SystemExit:  # a signal
                connection.cancel()
                raise
            connection.rollback()
    except psycopg.Error as error:
        raise Refusal(words_of(error.diag) or str(error)) from error


@contextmanager
def throwaway_cluster() -> Iterator["subprocess.Popen[str]"]:
    """It starts while the files are read, and lasts until its standard input closes."""
    settings = [word for setting in CLUSTER_SETTINGS for word in ("-c", setting)]
    announce_and_wait = 'echo "$PGHOST $PGPORT $PATH"; read -r _ || :'
    with subprocess.Popen(
            ["bash", (PACKAGE / "with-cluster").resolve(), "--create", *settings,
             "sh", "-c", announce_and_wait], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            text=True, start_new_session=True) as process:  # Ctrl-C in psql must not reach it
        try:
            yield process
        finally:
            process.communicate()


def conninfo_of(cluster: "subprocess.Popen[str]") -> str:
    """Waits for it. Nothing in the environment may then lead to another server."""
    started = cluster.stdout.readline().rstrip("\n") if cluster.stdout else ""
    if not started:
        raise Refusal("no throwaway cluster could be started. To use a database of your own, "
                      "give --db.")
    host, port, os.environ["PATH"] = started.split(" ", 2)  # with the server's own psql
    for name in [name for name in os.environ if re.match("PG[A-Z]", name)]:
        del os.environ[name]
    return f"host={host} port={port} user=postgres dbname=postgres"

"""Runs the steps in sql/ through psql, on the user's database or on a throwaway cluster."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from .messages import Refusal

PACKAGE = Path(__file__).resolve().parent
SETTINGS = ["jit=off", "work_mem=128MB", "max_wal_size=4GB"]


class Failed(Exception):
    """A program failed, and has said why."""


def program(name: str, package: str) -> str:
    if not shutil.which(name):
        raise Refusal(f"{name} is not installed (Debian's {package})")
    return name


@dataclass
class Database:
    conninfo: str
    environment: Mapping[str, str]

    def psql(self) -> list[str]:
        return [program("psql", "postgresql-client"), f"--dbname={self.conninfo}"]

    def run(self, steps: list[str], folder: Path, variables: Mapping[str, object],
            atomic: bool = False) -> None:
        """The steps share a session, and read and write their files in `folder`."""
        command = self.psql() + ["-Xq", "-P", "pager=off", "-P", "footer=off"] + ["-1"] * atomic
        for name, value in {"ON_ERROR_STOP": 1, "SHOW_CONTEXT": "never", **variables}.items():
            command += ["-v", f"{name}={value}"]
        command += [f"--file={PACKAGE / 'sql' / step}.sql" for step in ["connect", *steps]]
        sys.stdout.flush()
        with subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE,
                              env={**self.environment, "PGCLIENTENCODING": "UTF8"},
                              text=True, errors="replace") as psql:
            try:
                for line in psql.stderr or []:
                    print(re.sub(r"^psql:.*\.sql:\d*: (NOTICE:  )?", "", line), end="",
                          file=sys.stderr, flush=True)
            except BaseException:
                psql.terminate()
                raise
        if psql.returncode != 0:
            raise Failed


class Cluster:
    """It starts while the files are read, and lasts until its standard input closes."""

    def __init__(self) -> None:
        script = next(path for path in (PACKAGE.parent / "with-cluster",
                                        PACKAGE.parents[1] / "scripts" / "with-cluster")
                      if path.exists())
        settings = [word for setting in SETTINGS for word in ("-c", setting)]
        announce_and_wait = 'echo "$PGHOST $PGPORT $PATH"; read -r _ || :'
        self._process = subprocess.Popen(
            [script, "--create", *settings, "sh", "-c", announce_and_wait],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
            start_new_session=True)  # Ctrl-C in psql must not reach it

    def wait(self) -> Database:
        assert self._process.stdout
        started = self._process.stdout.readline().rstrip("\n")
        if not started:
            raise Refusal("no throwaway cluster could be started. To use a database of your own, "
                          "give --db.")
        host, port, path = started.split(" ", 2)
        os.environ["PATH"] = path  # with the server's own psql
        # Nothing in the caller's environment may lead to another server.
        own = {name: value for name, value in os.environ.items() if not re.match("PG[A-Z]", name)}
        return Database(f"host={host} port={port} user=postgres dbname=postgres", own)

    def stop(self) -> None:
        self._process.communicate()


@contextmanager
def throwaway() -> Iterator[Cluster]:
    cluster = Cluster()
    try:
        yield cluster
    finally:
        cluster.stop()

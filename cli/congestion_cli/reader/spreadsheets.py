"""Reads the sheets of XLSX through openpyxl, which knows its dates, and of ODS through GDAL."""

import datetime
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from ..messages import Refusal
from . import header, layers
from .context import Context
from .table import Table

Sheet = tuple[str, Iterable[Iterable[Any]]]  # its name, and rows of cells


def as_field(cell: Any) -> str:
    if isinstance(cell, datetime.datetime):
        cell += datetime.timedelta(microseconds=500)  # days as doubles are a little off
        text: str = cell.isoformat(" ", "milliseconds")
        return text.removesuffix(".000").removesuffix(" 00:00:00")
    return "" if cell is None else str(cell).strip()


def xlsx_sheets(path: Path) -> Iterator[Sheet]:
    import openpyxl  # which takes longer than reading most files

    with path.open("rb") as file:
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
            yield sheet.title, sheet.iter_rows(values_only=True)


def ods_sheets(path: Path, name: str, context: Context) -> Iterator[Sheet]:
    link = context.scratch() / "book.ods"  # the driver goes by the suffix
    link.symlink_to(path)
    dataset = layers.open_dataset(link, name, ["ODS"])
    for layer in map(dataset.GetLayer, range(dataset.GetLayerCount())):
        rows = (map(row.GetFieldAsString, range(row.GetFieldCount())) for row in layer)
        yield layer.GetName(), rows


def read(path: Path, name: str, context: Context) -> list[Table]:
    with zipfile.ZipFile(path) as archive:
        is_xlsx = "xl/workbook.xml" in archive.namelist()
    tables = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles that openpyxl does not know
            sheets = xlsx_sheets(path) if is_xlsx else ods_sheets(path, name, context)
            for title, cells in sheets:
                rows = ((line, list(map(as_field, row))) for line, row in enumerate(cells, 1))
                tables[title] = header.table_of(name, (row for row in rows if any(row[1])), context)
                tables[title].is_ragged = True
    except Refusal:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part causes
        raise Refusal(f"cannot read {name}: {error}") from error
    if context.overrides.names_layer(name, "sheet", tables):
        return [tables[context.overrides.layer]]
    for title, table in tables.items() if len(tables) > 1 else []:
        table.name += f", sheet {title}"
    return list(tables.values())

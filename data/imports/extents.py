"""Measure a workbook's sheets before calamine opens it.

Calamine allocates the whole rectangle that a sheet's cells span, and ends the process if it cannot.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath

import olefile

from popscope.data.imports import archives
from popscope.data.imports.allowance import Allowance, locked, unreadable
from popscope.data.imports.parts import MOST_CELLS, Upload
from popscope.engine.errors import InputError

_CELL = re.compile(rb"<(?:\w+:)?c(?:\s[^>]*)?(?<!/)>")
_ROW_OR_CELL = re.compile(rb"<(?:[\w.-]+:)?(row|c)(?=[\s/>])([^>]*)>")
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,7})(\d{1,12})["']""")


def check_xlsx(file: str, archive: zipfile.ZipFile, allowance: Allowance) -> None:
    for part in archive.infolist():
        row = column = rows = columns = 0
        name = PurePosixPath(part.filename).stem
        for text in _whole_tags(file, archive, part):
            for tag, attributes in _ROW_OR_CELL.findall(text):
                place = _PLACE.search(attributes)
                if tag == b"row":
                    row, column = int(place[2]) if place else row + 1, 0
                    continue
                column = _column(place[1]) if place else column + 1
                if not attributes.endswith(b"/"):
                    rows, columns = max(rows, int(place[2]) if place else row), max(columns, column)
            allowance.check_sheet(file, name, rows, columns)
        allowance.add_sheet(file, name, rows, columns)


def _whole_tags(file: str, archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    rest = b""
    for piece in archives.pieces(file, archive, part):
        text, mark, rest = (rest + piece).rpartition(b"<")
        rest = mark + rest
        yield text
    yield rest


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


# The record types of [MS-XLS].
_END, _PASSWORD, _DIMENSIONS, _RUN_OF_NUMBERS = 0x0A, 0x2F, 0x200, 0xBD
_CELLS = {0x06, _RUN_OF_NUMBERS, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}


def check_xls(upload: Upload, allowance: Allowance) -> None:
    stream = _records(upload)
    at = rows = columns = sheet = 0
    head = struct.Struct("<4H").unpack_from
    while at + 8 <= len(stream):
        kind, size, row, column = head(stream, at)
        at += 4 + size
        if kind in _CELLS:
            column += (size - 6) // 6 if kind == _RUN_OF_NUMBERS else 1
            if row >= rows or column > columns:
                rows, columns = max(rows, row + 1), max(columns, column)
                allowance.check_sheet(upload.name, str(sheet), rows, columns)
        elif kind == _END:
            allowance.add_sheet(upload.name, str(sheet), rows, columns)
            rows, columns, sheet = 0, 0, sheet + 1
        elif kind == _PASSWORD:
            raise locked(upload.name)


def _records(upload: Upload) -> bytes:
    try:
        with olefile.OleFileIO(io.BytesIO(upload.content)) as compound:
            encrypted = compound.exists("EncryptedPackage")
            for name in ("Workbook", "Book"):
                if compound.exists(name):
                    return compound.openstream(name).read()
    except Exception as error:  # olefile lets through whatever a damaged file causes.
        raise unreadable(upload.name, error) from error
    if encrypted:
        raise locked(upload.name)
    raise InputError(f"{upload.name} is an Office file, but holds no workbook")

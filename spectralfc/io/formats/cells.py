"""From the bytes of a text file or a workbook to rows of cells, and from cells to numbers."""

import codecs
import csv
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spectralfc.errors import InputError
from spectralfc.io.options import CHOICES
from spectralfc.io.raw import check_unpacked
from spectralfc.support.arrays import Floats

Row = tuple[int, list[str]]  # the line's number, and its cells

_LONGEST_LINE = 4_000_000  # the most frames, at 40 characters each
SEPARATORS = "\t", ";", ",", "|", " "
_PLAIN_DIGITS = str.maketrans("\u2212０１２３４５６７８９．－", "-0123456789.-")
SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median|std|sd)\W*", re.IGNORECASE)
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "<na>", "-", "–", "—", ".", "?"}
    | {"#n/a", "#div/0!", "#num!", "#value!", "#nv"}
)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Nearly every cell is one of these, and they need none of the care below.
_is_plain = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?").fullmatch
_CLEAR_VOTES = 100
_GROUPING = "[ '’\u00a0\u202f\u2009{}]"
_NUMBERS = {
    decimal: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:{_GROUPING.format(other)}\d{{3}})+)(?:[{mark}]\d{tail})?"
        rf"|[{mark}]\d+)(?:[ed][+-]?\d+)?|[+-]?inf(?:inity)?",
        re.IGNORECASE,
    )
    for decimal, mark, other, tail in (("point", ".", ",", "*"), ("comma", ",", ".", "+"))
}


class PlainRow(list[str]):
    """Cells that are all numbers with a decimal point. Most rows are, and need no more care."""

    values: Floats


def tidy(cell: str) -> str:
    """Strip a cell of spaces and invisible marks."""
    return cell.strip().strip("\ufeff\u200b\x1a").strip()


def number(cell: str, decimal: str) -> float | None:
    """Return a cell's value: NaN if it is missing, and None if it is text."""
    if decimal == "point" and _is_plain(cell):
        return float(cell)
    cell = tidy(cell)
    if cell.lower() in MISSING:
        return float("nan")
    cell = cell.translate(_PLAIN_DIGITS).removeprefix("'")
    if not _NUMBERS[decimal].fullmatch(cell):
        return None
    digits = re.sub(_GROUPING.format("," if decimal == "point" else "."), "", cell)
    return float(digits.replace(",", ".").lower().replace("d", "e"))


def is_value(cell: str) -> bool:
    """Say whether a cell holds a number or a mark for a missing one, with either decimal mark."""
    return bool(_is_plain(cell)) or any(number(cell, mark) is not None for mark in _NUMBERS)


def decimal_mark(name: str, cells: Iterable[str]) -> str:
    """Tell a decimal comma from a decimal point by the cells that allow only one."""
    votes, doubtful = Counter[str](), None
    for cell in cells:
        fits = [decimal for decimal in _NUMBERS if number(cell, decimal) is not None]
        if len(fits) == 1:
            votes[fits[0]] += 1
            if len(votes) == 1 and votes[fits[0]] == _CLEAR_VOTES:
                break
        elif fits and "," in cell:
            doubtful = cell
    if votes:
        return votes.most_common(1)[0][0]
    if doubtful:
        raise InputError(
            f"In {name}, the comma in {doubtful} could mark decimals or thousands. "
            "Set the decimal option to comma for decimals, or to point for thousands.",
            "decimal",
            CHOICES["decimal"],
        )
    return "point"


def text_encoding(path: Path, chosen: str | None) -> tuple[str, list[str]]:
    """Return a file's encoding, and a note if it is a guess."""
    with path.open("rb") as stream:
        head = stream.read(1 << 22)
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding, []
    if chosen:
        return chosen, []
    if b"\0" in head:
        for encoding, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
            if 2 * zeros.count(0) > len(zeros) and 1.5 * zeros.count(0) > head.count(0):
                return encoding, []
        raise InputError(
            f"{path.name} is damaged, or neither text nor another format that can be read. "
            "Give regions' time series as CSV, TSV, text, .xlsx, .npy, .npz, .mat or HDF5."
        )
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        encoding = _code_page(head)
        return encoding, [
            f"it is not UTF-8, and is read as {encoding}. "
            "If names look wrong, set the encoding option."
        ]
    return "utf-8", []


def _code_page(head: bytes) -> str:
    from charset_normalizer import from_bytes

    words = re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*", head[:200_000])
    letters = b" ".join(words[:500])
    # A few accents are too little to detect by, and nearly always Western European.
    if 2 * sum(byte > 127 for byte in letters) > len(letters) > 8:
        pages = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5", "cp1255", "cp1256"]
        if best := from_bytes(letters, cp_isolation=pages).best():
            return best.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", head) else "cp1252"


def text_lines(path: Path, encoding: str) -> Generator[tuple[int, str]]:
    """Yield the lines that are not blank, with their numbers."""
    try:
        with path.open(encoding=encoding) as stream:
            for line_number, line in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), ""), 1):
                if len(line) == _LONGEST_LINE:
                    raise InputError(
                        f"{path.name} is too large: line {line_number:,} has over "
                        f"{_LONGEST_LINE:,} characters. Give a row to each frame, or each region."
                    )
                text = line.strip("\n\ufeff\x1a")
                if text.strip(" ") and not re.fullmatch(r'"?sep=."?\s*', text):
                    yield line_number, text
    except UnicodeError as error:
        raise InputError(
            f"{path.name} is not valid {encoding} text. Set the encoding option, "
            "or save it as UTF-8.",
            "encoding",
            ("utf-8", "cp1252", "cp1250", "cp1251", "mac-roman", "shift-jis", "gb18030"),
        ) from error


def split(line: str, separator: str) -> list[str]:
    """Cut a line into cells. A space as the separator stands for any run of blanks."""
    if '"' not in line:
        return line.split(None if separator == " " else separator)
    if separator == " ":
        line = line.strip().replace("\t", " ")
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def text_rows(lines: Iterator[tuple[int, str]]) -> Iterator[Row]:
    """Yield rows of cells, cut at the separator that makes the most numbers of them."""
    head = list(islice(lines, 40))
    sample = [line[:2_000] for _, line in head if line.strip("\t,;| ")][-12:]
    separator = SEPARATORS[0]
    if _fit(sample, separator) < 1:  # nothing fits better than 1
        separator = max(SEPARATORS, key=lambda separator: _fit(sample, separator))
    rest = unwrapped(chain(head, lines), separator)
    most = max(200_000 // max((len(line) for _, line in head), default=1), 1)
    for size in chain([1, 1, 2], repeat(most)):  # so that a header spoils no large block
        if not (block := list(islice(rest, size))):
            return
        numbers = _plain_numbers([line for _, line in block], separator)
        for place, (line_number, line) in enumerate(block):
            row = split(line, separator)
            if numbers is not None:
                row = PlainRow(row)
                row.values = numbers[place]
            yield line_number, row


def unwrapped(lines: Iterator[tuple[int, str]], separator: str) -> Iterator[tuple[int, str]]:
    """A spreadsheet's cell can hold a line break, inside quotes."""
    for line_number, line in lines:
        if line.count('"') % 2 and re.search(rf'(^|[{separator}])"[^"]*$', line):
            for _, more in islice(lines, 200):
                line += " " + more
                if line.count('"') % 2 == 0:
                    break
        yield line_number, line


def _plain_numbers(lines: list[str], separator: str) -> Floats | None:
    """Return lines as a matrix, if they hold only finite numbers with a decimal point."""
    # Arrow reads numbers several times as fast as NumPy, which counts in a cohort.
    with suppress(ValueError):
        text = pa.array(lines, pa.string())
        if separator == " ":
            rows = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(text))
        else:
            rows = pc.split_pattern(text, separator)
        values = np.array(pc.ascii_trim_whitespace(rows.flatten()).cast(pa.float64()))
        if len(rows.value_lengths().unique()) == 1 and np.isfinite(values).all():
            return values.reshape(len(lines), -1)
    return None


def _fit(lines: list[str], separator: str) -> float:
    rows = [cells for line in lines if len(cells := split(line, separator)) > 1]
    if 2 * len(rows) <= len(lines):
        return 0
    cells = [cell for row in rows for cell in row[:30]]
    text = sum(not is_value(cell) for cell in cells)
    if text == len(cells):
        return 0
    # Commas inside numbers, or spaces inside names, must not win by making more cells.
    return 1 / (1 + text / len(rows)) * (0.4 if separator == " " else 1)


@contextmanager
def workbook(path: Path) -> Iterator[Any]:
    """Open an Excel workbook for reading row by row."""
    from openpyxl import load_workbook

    with zipfile.ZipFile(path) as archive:
        check_unpacked(path.name, sum(member.file_size for member in archive.infolist()))
    with path.open("rb") as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # of styles, which are not read
        book = load_workbook(stream, read_only=True, data_only=True)
        try:
            yield book
        finally:
            book.close()


def sheet_rows(sheet: Any) -> Iterator[Row]:
    """Yield a worksheet's rows of cells, as text."""
    sheet.reset_dimensions()  # some programs state them wrongly
    for row_number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        yield row_number, ["" if cell is None else str(cell) for cell in row]

"""Finding which of a table's columns holds the people's ids, and which row is whose."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile

import pandas as pd

from spectralfc.errors import InputError
from spectralfc.io.formats.records import person_rank
from spectralfc.support.notes import naming, warning
from spectralfc.support.phrases import listed

Keys = list[str]

# FSL's subject00000, CONN's Subject001 and GIFT's name_sub001 count a tool's inputs.
_RUNNING_NUMBER = re.compile(r"(?:subject_?|\w_sub)(\d{3,6})(?!\d)", re.IGNORECASE)


@dataclass(frozen=True)
class Match:
    """Keys for our ids and for a column's, which are equal where they mean the same."""

    ours: Keys
    theirs: Keys
    looseness: int

    @property
    def count(self) -> int:
        return len((set(self.ours) & set(self.theirs)) - {""})


def id_column(ids: list[str], table: pd.DataFrame) -> tuple[str, Match, list[str]]:
    """Return the title of the column that holds these ids, the match, and notes."""
    spellings = _spellings(ids)
    titled = sorted(
        (t for t in table if person_rank(t) is not None), key=lambda t: person_rank(t) or 0
    )
    matches = {title: _best(spellings, table[title].tolist()) for title in titled}
    if all(2 * match.count < len(set(ids)) for match in matches.values()):  # or no other can win
        matches = {title: _best(spellings, table[title].tolist()) for title in table}
    # A column of ages or row numbers can hold numbers like those in the ids.
    others = [
        title
        for title, match in matches.items()
        if title not in titled
        and 2 * match.count > min(len(set(ids)), len(table))
        and not (titled and _only_counts(table[title]))
    ]
    best = max(titled, key=lambda title: matches[title].count, default=None)
    rival = max(others, key=lambda t: (matches[t].count, -matches[t].looseness), default=None)
    if rival and (best is None or 2 * matches[best].count < matches[rival].count):
        _check_rivals(rival, [t for t in others if not _only_counts(table[t])], matches)
        best = rival
    if best is None or not matches[best].count:
        raise _unmatched(ids, table, titled)
    if best in ids:
        raise _unmatched(ids, table.iloc[:0], [])
    return best, matches[best], _notes(ids, table[best], matches[best], best in titled)


def matched(ours: list[str], theirs: list[str]) -> Match:
    """Return the strictest of the matches that pair the most labels."""
    return _best(_spellings(ours), theirs)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).strip()
    return re.sub(r"^(sub(j|ject)?|ses(sion)?)([-_ ]|(?=\d))", "", text, flags=re.IGNORECASE)


def _loose(text: str) -> str:
    """Spreadsheets drop leading zeros and add .0, and BIDS drops punctuation."""
    words = re.findall(r"\d+|[^\W\d_]+", re.sub(r"\.0+$", "", _plain(text)).casefold())
    return " ".join(word.lstrip("0") or "0" for word in words)


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", _plain(text).casefold())


def _number(text: str) -> str:
    """Return the longest number in a label such as UM_1_0050272, if it has three digits."""
    return max(re.findall(r"\d{3,}", text)[::-1], key=len, default="").lstrip("0")


def _spellings(ids: list[str]) -> list[tuple[Keys, Callable[[str], str]]]:
    """Return our ids' keys, each with what makes a table's, as far as they keep people apart."""
    shared = takewhile(
        lambda letters: len(set(letters)) == 1, zip(*map(reversed, ids), strict=False)
    )
    ending = re.search(r"[_.-]\D.*", "".join(letters[0] for letters in shared)[::-1])
    trimmed = [each.removesuffix(ending[0] if ending else "") for each in ids]
    ways = [
        ([*map(key, own)], key) for own in (ids, trimmed) for key in (_plain, _loose, _squeezed)
    ]
    # One side must be a bare number, or CON_001 would pass for PAT_001.
    bare = all(_plain(each).isdigit() for each in trimmed)
    ways.append(([*map(_number, trimmed)], _number if bare else _loose))
    return [(keys, key) for keys, key in ways if len(set(keys)) == len(set(ids))]


def _best(spellings: list[tuple[Keys, Callable[[str], str]]], column: list[str]) -> Match:
    best, distinct = Match([], [], 0), set(column)
    for looseness, (ours, key) in enumerate(spellings):
        keys = {cell: key(cell) for cell in distinct}
        match = Match(ours, [keys[cell] for cell in column], looseness)
        best = match if match.count > best.count or not looseness else best
        if best.count == len(set(ours)):
            break
    return best


def _only_counts(column: pd.Series) -> bool:
    return any(column.tolist() == [str(n + start) for n in range(len(column))] for start in (0, 1))


def _check_rivals(best: str, rivals: list[str], matches: dict[str, Match]) -> None:
    def rows(match: Match) -> list[int | None]:
        first = {key: row for row, key in reversed(list(enumerate(match.theirs)))}
        return [first.get(key) for key in match.ours]

    for title in rivals:
        if matches[title].count == matches[best].count and rows(matches[title]) != rows(
            matches[best]
        ):
            raise InputError(
                f"The columns {best} and {title} of the participants table could both hold the "
                "ids, and they disagree. Title the right one participant_id.",
                "participants",
            )


def _unmatched(ids: list[str], table: pd.DataFrame, titled: list[str]) -> InputError:
    ours = listed(list(dict.fromkeys(ids)), 3)
    if titled:
        cause = (
            f"No id in the participants table's column {titled[0]} "
            f"({listed(table[titled[0]].tolist(), 3)}) matches a result ({ours}). Spell them alike."
        )
    else:
        cause = (
            f"No titled column of the participants table holds the results' ids ({ours}). Its "
            f"header reads: {listed(list(table), 6)}. Title the ids participant_id."
        )
    return InputError(cause, "participants")


def _notes(ids: list[str], column: pd.Series, match: Match, titled: bool) -> list[str]:
    cell_of = dict(zip(match.theirs, column, strict=True))
    pairing = {
        id_: cell_of[key] for id_, key in zip(ids, match.ours, strict=True) if key in cell_of
    }
    if _are_running_numbers(ids) and any(a.lower() != b.lower() for a, b in pairing.items()):
        text = (
            "the results are named by a tool's running number, which gives only the order of its "
            "inputs. They were matched to the table's ids by that number, which is wrong if the "
            "tool counted from 0 or an id was skipped. Check the pairing, or give each file its "
            "id in a manifest."
        )
        return [warning(naming(text, [f"{a} as {b}" for a, b in pairing.items()], 6))]
    if titled and match.looseness < 2:
        return []
    place = next(i for i, key in enumerate(match.ours) if key and key in match.theirs)
    cell = column.iloc[match.theirs.index(match.ours[place])]
    note = f"Ids are matched to the table's column {column.name}, as {ids[place]} to {cell}."
    if _only_counts(column) and not titled:
        text = f"ids are matched to the column {column.name}, which may only number the rows."
        return [warning(naming(f"{text} Check that.", [f"{ids[place]} as {cell}"]))]
    return [note]


def _are_running_numbers(ids: list[str]) -> bool:
    """A tool counts from 0 or 1, with few gaps. Of people's own ids, only the 0 is telling."""
    distinct = set(ids)
    counted = [int(found[1]) for each in distinct if (found := _RUNNING_NUMBER.search(each))]
    if len(counted) == len(distinct):
        return max(counted) <= 2 * len(counted)
    bare = [re.fullmatch(r"(?!sub-)\D+(\d+)", each) for each in distinct]
    return all(bare) and {int(each[1]) for each in bare if each} == set(range(len(distinct)))

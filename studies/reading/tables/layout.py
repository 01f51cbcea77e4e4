"""Tells the rows of data from the rest of what lies under a header: units, comments, notes and totals."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import takewhile

from thermoq.models.errors import InputError
from thermoq.models.units import is_known_unit
from thermoq.studies.reading.document import quoted
from thermoq.studies.reading.tables.cells import IS_GAP, IS_NUMBER, STARTS_AS_NUMBER, Row, lines_named
from thermoq.studies.reading.tables.header import MOST_HEADER_ROWS, known_places, split_heading

ROWS_SAMPLED = 200
"""What a column mostly holds is judged from about this many rows."""
RARE = 0.3
"""Rows with no date may be subtotals if fewer than this share are so. If more, the date is written once a day."""

_TOTAL = (
    r"(?:grand |sub[- ]?)?totals?|sums?|Σ|(?:zwischen|gesamt)?summe|gesamt|somme|suma|totale|totaal|итого?|всего|сумма|"
    r"st(?:d|andard)?\.? ?dev(?:iation|\.)?|std|stabw|合计|总计|合計"
)
_AVERAGE = (
    r"averages?|avg\.?|mean|median|overall|mittel(?:wert)?|durchschnitt|moyenne|promedio|m[eé]dia|средн(?:ее|яя|ий)|"
    r"平均值?"
)
_EXTREME = r"(?:min|max)(?:imum|\.)?|peak|lowest|highest|(?:мин|макс)(?:имум|\.)?|count|anzahl|range|variance|sd"
_SUMMARY = re.compile(rf"(?i)(?<!\w)(?:(?P<total>{_TOTAL})|(?P<average>{_AVERAGE})|{_EXTREME})(?!\w)")
_PROPERTY = re.compile(
    r"(?i)(?:units?|serial|s/n|channel|sensor|tag|offset|scale|gain|resolution|accuracy|height|interval|rows|records|"
    r"samples|checksum)\b[^0-9]*\Z"
)
_DASHES = re.compile(r"[-–—]*\Z")
_HASH = re.compile("#")
_NUMBERED = re.compile(r"# ?[^\W\d]{0,2}[0-9]{1,5}(?![-./:]?[0-9])")
_HAS_DIGIT = re.compile(".{0,40}?[0-9]")
_MOMENT = re.compile(r"[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]|[0-9]{1,2}:[0-9]{2}|[0-9]{1,2}[ -][^\W\d]{3}")


@dataclass
class Layout:
    """Sorts out the rows under a header. Whatever it leaves out, or keeps in doubt, is in `notes`."""

    name: str
    header: Row
    rows: list[Row]
    keys: Collection[str]
    _left_out: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    _doubted: list[Row] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._known = known_places(self.header[1], self.keys)
        self._sample = [cells for _, cells in self.rows[:: len(self.rows) // ROWS_SAMPLED + 1]]
        self._leave_out("comments", self._comments())
        more = list(takewhile(self._is_of_header, self.rows[: min(MOST_HEADER_ROWS, len(self.rows) - 1)]))
        self.headings = self._headings(more)
        self._leave_out("more of the header", {line for line, _ in more})
        self._leave_out_repeats([self.header[1], *(cells for _, cells in more)])
        self._leave_out("totals or averages", self._summaries())
        self._leave_out("notes", self._notes())
        self._leave_out("totals or averages", self._unnamed_total())

    def notes(self) -> list[str]:
        count = len(self.rows)
        text = f"{self.name}: {count} row{'s' * (count != 1)} read, under the header at line {self.header[0]}."
        if parts := [f"{what} ({lines_named(sorted(lines))})" for what, lines in self._left_out.items()]:
            text += f" Left out: {'; '.join(parts)}."
        kept = {line for line, _ in self.rows} if self._doubted else ()
        if doubted := sorted({line for line, _ in self._doubted if line in kept}):
            return [text, f"{self.name}: read as data, but may be a total or a note: {lines_named(doubted)}."]
        return [text]

    def _leave_out(self, what: str, lines: set[int]) -> None:
        if lines:
            self._left_out[what] += lines
            self.rows = [row for row in self.rows if row[0] not in lines]
            self._sample = [cells for _, cells in self.rows[:: len(self.rows) // ROWS_SAMPLED + 1]]

    def _mostly(self, place: int, pattern: re.Pattern[str]) -> bool:
        """Whether most of a column's cells start so, leaving aside gaps and the words of totals."""
        cells = [cells[place] for cells in self._sample if place < len(cells)]
        cells = [cell for cell in cells if not IS_GAP.match(cell) and not _SUMMARY.search(cell[:100])]
        return 2 * sum(bool(pattern.match(cell)) for cell in cells) > len(cells)

    def _has_numbers(self, place: int) -> bool:
        return any(place < len(cells) and STARTS_AS_NUMBER.match(cells[place]) for cells in self._sample)

    def _comments(self) -> set[int]:
        """A test may be labelled "#4 repeat", but "#4" among 3 and 5 is a row that has been struck out."""
        counted = sum(bool(IS_NUMBER.match(cells[0])) for cells in self._sample)
        has_labels = 0 not in self._known and 2 * counted <= len(self._sample)
        # Where every row starts with #, that is how they are labelled.
        label = _HASH if all(_HASH.match(cells[0]) for cells in self._sample) else _NUMBERED
        return {
            line
            for line, cells in self.rows
            if cells[0].startswith(("#", "//"))
            and not (IS_GAP.match(cells[0]) and cells != ["#"])
            and not (has_labels and label.match(cells[0]) and len(cells) > 1 and self._fits(cells))
            and not (has_labels and re.fullmatch(r"#[0-9]+(?: \w+)?", cells[0]) and len(cells) == 1)
        }

    def _fits(self, cells: list[str]) -> bool:
        """Whether it has a number or a gap in every known column of numbers."""
        due = [cells[n] for n in self._known if n < len(cells) and self._has_numbers(n)]
        return all(STARTS_AS_NUMBER.match(cell) or IS_GAP.match(cell) for cell in due)

    def _is_of_header(self, row: Row) -> bool:
        """Whether it has words, and no number, over columns of numbers; or is labelled as a logger's setting."""
        cells = row[1]
        if 0 not in self._known and _PROPERTY.match(cells[0]) and not self._mostly(0, _PROPERTY):
            return True
        if any(map(STARTS_AS_NUMBER.match, cells)):
            return False
        if len(cells) > 1 and all(map(_DASHES.match, cells)):  # a rule, or the units of plain numbers
            return True
        return any(not IS_GAP.match(cell) and self._has_numbers(n) for n, cell in enumerate(cells))

    def _headings(self, more: list[Row]) -> list[tuple[str, str]]:
        headings = [split_heading(cell, self.keys) for cell in self.header[1]]
        if not more:
            return headings
        line, cells = max(more, key=lambda row: sum(is_known_unit(_unbracketed(cell)) for cell in row[1]))
        for place, cell in enumerate(cells[: len(headings)]):
            (name, own), unit = headings[place], _unbracketed(cell)
            if not own and not IS_GAP.match(unit) and not _PROPERTY.match(unit):
                headings[place] = name, unit
            elif place in self._known and own.casefold() != unit.casefold() and is_known_unit(unit):
                raise InputError(f"{self.name}:{line} gives {unit} for a column whose heading says {own}. Keep one.")
        return headings

    def _leave_out_repeats(self, header_rows: list[list[str]]) -> None:
        """A logger writes its header again when it restarts. A header that has changed starts another table."""
        repeats: set[int] = set()
        after_header = False
        for line, cells in self.rows:
            if cells in header_rows:
                repeats.add(line)
            elif not any(map(STARTS_AS_NUMBER.match, cells)):
                names = known_places(cells, self.keys) if len(cells) > 1 or len(self.header[1]) == 1 else []
                units = [n for n in self._known if after_header and n < len(cells) and is_known_unit(cells[n])]
                if any(map(self._has_numbers, (*names, *units))):
                    raise InputError(
                        f"{self.name}:{line} starts another table, with other headings or units than line "
                        f"{self.header[0]}: {quoted(', '.join(cells))}. Keep one table in a file or on a sheet."
                    )
            after_header = line in repeats
        self._leave_out("the header again", repeats)

    def _summaries(self) -> set[int]:
        """The rows that sum others up. "Max" may also be the label of a test, so it takes more than the word."""
        words = {cell for _, cells in self.rows for cell in cells if not IS_NUMBER.match(cell)}
        matches = {word: match for word in words if (match := _SUMMARY.search(word[:100]))}
        if not matches:
            return set()
        marked = [(row, n) for row in self.rows for n, cell in enumerate(row[1]) if cell in matches]
        uses = Counter((n, row[1][n]) for row, n in marked)
        numbered = {n: self._mostly(n, _HAS_DIGIT) for n in {n for n, _ in uses}}
        # Neither a choice of the model's, nor a word that stands in most rows.
        marked = [
            (row, n)
            for row, n in marked
            if (numbered[n] or n not in self._known) and 2 * uses[n, row[1][n]] <= max(len(self.rows), 2)
        ]
        lines = {row[0] for row, _ in marked}
        last = {row[0] for row in takewhile(lambda r: r[0] in lines or _is_wordy(r[1]), reversed(self.rows))}
        others = {cell for row in self.rows if row[0] not in lines for cell in enumerate(row[1])} if last else set()
        found = set()
        for (line, cells), n in marked:
            match, is_label = matches[cells[n]], not any(cells[:n])
            is_alone = match[0] == cells[n].strip(" :=*")
            is_extreme = all(cell in others for cell in enumerate(cells) if IS_NUMBER.match(cell[1]))
            if (
                (match["total"] and (is_alone or (is_label and match.end() == len(cells[n]))))  # Total; March total
                or (is_label and numbered[n] and not _HAS_DIGIT.match(cells[n]))  # Max, among dates
                or (line in last and (is_alone or is_label) and (match["total"] or match["average"]))
                or (line in last and is_label and is_extreme)
            ):
                found.add(line)
            elif is_alone or is_label:
                self._doubted.append((line, cells))
        return found

    def _notes(self) -> set[int]:
        """Rows of words in a table of numbers, and words where the other rows have their date."""
        if not any(map(self._has_numbers, self._known or range(len(self.header[1])))):
            return set()
        last = {line for line, _ in takewhile(lambda row: _is_wordy(row[1]), reversed(self.rows))}
        has_labels = 0 not in self._known
        dated, counted = (has_labels and self._mostly(0, pattern) for pattern in (_MOMENT, IS_NUMBER))
        labels = [cells[0] for cells in self._sample if has_labels and not _is_wordy(cells)]
        longest_label = 0 if dated or counted else max(map(len, labels), default=0)
        found = set()
        undated = [row for row in self.rows if dated and not row[1][0]]
        self._doubted += undated if len(undated) < RARE * len(self.rows) else []
        for line, cells in self.rows:
            is_label_and_gaps = len(cells[0]) <= longest_label and all(map(IS_GAP.match, cells[1:]))
            if is_label_and_gaps or STARTS_AS_NUMBER.match(cells[0]):
                continue
            is_short = cells[0] and len(cells) < len(self.header[1])
            # Where a value is due, a word may be a slip, and must be reported as one.
            is_due = any(n < len(cells) and not IS_GAP.match(cells[n]) for n in self._known if n)
            if _is_wordy(cells) and (line in last or is_short) and not (is_due and len(cells[0]) <= longest_label):
                found.add(line)
            elif (dated or counted) and not IS_GAP.match(cells[0]) and not _HAS_DIGIT.match(cells[0]):
                if dated or _PROPERTY.match(cells[0]):
                    found.add(line)
                else:
                    self._doubted.append((line, cells))
        return found

    def _unnamed_total(self) -> set[int]:
        """A last row that is the sum or the mean of the others. Only an empty label makes that certain."""
        if len(self.rows) < 3:
            return set()
        *above, (line, cells) = self.rows
        is_unlabelled = not cells[0] and 0 not in self._known and all(row[1][0] for row in above)
        places = [n for n in self._known if n < len(cells) and IS_NUMBER.match(cells[n])]
        kinds = []
        for place in places:
            values = [
                _roughly(row[1][place]) for row in above if place < len(row[1]) and IS_NUMBER.match(row[1][place])
            ]
            total, stated = sum(values), _roughly(cells[place])
            rounding = max(10.0 ** -len(re.split("[.,]", f"{cells[place]}.")[1]) / 2, 1e-9 * abs(stated))
            is_mean = bool(values) and abs(total / len(values) - stated) <= rounding
            is_mean &= is_unlabelled or stated not in values[-1:]  # a steady reading is its own mean
            kinds.append(is_mean or (total != 0 and abs(total - stated) <= rounding))
        if kinds and all(kinds) and is_unlabelled:
            return {line}
        if is_unlabelled or (kinds and all(kinds) and len(above) > 2):
            self._doubted.append((line, cells))
        return set()


def _is_wordy(cells: list[str]) -> bool:
    return not any(map(STARTS_AS_NUMBER.match, cells)) and not all(map(IS_GAP.match, cells))


def _unbracketed(cell: str) -> str:
    return re.sub(r"^\[(.*)\]$|^\((.*)\)$", r"\1\2", cell.removeprefix("#").strip())


def _roughly(number: str) -> float:
    try:
        return float(number.replace(",", "."))
    except ValueError:
        return float("nan")

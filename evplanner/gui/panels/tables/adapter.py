"""The interface between a table and the parts of the network that it lists."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, NamedTuple

from evplanner.gui.document import Selection
from evplanner.gui.panels.attributes import Units
from evplanner.gui.panels.notation import Attribute, Attributes
from evplanner.model.errors import InputError
from evplanner.model.network import Network
from evplanner.model.trip import Trip

TableRow = Any  # what an adapter makes of one line of its table
RowKey = tuple  # tells a row from the others, and outlasts edits


class CellError(InputError):
    """A refusal that names its place. `cause` is the bare one, for a cell edited in place."""

    def __init__(self, place: str, cause: str) -> None:
        super().__init__(f"{place}: {cause}")
        self.cause = cause


class InputRow(NamedTuple):
    """One line of typed or pasted cells."""

    number: int  # from 1, for messages
    cells: dict[Attribute, str]
    decimal_marks: str
    key: RowKey | None = None  # the row that it is put on; without one, its own cells say which
    typed: bool = False  # so that typing a guess over again confirms it

    def given(self, *fields: str) -> dict[str, Any]:
        """The values of its cells that are not blank, of these fields or of all."""
        return {
            column.field: self._read(column)
            for column, text in self.cells.items()
            if text.strip() and (not fields or column.field in fields)
        }

    def changes(self, value_of: Callable[[str], Any], fields: Sequence[str]) -> dict[str, Any]:
        """The values of these fields that differ from those there now."""
        values = {column: self._read(column) for column in self.cells if column.field in fields}
        return {
            column.field: value
            for column, value in values.items()
            if self.typed or not column.notation.same(value, value_of(column.field))
        }

    def refusal(self, cause: str, *fields: str) -> CellError:
        """An error that names this row, and the columns of these fields."""
        labels = [f"“{column.label}”" for column in self.cells if column.field in fields]
        columns = f", column {' or '.join(labels)}" if labels else ""
        return CellError(f"row {self.number:,}{columns}", cause)

    @contextmanager
    def locating_errors(self, *fields: str) -> Iterator[None]:
        """Turn an `InputError` from within into a `refusal`."""
        try:
            yield
        except InputError as error:
            raise self.refusal(str(error), *fields) from None

    def _read(self, column: Attribute) -> Any:
        try:
            return column.notation.read(self.cells[column], self.decimal_marks)
        except InputError as error:
            raise self.refusal(str(error), column.field) from None


class TableAdapter(ABC):
    """One kind of the network's parts, seen as rows and columns."""

    noun: ClassVar[str]
    naming_fields: ClassVar[tuple[set[str], ...]]  # each set can say which row is meant
    naming_advice: ClassVar[str]
    fixed_fields: ClassVar[tuple[str, ...]] = ()  # cannot be typed over
    filter_text: ClassVar[str]
    empty_text: ClassVar[str]

    @abstractmethod
    def attributes(self, units: Units) -> Attributes:
        """Every column that can be pasted."""

    def columns(self, network: Network, units: Units) -> list[Attribute]:
        """The columns on show."""
        return list(self.attributes(units).values())

    @abstractmethod
    def rows(self, network: Network) -> dict[RowKey, TableRow]:
        """All rows, in the network's order."""

    @abstractmethod
    def row_count(self, network: Network) -> int:
        """How many `rows` there are."""

    @abstractmethod
    def reader(self, network: Network, field: str) -> Callable[[TableRow], Any]:
        """Gives a row's value in one column; None where it has none."""

    def copy_reader(self, network: Network, field: str) -> Callable[[TableRow], Any]:
        """As `reader`, for values that must mean the same when pasted back."""
        return self.reader(network, field)

    @abstractmethod
    def containing(self, network: Network, rows: dict[RowKey, TableRow], word: str) -> set[RowKey]:
        """The rows whose texts contain a word of a `search_key`."""

    @abstractmethod
    def selection(self, keys: Sequence[RowKey]) -> Selection:
        """The parts that these rows stand for."""

    @abstractmethod
    def selected(self, keys: Sequence[RowKey], selection: Selection) -> list[int]:
        """The positions of the rows that stand for selected parts."""

    @abstractmethod
    def enter(self, trip: Trip, input_rows: Sequence[InputRow]) -> Trip:
        """The trip with all the input rows entered, or else a `CellError`."""

    @abstractmethod
    def without(self, trip: Trip, keys: Sequence[RowKey]) -> Trip:
        """The trip without these rows."""

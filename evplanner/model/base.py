"""The base class and the field types of every part of a trip."""

import functools
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    FailFast,
    Field,
    Strict,
    ValidationError,
)

from evplanner.model.errors import BadValueError, InputError
from evplanner.model.validation import describe

MAX_CURVE_BANDS = 200
# Far beyond any real value, yet small enough for sums and products to stay precise.
LARGEST = 1_000_000_000

Number = Annotated[float, Strict(), Field(allow_inf_nan=False)]
Amount = Annotated[Number, Field(ge=0, le=LARGEST)]
Positive = Annotated[Number, Field(ge=0.001, le=LARGEST)]
Share = Annotated[Number, Field(ge=0, le=1)]
Flag = Annotated[bool, Strict()]
NodeId = Annotated[str, Field(min_length=1)]
Plug = Literal["ccs1", "ccs2", "chademo", "nacs", "type1", "type2", "gbt"]

Entry = TypeVar("Entry")
# Only the first fault is reported, so a list of a million faults is not checked to its end.
Entries = Annotated[tuple[Entry, ...], FailFast()]

CurveBands = tuple[tuple[float, float], ...]


def at_most(limit: int) -> BeforeValidator:
    """Refuses a long list at once. With `max_length` alone, it is checked up to the limit."""

    def check(entries: Any) -> Any:
        if isinstance(entries, list | tuple) and len(entries) > limit:
            raise ValueError(f"has too many entries; the limit is {limit:,}")
        return entries

    return BeforeValidator(check)


def _check_curve(curve: CurveBands) -> CurveBands:
    for number, (low, high) in enumerate(pairwise([0.0, *(soc for soc, _ in curve)]), start=1):
        if high <= low:
            raise ValueError(f"band {number} ends at {high:g}, which is not above {low:g}")
    if curve and curve[-1][0] != 1:
        raise ValueError(f"the last band must end at 1, not at {curve[-1][0]:g}")
    return curve


Curve = Annotated[
    Entries[tuple[Share, Positive]],
    Field(max_length=MAX_CURVE_BANDS, description="Bands of [up_to_soc, kW], the last up to 1"),
    AfterValidator(_check_curve),
]


class FrozenModel(BaseModel):
    """An immutable value that is valid whenever it exists.

    Checks across fields go in `model_post_init`: pydantic would run a validator again each time
    that a finished part is put into another.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", validate_by_name=True, use_attribute_docstrings=True
    )

    if not TYPE_CHECKING:
        # Without `wraps`, pydantic would call this for nested parts too, and lose their places.
        @functools.wraps(BaseModel.__init__)
        def __init__(self, /, **fields: Any) -> None:
            try:
                super().__init__(**fields)
            except ValidationError as error:
                fault = describe(error, type(self), fields)
                place = f"{type(self).__name__}.{fault.place}".removesuffix(".")
                raise BadValueError(f"{place}: {fault.cause}") from None

    @classmethod
    def build(cls, **fields: Any) -> Self:
        """Make one from a user's values; a refusal is an `InputError` in plain words."""
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            fault = describe(error, cls, fields)
            refusal = InputError(fault.cause)  # A form shows it beside the field.
            refusal.add_note(f"in {cls.__name__}.{fault.place}".removesuffix("."))
            raise refusal from None

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed. Unchanged parts are shared, not copied."""
        fields = {name: getattr(self, name) for name in type(self).model_fields}
        return self.build(**(fields | changes))

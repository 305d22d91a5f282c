import pytest
from pydantic import BaseModel

from evplanner.files.json_file import validate
from evplanner.model.errors import InputError


class Wheel(BaseModel, extra="forbid"):
    size: int = 0


class Garage(BaseModel, extra="forbid"):
    by_name: dict[str, Wheel] = {}
    sets: dict[str, tuple[Wheel, ...]] | None = None


@pytest.mark.parametrize(
    ("data", "place"),
    [
        ({"by_name": {"spare": {"sise": 1}}}, "by_name.spare.sise"),
        ({"sets": {"winter": [{}, {"sise": 1}]}}, "sets.winter[1].sise"),
    ],
)
def test_an_unknown_key_inside_a_dictionary_is_named(data, place):
    with pytest.raises(InputError) as caught:
        validate(Garage, data, "f.json")
    assert str(caught.value) == f'f.json: {place}: unknown key "sise"; did you mean "size"?'

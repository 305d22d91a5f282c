from pathlib import Path

from tests.library.surface import facts


def test_everything_that_a_release_offered_is_still_offered():
    records = list((Path(__file__).parent / "released").glob("*.txt"))
    released = {line for path in records for line in path.read_text().splitlines()}
    assert "name evplanner.solve" in released
    assert sorted(released - facts()) == []

"""No figure of the samples or real models moves unnoticed. A pin shows that a figure stayed, not that it is right."""

import pytest

from tests.pinned.cases import CASES, pinned, run
from tests.pinned.figures import moved, pins


@pytest.mark.parametrize("name", CASES)
def test_the_figures_are_as_pinned(name, tmp_path):
    changes = moved(pinned(name), run(name, tmp_path))
    advice = f"See {tmp_path / 'results.json'}. If this is meant, run: python -m tests.pinned {name}"
    assert not changes, "\n".join([*changes, advice])


A = {"id": "a", "nominal": '1"', "pressure_kpa": 300.1234, "reason": "Because."}
B = {"id": "b", "nominal": '2"', "pressure_kpa": 200.5, "reason": "Because."}


@pytest.mark.parametrize(
    ("pipes", "columns"),
    [
        ([B, A], []),
        ([A | {"reason": "Since.", "added": 1}, B], []),
        ([A | {"pressure_kpa": 300.1235}, B], []),
        ([A | {"pressure_kpa": 300.1244}, B], ["pipes.pressure_kpa"]),
        ([A | {"pressure_kpa": None}, B], ["pipes.pressure_kpa"]),
        ([A | {"pressure_kpa": 200.5}, B | {"pressure_kpa": 300.1234}], ["pipes.pressure_kpa"]),
        ([A | {"nominal": '2"'}, B | {"nominal": '1"'}], ["pipes.nominal"]),
        ([A], ["pipes.id", "pipes.nominal", "pipes.pressure_kpa"]),
    ],
)
def test_a_pin_moves_with_a_figure_and_with_nothing_else(pipes, columns):
    changes = moved(pins({"pipes": [A, B]}), {"pipes": pipes})
    assert [change.partition(":")[0] for change in changes] == columns

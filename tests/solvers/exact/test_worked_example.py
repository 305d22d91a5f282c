"""The example on the solver's page. Run this module to draw its figure again."""

import numpy as np
import pytest

from evplanner import solve
from tests.support import ROOT, link, make_trip, station


def example():
    nodes = [
        {"id": "S"},
        station("A", 20, 0.2, wait_h=0.35),
        station("B", 100, 0.5, wait_h=0.35),
        station("C", 50, 0.32, wait_h=0.2),
        {"id": "D"},
    ]
    links = [link("S", "A", 200), link("A", "B", 100), link("B", "D", 200)]
    links += [link("S", "C", 250, limit_kmh=80), link("C", "D", 250, extra_h=0.375)]
    return make_trip(nodes, links)


def test_the_front_is_as_the_page_says():
    front = solve(example())
    expected = [(6.6, 22), (7.2, 17.5), (7.2, 16), (7.4, 16), (7.8, 13)]
    found = np.array([(plan.time_h, plan.cost) for plan in front.plans])
    assert found == pytest.approx(np.array(expected), abs=1e-4)
    assert (front.segments, front.quality) == (((0, 1), (3, 4)), "exact")


def draw():
    from matplotlib.figure import Figure

    front = solve(example())
    hours, costs = np.array([(plan.time_h, plan.cost) for plan in front.plans]).T
    figure = Figure(figsize=(6, 3.2), dpi=130, layout="constrained")
    axes = figure.subplots()
    axes.plot(hours[[0, -1]], costs[[0, -1]], ":", color="grey", label="by A and B, dominated")
    for number, ends in enumerate(map(list, front.segments)):
        label = None if number else "by A and B, on the front"
        axes.plot(hours[ends], costs[ends], color="tab:blue", linewidth=2.5, label=label)
    marked = list(front.landmarks)
    axes.plot(hours[marked], costs[marked], "o", color="black", label="breakpoint plans")
    for index, text in zip(marked, ("10 kWh at A", "by C", "40 kWh at A"), strict=True):
        offset = (8, 0) if index == 0 else (-8, -3)
        side = "left" if index == 0 else "right"
        axes.annotate(
            text, (hours[index], costs[index]), offset, textcoords="offset points", ha=side
        )
    axes.set(xlabel="hours", ylabel="euros")
    axes.legend(frameon=False)
    figure.savefig(ROOT / "docs/images/worked-example.png")


if __name__ == "__main__":
    draw()

"""Draw what ``falsify`` found: the worst ratio at each size, and the worst instance."""

from pathlib import Path

from matplotlib.axes import Axes

from teamgroup_ref.model import Solution
from teamgroup_verify.judge.rules import Rules
from teamgroup_verify.reports.drawing import BLUE, RED, canvas, label, save
from teamgroup_verify.reports.grouping_plot import draw_whole
from teamgroup_verify.search.results import Falsification

_INCHES_FOR_RATIOS = 2.6


def plot_worst_case(found: Falsification, name: str, path: Path) -> None:
    """Plot the ratios above the teams of the code called ``name``, and those of the optimum."""
    assert found.instance is not None
    side = min(9, 4.5 + len(found.instance.people) / 14)
    with canvas(2 * side, side + _INCHES_FOR_RATIOS) as figure:
        panels = figure.subplot_mosaic("rr;ab", height_ratios=[_INCHES_FOR_RATIOS, side])
        _draw_ratios(panels["r"], found)
        panels["r"].set_title(f"{label(name, 70)}: the worst found")
        rules, nothing = Rules(found.instance), Solution()
        costs = bool(found.worst_by_skills)  # only the search for an oracle fills this in
        titles = ("its team", "a cheapest team") if costs else ("its teams", "the optimum")
        if found.failure:  # its teams may name people who do not exist
            panels["a"].set_axis_off()
            panels["a"].text(0.05, 0.5, label(found.failure, 70))
        else:
            draw_whole(panels["a"], rules, found.solution or nothing, titles[0], costs)
        draw_whole(panels["b"], rules, found.optimum or nothing, titles[1], costs)
        save(figure, path)


def _draw_ratios(axes: Axes, found: Falsification) -> None:
    people, ratios = list(found.worst_by_size), list(found.worst_by_size.values())
    if people:
        axes.step([*people, found.largest], [*ratios, ratios[-1]], where="post", color=BLUE)
        axes.scatter(people, ratios, 14, BLUE, clip_on=False)
    if found.bound and found.instance and not found.failure:
        size = len(found.instance.people)
        caption = "the bound on the instance below"
        axes.scatter(size, found.bound, 300, RED, marker="_", label=caption, clip_on=False)
        axes.legend()
    measure = "μ" if found.worst_by_skills else "profit / OPT"
    axes.set(xlabel="people, at most", ylabel=measure, xlim=(0, None), ylim=(0, 1.05))
    axes.locator_params("x", integer=True)
    axes.grid(axis="y", color="0.9")

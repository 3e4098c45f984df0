"""Draw the teams of a grouping on the network of people."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import ceil, sqrt
from typing import Any

import matplotlib
import networkx as nx
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from teamgroup_ref.io.atomic import StrPath
from teamgroup_ref.model import Instance, Solution, Team
from teamgroup_verify.judge.checking.feasibility import profit_of, shown
from teamgroup_verify.judge.rules import Rules
from teamgroup_verify.reports.drawing import canvas, label, save

MOST_PEOPLE_WHOLE = 45
_MOST_TEAMS_WHOLE = 20
_MOST_PANELS = 36
_MOST_IN_A_PANEL, _MOST_IN_ALL_PANELS = 60, 500  # people; more are slow to draw, and unreadable
_NAME: Any = {"textcoords": "offset points", "ha": "center", "va": "top", "size": 7, "zorder": 5}


def _colour(number: int) -> Any:
    return matplotlib.colormaps["tab20"](2 * number % 20 + number // 10 % 2)


def _layout(graph: nx.Graph[str]) -> Any:
    if len(graph) < 3 or not graph.number_of_edges():
        return nx.circular_layout(graph)
    return nx.forceatlas2_layout(
        graph, pos=nx.circular_layout(graph), max_iter=300, strong_gravity=True, seed=0
    )


def _network(rules: Rules) -> nx.Graph[str]:
    return rules.graph if rules.rule.kind != "none" else nx.empty_graph(list(rules.people))


def _draw(
    axes: Axes, graph: nx.Graph[str], teams: Mapping[int, Team], names: Mapping[str, str]
) -> None:
    """Draw the edges in grey, and each team as a coloured band along the edges inside it."""
    place = _layout(graph)
    edges = [(place[a], place[b]) for a, b in graph.edges]
    axes.add_collection(LineCollection(edges, colors="0.65", linewidths=0.8, zorder=2))
    rings = dict.fromkeys(graph, 0)  # a person gets a ring for each team
    for number, team in teams.items():
        members, colour = [id for id in graph if id in team.members], _colour(number)
        links = list(graph.subgraph(members).edges) or list(pairwise(members))
        band = [(place[a], place[b]) for a, b in links]
        axes.add_collection(LineCollection(band, colors=colour, linewidths=7, alpha=0.45, zorder=1))
        for id in members:
            (x, y), size = place[id], (13 + 5 * rings[id]) ** 2
            axes.scatter(x, y, size, color=colour, edgecolors="white", zorder=4 - rings[id] / 100)
            rings[id] += 1
    for id, (x, y) in place.items():
        if not rings[id]:
            axes.scatter(x, y, s=90, color="white", edgecolors="0.5", zorder=4)
        axes.annotate(names[id], (x, y), (0, -7 - 2.5 * rings[id]), **_NAME)
    axes.margins(0.2)
    axes.set_axis_off()


def _caption(rules: Rules, team: Team) -> str:
    profit = f"{rules.tasks[team.task].profit:,f}"
    return f"{label(team.task)}: {label(profit, 14)}" + f" × {team.count:,}" * (team.count != 1)


def draw_whole(
    axes: Axes, rules: Rules, solution: Solution, title: str, costs: bool = False
) -> None:
    """Draw all the people and teams of a solution on one pair of axes.

    With ``costs``, the labels show what people and teams cost, in place of loads and profits.
    """
    needed = frozenset[str]().union(*(task.skills for task in rules.tasks.values()))
    names = {}
    for id, person in rules.people.items():
        skills = ", ".join(sorted(person.skills & needed)) if len(rules.people) <= 20 else ""
        note = f": {person.cost:,f}" if costs else f" ×{person.load:,}" * (person.load != 1)
        names[id] = f"{label(id, 16)}{note}\n{label(skills, 20)}"
    _draw(axes, _network(rules), dict(enumerate(solution.teams)), names)
    if costs:
        cost = sum(rules.people[id].cost for team in solution.teams for id in team.members)
        axes.set_title(f"{title}: cost {cost:,}")
        return
    teams = dict(enumerate(solution.teams[:_MOST_TEAMS_WHOLE]))
    unlisted = len(solution.teams) - len(teams)
    axes.set_title(f"{title}: profit {label(shown(profit_of(rules, solution.teams)), 30)}")
    if teams:
        handles = [Line2D([], [], color=_colour(n), marker="o", linewidth=0) for n in teams]
        # Matplotlib hides a caption that starts with an underscore, hence the space.
        captions = [" " + _caption(rules, team) for team in teams.values()]
        axes.legend(
            handles,
            captions,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=3,
            title=f"these and {unlisted:,} more teams" if unlisted else None,
            fontsize=8,
        )


def _nearest(network: nx.Graph[str], members: Sequence[str], most: int) -> list[str]:
    """Choose at most ``most`` members who are near each other, so that their edges show."""
    reached = nx.bfs_tree(network.subgraph(members), members[0]) if members else ()
    return list(dict.fromkeys([*reached, *members]))[:most]


def _draw_panels(figure: Figure, rules: Rules, solution: Solution, name: str) -> None:
    teams = sorted(solution.teams, key=lambda team: -rules.tasks[team.task].profit)[:_MOST_PANELS]
    columns, network = ceil(sqrt(len(teams))), _network(rules)
    most = min(_MOST_IN_A_PANEL, _MOST_IN_ALL_PANELS // max(1, len(teams)))
    for number, team in enumerate(teams):
        axes = figure.add_subplot(ceil(len(teams) / columns), columns, number + 1)
        graph = nx.Graph(network.subgraph(_nearest(network, team.members, most)))
        _draw(axes, graph, {number: team}, {id: label(id, 12) for id in graph})
        part = f" ({len(graph)} of {len(team.members):,} people)" * (len(team.members) > most)
        axes.set_title(_caption(rules, team) + part, size=8)
    total = f"{len(solution.teams):,} teams, profit {shown(profit_of(rules, solution.teams))}"
    figure.suptitle(f"{label(name, 60)}: the {len(teams)} most profitable of {total}")


def plot_grouping(instance: Instance, solution: Solution, path: StrPath) -> None:
    """Draw a grouping on the network of its instance.

    If the instance is too large to draw whole, the most profitable teams are drawn one by one.

    Args:
        instance: The people, tasks and edges.
        solution: The teams to draw.
        path: The file to write. Its extension gives the format: ``.png``, ``.svg`` or ``.pdf``.

    Raises:
        InputError: The file cannot be written.
    """
    rules, name = Rules(instance), instance.name or "grouping"
    whole = len(instance.people) <= MOST_PEOPLE_WHOLE and len(solution.teams) <= _MOST_TEAMS_WHOLE
    with canvas(*((8, 7) if whole else (13, 13))) as figure:
        if whole:
            draw_whole(figure.add_subplot(), rules, solution, label(name, 50))
        else:
            _draw_panels(figure, rules, solution, name)
        save(figure, path)

"""Exact solvers of the usual designs, around HiGHS and CP-SAT. Each option is a way to go wrong."""

from collections import defaultdict
from math import floor, inf

import highspy
import networkx as nx
import numpy as np
from ortools.sat.python import cp_model

from teamgroup_ref import Solution, Team
from teamgroup_verify.judge.enumeration import try_listing_teams
from teamgroup_verify.judge.rules import Rules

TOLERANCE = 1e-6


def minimal_teams(instance):
    if (found := try_listing_teams(Rules(instance))) is None:
        raise NotImplementedError("too many teams to list")
    return [(task, sorted(team)) for task in instance.tasks for team in found[task.id]]


class Packing:
    """A column for each team, and a row for each person and each capped task."""

    def __init__(self, instance, teams=None, row_name=lambda kind, id: (kind, id)):
        self.teams = minimal_teams(instance) if teams is None else teams
        limits = {row_name("person", p.id): p.load for p in instance.people}
        capped = [task for task in instance.tasks if task.capacity is not None]
        limits |= {row_name("task", task.id): task.capacity for task in capped}
        row = {name: number for number, name in enumerate(limits)}
        self.limits = list(limits.values())
        self.pay = [float(task.profit) for task, _ in self.teams]
        self.rows = [
            sorted(
                {row[row_name("person", id)] for id in members}
                | ({row[row_name("task", task.id)]} if task.capacity is not None else set())
            )
            for task, members in self.teams
        ]

    def solution(self, counts, status="optimal"):
        taken = ((self.teams[j], round(count)) for j, count in counts.items())
        teams = [Team(task.id, members, count) for (task, members), count in taken if count]
        return Solution(teams, status=status)

    def highs(self, **options):
        highs, nothing = highspy.Highs(), np.zeros(0, np.int32)
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            highs.setOptionValue(name, value)
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        low, high = np.full(len(self.limits), -inf), np.array(self.limits, float)
        highs.addRows(len(low), low, high, 0, nothing, nothing, np.zeros(0))
        return highs

    def add(self, highs, columns):
        for j in columns:
            rows = np.array(self.rows[j], np.int32)
            highs.addCol(self.pay[j], 0, inf, len(rows), rows, np.ones(len(rows)))


def highs_mip(packing, columns=None, **options):
    columns = range(len(packing.teams)) if columns is None else columns
    highs = packing.highs(**{"mip_rel_gap": 0.0} | options)
    packing.add(highs, columns)
    for at in range(len(columns)):
        highs.changeColIntegrality(at, highspy.HighsVarType.kInteger)
    highs.run()
    return packing.solution(dict(zip(columns, highs.getSolution().col_value, strict=True)))


def cp_sat(packing, most=inf, variable_name=None, **parameters):
    """Teams whose variables have one name share a variable."""
    model, users, counts, named = cp_model.CpModel(), defaultdict(list), [], {}
    for j, rows in enumerate(packing.rows):
        name = variable_name(*packing.teams[j]) if variable_name else j
        if name not in named:
            named[name] = model.new_int_var(0, min(most, *(packing.limits[r] for r in rows)), "")
        counts.append(named[name])
        for row in rows:
            users[row].append(named[name])
    for row, taken in users.items():
        model.add(sum(taken) <= packing.limits[row])
    model.maximize(sum(round(pay) * count for pay, count in zip(packing.pay, counts, strict=True)))
    solver = _cp_solver(**parameters)
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Solution()
    return packing.solution(dict(enumerate(map(solver.value, counts))))


def _cp_solver(**parameters):
    solver = cp_model.CpSolver()
    for name, value in {"num_workers": 1, "linearization_level": 2, **parameters}.items():
        setattr(solver.parameters, name, value)
    return solver


class ColumnGeneration:
    """Each round adds each task's best team at the LP's prices. ``rng`` breaks the ties."""

    def __init__(self, packing, slack=0.0, rng=None):
        self.packing, self.highs, self.pool = packing, packing.highs(presolve="off"), []
        self._slack, self._bounded = slack, set()
        self._unpriced = defaultdict(list)
        for j, (task, _) in enumerate(packing.teams):
            self._unpriced[task.id].append(j)
        for columns in self._unpriced.values() if rng else ():
            rng.shuffle(columns)

    def solve(self, bounds, price=True):
        """The LP's value and amounts, under bounds on some of the pool; ``None`` if infeasible."""
        for at in self._bounded | bounds.keys():
            self.highs.changeColBounds(at, *bounds.get(at, (0, inf)))
        self._bounded = set(bounds)
        self.prices = [0.0] * len(self.packing.limits)
        while True:
            if self.pool:
                self.highs.run()
                if self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
                    return None
                self.prices = self.highs.getSolution().row_dual
            if not (price and self._price()):
                amounts = self.highs.getSolution().col_value if self.pool else []
                return self.highs.getInfo().objective_function_value, amounts

    def margin(self, j):
        return self.packing.pay[j] - sum(self.prices[row] for row in self.packing.rows[j])

    def _price(self):
        new = []
        for columns in filter(None, self._unpriced.values()):
            best = max(columns, key=self.margin)
            if self.margin(best) > TOLERANCE + self._slack * self.packing.pay[best]:
                columns.remove(best)
                new.append(best)
        self.packing.add(self.highs, new)
        self.pool += new
        return new


def price_and_branch(packing, share_of_gap=1.0, **options):
    """A MIP over the root's pool, and then over every team whose reduced cost is within the gap."""
    lp = ColumnGeneration(packing, **options)
    value, _ = lp.solve({})
    first = highs_mip(packing, lp.pool)
    if not share_of_gap:
        return first
    pay = {task.id: float(task.profit) for task, _ in packing.teams}
    gap = value - sum(pay[team.task] * team.count for team in first.teams)
    near = (j for j in range(len(packing.teams)) if -lp.margin(j) <= share_of_gap * gap + 0.01)
    return highs_mip(packing, sorted({*lp.pool, *near}))


def branch_and_price(
    packing, nodes=inf, depth=inf, gap=0.0, tolerance=1e-3, whole=TOLERANCE, priced=inf, **options
):
    """Depth first, on the amounts of teams. Profits are whole, so a node must gain at least 1."""
    lp, best, counts = ColumnGeneration(packing, **options), 0, {}
    pending = [({}, 0)]
    while pending and nodes > 0:
        (bounds, level), nodes = pending.pop(), nodes - 1
        if (solved := lp.solve(bounds, price=level <= priced)) is None:
            continue
        value, amounts = solved
        rounded = {lp.pool[at]: floor(x + whole) for at, x in enumerate(amounts)}
        if (earned := sum(packing.pay[j] * n for j, n in rounded.items())) > best:
            best, counts = earned, rounded
        parts = {at: x % 1 for at, x in enumerate(amounts) if whole < x % 1 < 1 - whole}
        if parts and level < depth and floor(value + tolerance) > best * (1 + gap):
            at = max(parts, key=parts.get)
            (low, high), x = bounds.get(at, (0, inf)), floor(amounts[at])
            pending += [(bounds | {at: span}, level + 1) for span in ((low, x), (x + 1, high))]
    return packing.solution(counts)


def lazy_cuts(instance, rounds=inf):
    """For connected teams and unit loads: people are assigned, and teams in pieces are cut off.

    Out of ``rounds``, it drops those teams. Returns the rounds that it took, too.
    """
    rules, model, slots = Rules(instance), cp_model.CpModel(), []
    if len(rules.people) * sum(map(rules.most_times, instance.tasks)) > 1500:
        raise NotImplementedError("too large a model")
    for task in instance.tasks:
        for turn in range(rules.most_times(task)):
            done = model.new_bool_var("")
            seats = {id: model.new_bool_var("") for id in rules.people}
            for skill in sorted(task.skills):
                model.add_bool_or([~done, *(seats[id] for id in sorted(rules.holders[skill]))])
            if turn:
                model.add_implication(done, slots[-1][1])
            slots.append((task, done, seats))
    for id in rules.people:
        model.add_at_most_one(seats[id] for _, _, seats in slots)
    scale = len(rules.people) + 1  # of equally paid groupings, one with the fewest people
    model.maximize(sum(scale * int(t.profit) * d - sum(seats.values()) for t, d, seats in slots))

    taken = 0
    while True:
        solver, taken, teams, cut = _cp_solver(), taken + 1, [], False
        solver.solve(model)
        for task, _, seats in (slot for slot in slots if solver.value(slot[1])):
            members = [id for id, seat in seats.items() if solver.value(seat)]
            pieces = sorted(map(sorted, nx.connected_components(rules.graph.subgraph(members))))
            if len(pieces) == 1:
                teams.append(Team(task.id, members))
                continue
            cut = True
            for piece, other in zip(pieces, pieces[1:] + pieces[:1], strict=True):
                border = sorted(nx.node_boundary(rules.graph, piece))
                for _, _, any_seats in slots:
                    ends = [~any_seats[piece[0]], ~any_seats[other[0]]]
                    model.add_bool_or([*ends, *(any_seats[id] for id in border)])
        if not cut or taken >= rounds:
            return Solution(teams, status="optimal"), taken

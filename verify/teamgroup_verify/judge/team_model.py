"""P.1 and P.2 in CP-SAT, with a variable for each minimal team."""

from collections import defaultdict
from fractions import Fraction

from ortools.sat.python import cp_model

from teamgroup_ref.model import Team
from teamgroup_verify.judge.enumeration import Catalogue
from teamgroup_verify.judge.maximise import Search, Term, maximise
from teamgroup_verify.judge.rules import Rules


def solve_over_teams(rules: Rules, teams: Catalogue, search: Search) -> tuple[list[Team], Fraction]:
    """The best grouping found, and a true bound on OPT."""
    model = cp_model.CpModel()
    counts, terms = {}, []
    uses: dict[str, list[cp_model.IntVar]] = defaultdict(list)
    for id, task in rules.tasks.items():
        most = rules.most_times(task)
        if not (task.profit and most and teams[id]):
            continue
        for team in teams[id]:
            room = min(most, *(rules.people[member].load for member in team))
            counts[id, team] = model.new_int_var(0, room, "")
            for member in team:
                uses[member].append(counts[id, team])
        done = model.new_int_var(0, most, "")
        model.add(sum(counts[id, team] for team in teams[id]) == done)
        terms.append(Term(int(Fraction(task.profit) / rules.unit), done, most))
    for id, person in rules.people.items():
        if uses[id]:
            model.add(sum(uses[id]) <= person.load)

    solver, bound = maximise(model, terms, search)
    grouping = [
        Team(id, sorted(team), solver.value(count))
        for (id, team), count in counts.items()
        if solver is not None and solver.value(count)
    ]
    return grouping, bound * rules.unit

"""An ordinary heuristic, with switches for the bugs that people really write.

It takes the best-paid task first. From a holder of one skill it walks to the nearest free holder
of each other skill, and whoever it passes on the way joins the team.
"""

from collections import Counter, defaultdict
from functools import partial

import networkx as nx


def heuristic(instance, bug=None):
    rule, teams = instance.compatibility, []
    skills = {p.id: p.skills for p in instance.people}
    left = {
        p.id: (p.load or 1) if bug == "takes a load of 0 for 1" else p.load for p in instance.people
    }
    network = _network(instance, bug)
    if bug == "fails when there is no task":
        max(task.profit for task in instance.tasks)
    for task in sorted(instance.tasks, key=lambda task: -task.profit):
        capacity = (
            (task.capacity or None) if bug == "takes a capacity of 0 for none" else task.capacity
        )
        done = Counter()
        for root in sorted(id for id in skills if min(task.skills) in skills[id]):
            place = (
                min(nx.node_connected_component(network, root))
                if bug == "gives each component the capacity"
                else ""
            )
            room = None if capacity is None else capacity - done[place]
            team = left[root] > 0 and room != 0 and _team(instance, task, root, network, left, bug)
            if not team or not _narrow(team, root, network, rule, bug):
                continue
            skilled = [id for id in team if skills[id] & task.skills]
            count = min(
                left[id]
                for id in (skilled if bug == "repeats a team by its holders' loads" else team)
            )
            count = count if room is None else min(count, room)
            if count <= 0 and bug != "walks through people who are used up":
                continue
            count = max(count, 1)
            for id in skilled if bug == "lets go-betweens spend no load" else team:
                left[id] -= count
            done[place] += 1 if bug == "counts a repeated team once" else count
            members = skilled if bug == "leaves go-betweens out of the team" else team
            teams.append({"task": task.id, "members": _through_text(members, bug), "count": count})
    return {"teams": teams}


def _network(instance, bug):
    rule, network = instance.compatibility, nx.empty_graph([p.id for p in instance.people])
    if rule.kind == "none":
        return nx.complete_graph(network)
    least = int(rule.threshold) if bug == "rounds the threshold down" else rule.threshold
    edges = [(a, b) for a, b, w in instance.edges if w >= least or bug == "ignores the threshold"]
    if bug == "forgets people who have no edge":
        return nx.Graph(edges)
    network.add_edges_from(edges)
    return network


def _team(instance, task, root, network, left, bug):
    fold = str.lower if bug == "ignores the case of skills" else str
    holders = defaultdict(set)
    for person in instance.people:
        for skill in person.skills if left[person.id] > 0 else ():
            holders[fold(skill)].add(person.id)
    if bug == "lets light edges carry longer paths":
        network = nx.Graph(network)
        network.add_edges_from(edge[:2] for edge in instance.edges if root not in edge[:2])
    free = network.subgraph(
        id for id in left if left[id] > 0 or bug == "walks through people who are used up"
    )
    paths, team = nx.single_source_shortest_path(free, root), [root]
    for number, skill in enumerate(map(fold, sorted(task.skills))):
        if holders[skill] & set(team) or (
            bug == "skips a skill that nobody holds" and not holders[skill]
        ):
            continue
        reached = [paths[id] for id in sorted(holders[skill]) if id in paths]
        if not reached and bug == "connects only the first two members" and number > 1:
            reached = [[id] for id in sorted(holders[skill])]
        if not reached:
            return None
        team += min(reached, key=len)[bug != "connects only the first two members" :]
    return team if bug == "lists a shared go-between twice" else list(dict.fromkeys(team))


def _narrow(team, root, network, rule, bug):
    if rule.max_diameter is None or bug == "never checks the diameter":
        return True
    inside = network if bug == "measures distances through outsiders" else network.subgraph(team)
    hops = rule.max_diameter + (bug == "allows one hop too many")
    starts = [root] if bug == "measures distances from one member" else team
    return all(
        set(team) <= set(nx.single_source_shortest_path_length(inside, id, hops)) for id in starts
    )


def _through_text(members, bug):
    mark = {"splits ids at commas": ",", "splits ids at spaces": " ", "splits ids at hyphens": "-"}
    return mark[bug].join(members).split(mark[bug]) if bug in mark else members


BUGS = (
    "lets go-betweens spend no load",
    "walks through people who are used up",
    "repeats a team by its holders' loads",
    "leaves go-betweens out of the team",
    "lists a shared go-between twice",
    "takes a load of 0 for 1",
    "takes a capacity of 0 for none",
    "gives each component the capacity",
    "counts a repeated team once",
    "ignores the threshold",
    "rounds the threshold down",
    "lets light edges carry longer paths",
    "forgets people who have no edge",
    "connects only the first two members",
    "never checks the diameter",
    "allows one hop too many",
    "measures distances through outsiders",
    "measures distances from one member",
    "ignores the case of skills",
    "skips a skill that nobody holds",
    "splits ids at commas",
    "splits ids at spaces",
    "splits ids at hyphens",
    "fails when there is no task",
)
EVERYDAY = {bug: partial(heuristic, bug=bug) for bug in BUGS}

"""Faults to plant, one at a time, in a copy of ``teamgroup_ref``: a file, its text, the fault."""

PLANTED = {
    "the diameter kernel caps the hops at 200": (
        "engine/kernels/arrays.py",
        "min(rule.max_diameter, len(problem.loads) + 1)",
        "min(rule.max_diameter, 200)",
    ),
    "the diameter kernel forgets that it gave up": (
        "engine/kernels/diameter.py",
        "            lower_bound = min(lower_bound, level[_COST] + lowest)\n",
        "",
    ),
    "the tree kernel stops growing at a third of the limit": (
        "engine/kernels/steiner.py",
        "else 2 * cost > limit",
        "else 3 * cost > limit",
    ),
    "a smaller tree is beaten by a lighter one": (
        "engine/kernels/steiner.py",
        "larger = sizes[rival] - new_size if largest else 0",
        "larger = 0",
    ),
    "small covers have one seat too few": (
        "engine/kernels/cover.py",
        "max(largest - members, -1)",
        "max(largest - members - 1, -1)",
    ),
    "the cases never bar whoever was seated": (
        "engine/kernels/quota_branching.py",
        "            if to_next_branch:",
        "            if False:",
    ),
    "presolve merges people who are kept apart from others": (
        "engine/presolve.py",
        "u if full.quotas.singles_out(u) else person.skills & useful",
        "person.skills & useful",
    ),
    "the tree kernel counts the root's weight twice in its estimate": (
        "engine/kernels/steiner.py",
        "int64(table[row_of[needs[bit]], v])",
        "int64(table[row_of[needs[bit]], v]) + scratch.weights[v]",
    ),
    "the cover kernel keeps the first of people who are alike": (
        "engine/kernels/cover.py",
        "if weights[u] < cost[mask]:",
        "if cost[mask] == NEVER:",
    ),
    "the compiled oracle trusts a kernel that gave up": (
        "engine/relaxation/oracle.py",
        "if lower_bound >= cost * scale + size:",
        "if True:",
    ),
    "the Lagrangian LP takes tasks of over 18 skills as priced": (
        "engine/relaxation/column_generation.py",
        "        self.add(found.teams)\n",
        "        lower_bounds |= {t: int(p) * scale for t, p in enumerate(self.profits)"
        " if t not in self.narrow}\n",
    ),
    "the Lagrangian LP takes its pool's cheapest team for the cheapest": (
        "engine/relaxation/column_generation.py",
        "(lower_bounds | found.lower_bounds).items()",
        "limits.items()",
    ),
    "the stars' bound counts the centre's weight twice": (
        "engine/kernels/stars.py",
        "sums[u] = scratch.weights32[u] + rarest[u]",
        "sums[u] = 2 * scratch.weights32[u] + rarest[u]",
    ),
    "listing keeps one team a task": (
        "engine/relaxation/listing.py",
        "free, 1, budget, steps)",
        "free, 1, budget, steps)[:1]",
    ),
    "branching skips a count": (
        "engine/exact/branch_and_price.py",
        "(at_most + 1, most)",
        "(min(at_most + 2, most), most)",
    ),
    "branching bars a person from every task": (
        "engine/exact/branch_and_price.py",
        "for other in lp.problem.open_tasks if other != task]",
        "for other in lp.problem.open_tasks]",
    ),
    "a branch's bound counts each reduced profit once": (
        "engine/relaxation/node_lp.py",
        "bound += reduced_profit * times",
        "bound += reduced_profit",
    ),
    "branching forgets the second case": (
        "engine/exact/branch_and_price.py",
        "zip(splits[chosen], tree.fork[1:], strict=True)",
        "zip(splits[chosen], tree.fork[1:2])",
    ),
}

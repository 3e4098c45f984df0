"""Each of the paper's bounds, strengthened in one place."""

from dataclasses import replace
from fractions import Fraction

from teamgroup_verify import CLAIMS, Bound
from teamgroup_verify.claims.bounds import harmonic


def halves(people, plus=0, mus=(True, True), fewer=0, two=2, pluses=(1, 1)):
    def bound(facts):
        left, right = (facts.mu if kept else Fraction(1) for kept in mus)
        return [
            left / max(1, facts.delta - fewer + plus * pluses[0]),
            Bound(right / two, root=getattr(facts, people), plus=plus * pluses[1]),
        ]

    return bound


def stronger(id, change, bound, **changes):
    name = f"{id}: {change}"
    return name, replace(CLAIMS[id], id=name, bound=bound, **changes)


def variations():
    yield stronger("theorem-2", "no μ", lambda f: 1)
    yield stronger("lemma-3", "τ - 1", lambda f: Fraction(1, max(1, f.tau - 1) + f.capped))
    yield stronger("lemma-3", "no +1", lambda f: Fraction(1, f.tau))
    yield stronger("lemma-1", "no μ", lambda f: Fraction(1, f.delta))
    yield stronger("lemma-1", "Δ - 1", lambda f: f.mu / max(1, f.delta - 1))
    yield stronger("lemma-2", "no μ", lambda f: Bound(Fraction(1, 2), root=f.m))
    yield stronger("lemma-2", "no 2", lambda f: Bound(f.mu, root=f.m))
    for id, terms in (
        ("theorem-3", ("m",)),
        ("theorem-6-corrected", ("total_load",)),
        ("theorem-7", ("total_load", 1)),
    ):
        yield stronger(id, "no μ over Δ", halves(*terms, mus=(False, True)))
        yield stronger(id, "no μ over the root", halves(*terms, mus=(True, False)))
        yield stronger(id, "Δ - 1", halves(*terms, fewer=1))
        yield stronger(id, "no 2", halves(*terms, two=1))
    yield stronger("theorem-7", "no +1 beside the root", halves("total_load", 1, pluses=(1, 0)))
    for oracle in ("greedy-cover", "shortest-path"):
        bound = halves("m", mus=(False, False))
        yield stronger("theorem-3", f"no μ with {oracle}", bound, oracle=oracle)
    by_skills = {
        "no H(n)": lambda f: Fraction(1, f.n),
        "n - 1": lambda f: 1 / harmonic(f.n) / max(1, f.n - 1),
        "no 2": lambda f: Bound(1 / harmonic(f.n), root=f.m),
    }
    for change, bound in by_skills.items():
        yield stronger("corollary-4-corrected", change, bound)
    by_paths = {
        "no 1/k": lambda f: Fraction(1, f.delta),
        "Δ - 1": lambda f: Fraction(1, f.k * max(1, f.delta - 1)),
        "no 2": lambda f: Bound(Fraction(1, f.k), root=f.m),
    }
    for change, bound in by_paths.items():
        yield stronger("corollary-5-concrete", change, bound)
    yield stronger("minimal-greedy", "Δ - 1", lambda f: Fraction(1, max(1, f.delta - 1) + f.capped))
    yield stronger("minimal-greedy", "no +1", lambda f: Fraction(1, f.delta))


STRONGER = dict(variations())
NOT_KNOWN_TO_BE_TIGHT = (
    "theorem-7: no +1 beside the root",
    "corollary-4-corrected: no 2",
    *(name for name in STRONGER if name.startswith("corollary-5")),
)

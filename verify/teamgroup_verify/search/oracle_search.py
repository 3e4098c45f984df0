"""The search against an oracle: it drives μ down, on one task with people's costs as the prices."""

from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.search.candidate import Candidate
from teamgroup_verify.search.oracle_moves import moved, start
from teamgroup_verify.search.search import Search, SearchOver
from teamgroup_verify.subjects.oracle_check import MU
from teamgroup_verify.subjects.subject import Case

MOST_SKILLS = 6
"""Most oracles get worse with more, and the exact one three times slower with each."""
_SHARE_OF_STARTS = 0.3  # of the walks; the others go on from the worst for some number of skills
_PATIENCE = 60  # moves in a row that gain nothing, after which a walk ends
_PROGRESS = 0.999  # a smaller gain does not renew the patience
_SETBACK = (
    1.02  # a walk goes on from an instance that is this much better, to leave a local optimum
)
_PEOPLE_PER_SKILL, _SPARE_PEOPLE = 4, 4  # more only slow the judging down


class OracleSearch(Search):
    """A local search that keeps the worst instance for each number of skills."""

    _made = 0

    @property
    def _skill_counts(self) -> range:
        return range(self._min_skills, max(self._min_skills, MOST_SKILLS) + 1)

    def _explore(self) -> None:
        rng = self._rng
        while True:
            here = self.by_group.get(skills := rng.choice(self._skill_counts))
            if here is None or rng.random() < _SHARE_OF_STARTS:
                here = self._try(start(skills, self.most_people, self.goal.premises, rng))
            record, idle = here.ratio if here else 0, 0
            while here and here.ratio and idle < _PATIENCE:
                found, idle = self._try(moved(here, rng)), idle + 1
                if found and found.answer.teams and found.ratio <= record * _SETBACK:
                    idle = 0 if found.ratio < record * _PROGRESS else idle
                    here, record = found, min(record, found.ratio)

    def _try(self, instance: Instance) -> Candidate | None:
        self._made += 1
        if found := self._evaluate(instance, ""):
            self._count(found)
            self._keep(found)
            self.refutation = found if found.refutes else None
        if self.refutation or self._stop(self._made):
            raise SearchOver
        return found

    def _evaluate(self, instance: Instance, choices: str) -> Candidate | None:
        skills = len(instance.tasks[0].skills) if instance.tasks else 0
        most = min(self.most_people, _PEOPLE_PER_SKILL * skills + _SPARE_PEOPLE)
        fits = skills in self._skill_counts and 0 < len(instance.people) <= most
        if not (fits and self.goal.premises.admits(instance)):
            return None
        seen = self.subject.observe(Case(Evidence(instance), only=MU))
        if seen.stopped:
            self.skipped += 1
            return None
        ((mu, _, stated),) = seen.oracles.values()
        theirs, cheapest = seen.solution or Solution(), seen.cheapest or Solution()
        too_low = seen.finding(MU) is not None
        return Candidate(instance, seen, MU, mu, stated or 0, too_low, theirs, cheapest, 0, skills)

"""Calling code again, because its answer may depend on chance or on the order of Python's sets."""

import time
from collections.abc import Callable, Iterator
from math import ceil
from typing import NamedTuple

from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.conformance.examination import Examination, examine
from teamgroup_verify.harness.session import Session

# A given instance gets so many more calls, if they are quick. More find rarer faults.
_CALLS_ON_A_GIVEN_INSTANCE, _SECONDS_ON_A_GIVEN_INSTANCE = 48, 2.0
# A failure is repeated at least so often, and until it has been seen so often. More of either
# measures its frequency better.
_FEWEST_CALLS, _FEWEST_FAILURES = 10, 3
_MOST_CALLS, _SECONDS_IF_STEADY, _SECONDS_IF_VARYING = 500, 1.0, 15.0


class Frequency(NamedTuple):
    """How often a failure came back."""

    wrong: int
    calls: int

    @property
    def varies(self) -> bool:
        return self.wrong < self.calls

    def calls_for(self, failures: int) -> int:
        """The number of calls in which to expect so many failures; one if it never varies."""
        return ceil(failures * self.calls / max(self.wrong, 1)) if self.varies else 1


def attempts(most: int, seconds: float) -> Iterator[int]:
    """Count from 1 to ``most``, and stop early once the seconds have passed."""
    deadline = time.monotonic() + seconds
    for number in range(1, most + 1):
        yield number
        if time.monotonic() > deadline:
            return


def frequency_of(fails: Callable[[], bool]) -> Frequency:
    """Repeat a call that has failed, to see whether it always does."""
    found, soon = Frequency(0, 0), time.monotonic() + _SECONDS_IF_STEADY
    for calls in attempts(_MOST_CALLS, _SECONDS_IF_VARYING):
        found = Frequency(found.wrong + fails(), calls)
        if calls >= _FEWEST_CALLS and found.wrong >= _FEWEST_FAILURES:
            break
        if not found.varies and time.monotonic() > soon:
            break
    return found


def first_wrong(
    session: Session, evidence: Evidence, guarantee: Claim, calls: int | None
) -> Examination | None:
    """Ask again under each hash seed, until an answer is wrong. The session keeps that seed.

    With no number of ``calls``, it asks for as long as that is quick.
    """
    seeds, total = session.hash_seeds, calls or _CALLS_ON_A_GIVEN_INSTANCE
    spent = session.seconds_taken  # starting a process for another hash seed is not counted
    for number in range(1, total):
        if calls is None and spent > _SECONDS_ON_A_GIVEN_INSTANCE:
            break
        session.use(seeds[number * len(seeds) // total])
        if (found := examine(session, evidence, guarantee)).findings:
            return found
        spent += session.seconds_taken
    return None

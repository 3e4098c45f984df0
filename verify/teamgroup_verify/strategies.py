"""A Hypothesis strategy for legal runs: runs of Approx-TG with any choices the paper allows."""

from hypothesis import assume
from hypothesis import strategies as st

from teamgroup_generators.strategies import instances as any_instances
from teamgroup_ref.model import Instance
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.legal.drawing import drawn_oracle
from teamgroup_verify.legal.storing import with_run


@st.composite
def legal_runs(
    draw: st.DrawFn, instances: st.SearchStrategy[Instance] | None = None, oracle: str | None = None
) -> Instance:
    """Generate instances, each with a run of Approx-TG that the paper allows in its ``meta``.

    Hypothesis chooses the order of pricing, the dual solutions, how ties are broken, and the
    oracle's answers. ``judge_claim`` and ``assert_claim`` judge that run as well as our own.

    Args:
        draw: Supplied by Hypothesis; do not pass it.
        instances: A strategy for the instances. By default they have up to 16 people.
        oracle: The name of the oracle whose answers are drawn. By default the oracle is drawn too,
            and may answer with any team that is within a drawn μ of the cheapest.

    Returns:
        An instance. ``legal_runs()`` itself is a strategy of them.
    """
    instance = draw(any_instances() if instances is None else instances)
    assume(oracle is None or oracle in oracles_for(instance))
    rng = draw(st.randoms(use_true_random=False))
    run = Evidence(instance).drawn_run(drawn_oracle(instance, rng, oracle), rng)
    assume(run is not None)
    assert run is not None
    return with_run(instance, run)

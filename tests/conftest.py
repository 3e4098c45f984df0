import gc
import os

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=60, **_COMMON)
settings.register_profile("thorough", derandomize=False, max_examples=1500, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# Hypothesis mixes in the constants of whichever modules are imported, so that a seed's examples
# would depend on the tests that ran before.
providers._get_local_constants = lambda: providers._local_constants

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # or each new process starts threads that it never uses
gc.set_threshold(200_000)  # as the command does


@pytest.fixture(autouse=True)
def one_job(monkeypatch):
    """The tests already use every core, so a campaign has workers only if it asks for them."""
    monkeypatch.setattr("teamgroup_verify.runs.job.usable_cores", lambda: 1)


@pytest.fixture(autouse=True)
def blank_figures(request, monkeypatch):
    """Rendering takes up to a second, so only a test that is marked ``draws`` gets real images."""

    def save(figure, file, **_):
        file.write(b"<svg>Matplotlib</svg>")

    if not request.node.get_closest_marker("draws"):
        monkeypatch.setattr("matplotlib.figure.Figure.savefig", save)

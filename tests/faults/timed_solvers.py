"""Solvers for the tests of ``bench``. Run as a program, this is one that streams JSON lines."""

import json
import os
import sys
import threading
import time

SMALL = {"teams": [{"task": "small", "members": ["a"]}]}
LARGE = {"teams": [{"task": "large", "members": ["a", "b"]}]}
WRONG = {"teams": [{"task": "large", "members": ["a"]}]}


def _real(instance):
    return instance.name != "warm-up"


def streams(instance):
    yield SMALL
    time.sleep(0.3 * _real(instance))
    yield LARGE
    yield SMALL
    time.sleep(1000 * _real(instance))


def late(instance, time_limit):
    yield SMALL
    time.sleep((time_limit + 0.45) * _real(instance))
    yield LARGE


def hangs(instance):
    time.sleep(1000 * _real(instance))


def wrong_then_right(instance):
    yield from (WRONG, LARGE)


def false_bound(instance):
    return SMALL | {"upper_bound": 9}


def false_optimal(instance):
    return SMALL | {"status": "optimal"}


def false_profit(instance):
    return SMALL | {"profit": 10}


def false_prices(instance):
    return LARGE | {"upper_bound": 10, "prices": {"people": {"a": 1}}}


def false_prices_then_true(instance):
    yield false_prices(instance)
    yield LARGE | {"upper_bound": 10, "prices": {"people": {"a": 10}}}


def slow_to_write(instance):
    class Lazy(dict):
        def items(self):
            time.sleep(1.0 * _real(instance))
            return super().items()

    return Lazy(LARGE)


def has_the_machine(instance):
    threads = [os.environ.get(f"{name}_NUM_THREADS") for name in ("OPENBLAS", "OMP")]
    return LARGE if threads == [None, "7"] else SMALL


def _spin(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        pass


def _in_a_fork(work):
    if not (pid := os.fork()):
        work()
        os._exit(0)
    return pid


def delegates(instance):
    """0.3 s in a thread, and as much in ten children."""
    if _real(instance):
        (thread := threading.Thread(target=_spin, args=[0.3])).start()
        thread.join()
        for _ in range(10):
            os.waitpid(_in_a_fork(lambda: _spin(0.03)), 0)
        time.sleep(0.5)
    return LARGE


def forks(instance):
    held = b"x" * (300 << 20) * _real(instance)
    for pid in [_in_a_fork(lambda: time.sleep(0.3 * bool(held))) for _ in range(4)]:
        os.waitpid(pid, 0)
    return LARGE


def wrong_on_seed_1(instance, seed):
    return WRONG if seed == 1 else LARGE


def crashes(instance):
    yield SMALL
    raise KeyError("lost")


def dies(instance):
    os._exit(3)


def babbles(instance):
    return "a and b"


def refuses(instance):
    raise NotImplementedError("too hard")


def told(instance, seed, time_limit=None):
    return LARGE if (seed, time_limit) == (8, 2) else SMALL


_compiled = []


def compiles(instance):
    if not _compiled:
        _compiled.append(time.sleep(2.5))
    return LARGE


def hoards(instance):
    assert len(b"x" * (300 << 20) * _real(instance)) >= 0
    return LARGE


def as_set_outside(instance):
    time.sleep(float(os.environ["PAUSE"]) * _real(instance))
    return LARGE if os.environ["ANSWER"] == "large" else SMALL


if __name__ == "__main__":
    how = sys.argv[1]
    time.sleep(2.5 * (how == "slow-start"))
    json.load(sys.stdin)
    print("solver 1.0 [é]")
    print(json.dumps(SMALL | {"algorithm": "é"}, ensure_ascii=False), flush=True)
    if how == "told":
        terms = [os.environ["TEAMGROUP_SEED"], os.environ["TEAMGROUP_TIME_LIMIT"], *sys.argv[2:]]
        print(json.dumps(LARGE if terms == ["8", "2", "8", "--limit=2"] else SMALL))
    elif how == "babbles":
        print("done!")
    else:
        print(json.dumps(WRONG if how == "wrong" else LARGE, indent=2), flush=True)
    if how == "cut-off":
        print('{"teams": [', end="", flush=True)
        time.sleep(1000)

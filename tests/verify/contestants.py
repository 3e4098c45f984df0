"""Solvers for the tests of ``bench``. Run as a program, this is one that streams JSON lines."""

import json
import os
import sys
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
    print("contestant 1.0 [é]")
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

"""The standard sets of instances, with the best known solution and bound of each."""

import json
import lzma
from functools import cache, lru_cache
from pathlib import Path

from teamgroup_generators.standard.recipes import SETS
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.io.atomic import write_atomically
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_verify.benchmarking.records import Listing
from teamgroup_verify.runs.digests import digest

KNOWN = Path(__file__).parent / "known"
RECIPES = {recipe.name: recipe for recipes in SETS.values() for recipe in recipes}
SECONDS = {"quick": 2.0, "full": 10.0, "covers": 10.0}


@cache
def _index() -> dict[str, Listing]:
    return {one["name"]: Listing.of(one) for one in json.loads((KNOWN / "index.json").read_bytes())}


def listings(name: str) -> list[Listing]:
    """The instances of the set with this name, or ``InputError`` if there is none."""
    return [_index()[recipe.name] for recipe in one_of(SETS, name, "set")]


@lru_cache(maxsize=len(SETS["quick"]))
def instance_text(name: str) -> str:
    """Generate a standard instance as JSON, and check it against the released digest."""
    text = instance_to_json(RECIPES[name].make()[0])
    if digest(text) != _index()[name].digest:
        raise InputError(f"{name}: its recipe gives another instance here than the released one")
    return text


def best_solution_text(name: str) -> str:
    """The JSON of a standard instance's best known solution."""
    return lzma.decompress((KNOWN / f"{name}.json.xz").read_bytes()).decode()


def exported_files(name: str, folder: Path) -> dict[str, tuple[Path, Path]]:
    """For each instance of the set, where ``export`` writes it and its best-known solution."""
    names = (one.name for one in listings(name))
    return {
        n: (folder / "instances" / f"{n}.json", folder / "solutions" / f"{n}.json") for n in names
    }


def export(name: str, folder: Path) -> int:
    """Write the set's instances and best-known solutions as files. Returns how many of each."""
    files = exported_files(name, folder)
    for one, (instance_file, solution_file) in files.items():
        write_atomically(instance_file, instance_text(one))
        write_atomically(solution_file, best_solution_text(one))
    return len(files)

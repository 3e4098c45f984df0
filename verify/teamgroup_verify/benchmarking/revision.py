"""Sets up a solver as it was at a git revision, as the old side of a comparison."""

import json
import os
import shutil
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from teamgroup_ref.errors import InputError
from teamgroup_verify.benchmarking import redirect, standard
from teamgroup_verify.benchmarking.checkout import Checkout
from teamgroup_verify.benchmarking.files_run import files_run, is_program
from teamgroup_verify.benchmarking.records import Plan
from teamgroup_verify.harness.runner import TimedSolver
from teamgroup_verify.harness.solver import program_and_script


def at_revision(solver: TimedSolver, checkout: Checkout) -> TimedSolver:
    """The same solver, with every path that we can see pointing into the revision's copy.

    Raises:
        InputError: The solver is built in or was given as an object, so it has no file.
    """
    if solver.setup is not None and "reference" not in solver.setup:
        raise InputError(
            f"{solver.name}: names no file or module of the repository at {checkout.work_tree}, so "
            "it has no earlier revision; give it as MODULE:FUNCTION, or compare with --against"
        )

    def moved(word: str) -> str:
        """Point an argument at the copy. A data file that only the work tree has is shared."""
        option, equals, value = word.rpartition("=")
        path = Path(value).absolute()
        is_data = os.path.exists(value) and not is_program(path) and path.suffix != ".py"  # noqa: PTH110
        if is_data and path not in checkout.files and not (checkout.folder / value).exists():
            value = str(path)
        return option + equals + checkout.there(value)

    setup = None
    if solver.setup is not None:
        place, _, function = solver.setup["reference"].rpartition(":")
        path = list(map(checkout.there, sys.path))
        setup = {"reference": f"{checkout.there(place)}:{function}", "path": path}
    start_up = checkout.copy.parent / "start-up"
    start_up.mkdir(exist_ok=True)
    shutil.copy(redirect.__file__, start_up / "sitecustomize.py")
    variables = checkout.variables()
    inherited = variables.get("PYTHONPATH", os.environ.get("PYTHONPATH"))
    variables["PYTHONPATH"] = os.pathsep.join(filter(None, [str(start_up), inherited]))
    trees = str(checkout.work_tree), str(checkout.copy)
    variables[redirect.VARIABLE] = json.dumps([*trees, _packages_in(checkout.copy)])
    arguments = list(map(moved, solver.arguments))
    return TimedSolver(solver.name, setup, arguments, str(checkout.folder), variables)


def _packages_in(tree: Path) -> dict[str, str]:
    """The folder of each package or module that an install of the revision might provide."""
    projects = [
        Path(folder)
        for folder, _, names in os.walk(tree)
        if {"pyproject.toml", "setup.py"}.intersection(names)
    ]
    roots = {one / inner for one in (tree, *projects) for inner in ("", "src", "lib", "python")}
    found = [
        path
        for root in roots
        if root.is_dir() and not (root / "__init__.py").exists()
        for path in root.iterdir()
        if (path / "__init__.py").is_file() or (path.suffix == ".py" and projects)
    ]
    counts = Counter([*(path.stem for path in found), *sys.stdlib_module_names])
    return {path.stem: str(path.parent) for path in found if counts[path.stem] == 1}


def with_sides(
    plan: Plan,
    checkout: Checkout,
    sides: Sequence[tuple[TimedSolver, TimedSolver]],
    texts: Mapping[str, str],
) -> Plan:
    """Add to the plan the commit, the solvers that are new, and the files that the others run.

    Args:
        plan: The benchmark's plan.
        checkout: The revision.
        sides: The old and the new side of each solver.
        texts: The JSON of the user's own instances, by name.

    Raises:
        InputError: A solver's old side is not built, or would not run the revision's code.
    """
    by_size = sorted(plan.instances, key=lambda one: one.people)
    names = dict.fromkeys(one.name for one in (by_size[0], by_size[-1]))
    probes = [texts.get(name) or standard.instance_text(name) for name in names]
    new_solvers, files = [], []
    for old, new in sides:
        own = [path for path in _entry_points(new) if path.is_relative_to(checkout.work_tree)]
        exists = any(checkout.moved(path).exists() for path in own)
        # A compiled program is absent from every revision, so only missing source makes it new.
        sources = (path for path in own if path in checkout.files and path.is_file())
        if (old.setup and old.lacks_its_function()) if exists else any(map(_is_text, sources)):
            new_solvers.append(new.name)
            continue
        if own and not exists and not plan.allow_broken_base and not new.setup:
            how = "its build does not make it" if plan.build else "give --build COMMAND to make it"
            raise InputError(f"{new.name}: does not exist at {plan.against}; {how}")
        found = files_run((old, new), checkout, probes, plan.time_limit)
        if found is None and not own:
            raise InputError(f"{new.name}: is not in the repository, so it has no earlier revision")
        files += [found] if found else []
    return replace(plan, against_code=checkout.commit, new_solvers=new_solvers, files_run=files)


def _is_text(path: Path) -> bool:
    return b"\0" not in path.read_bytes()


def _entry_points(solver: TimedSolver) -> list[Path]:
    """The files in which the solver may start. A module may be a file, or a package."""
    if solver.setup is not None:
        place = solver.setup.get("reference", "").rpartition(":")[0]
        if place.endswith(".py"):
            return [Path(place).resolve()]
    else:
        *words, place = program_and_script(solver.arguments)
        if "-m" not in words:
            return [Path(word).resolve() for word in (*words, place) if os.path.exists(word)]  # noqa: PTH110
    if not place or (home := _home_of(place)) is None:
        return []
    module = home.joinpath(*place.split("."))
    return [module.with_suffix(".py"), module / "__init__.py", module / "__main__.py"]


def _home_of(module: str) -> Path | None:
    """The folder from which a module is imported, or ``None`` if it cannot be found."""
    package = module.partition(".")[0]
    if Path(f"{package}.py").is_file() or Path(package, "__init__.py").is_file():
        return Path.cwd().resolve()
    if (spec := find_spec(package)) is None:
        return Path.cwd().resolve() if Path(package).is_dir() else None
    places = spec.submodule_search_locations or [spec.origin or "/"]
    return Path(next(iter(places))).resolve().parent

"""One small instance, whose files a test replaces with other forms of the same data."""

import shlex

from teamgroup_ref import instance_from_json
from tests.support import teamgroup

USUAL = {
    "people": "id,skills\nann,sql;css\nbob,go\ncy,css\n",
    "tasks": "id,skills,profit\nshop,sql;css,100\napi,go,40\n",
    "edges": "source,target\nann,bob\nbob,cy\n",
}
SKILLS = {"ann": {"sql", "css"}, "bob": {"go"}, "cy": {"css"}}
TASKS = {"shop": ({"sql", "css"}, 100, 1), "api": ({"go"}, 40, 1)}
EDGES = {("ann", "bob"): 1, ("bob", "cy"): 1}


def converted(folder, files, options=""):
    """Run ``convert`` on the usual files but for those given. Gives the instance and stderr."""
    files = {f"{part}.csv": text for part, text in USUAL.items()} | files
    arguments = shlex.split(options)
    for part, name in {name.partition(".")[0]: name for name in files}.items():
        content = files[name]
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        arguments += [f"--{part}", name]
    run = teamgroup("convert", *arguments, cwd=folder)
    assert (run.returncode in (0, 2), "warning" in run.stderr) == (True, False)
    return None if run.returncode else instance_from_json(run.stdout), run.stderr


def summary(instance):
    assert {person.load for person in instance.people} == {1}
    return (
        {person.id: set(person.skills) for person in instance.people},
        {task.id: (set(task.skills), task.profit, task.capacity) for task in instance.tasks},
        {tuple(sorted(edge[:2])): edge.weight for edge in instance.edges},
    )

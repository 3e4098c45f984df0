"""Known counterexamples and hard instances. No verdict is stored: each run judges them again."""

from importlib.resources import files

from teamgroup_ref.io.json_files.instance import instance_from_json
from teamgroup_ref.model import Instance


def corpus() -> list[Instance]:
    """Return the known counterexamples and hard instances, those with the fewest people first."""
    texts = (f.read_text("utf-8") for f in files(__name__).iterdir() if f.name.endswith(".json"))
    return sorted(map(instance_from_json, texts), key=lambda i: (len(i.people), i.name))

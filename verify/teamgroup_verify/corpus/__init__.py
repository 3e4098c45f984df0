"""Known counterexamples and hard cases. They hold no verdicts: each run judges them anew."""

from importlib.resources import files

from teamgroup_ref.io.json_files.instance import instance_from_json
from teamgroup_ref.model import Instance


def corpus() -> list[Instance]:
    """Smallest first."""
    texts = (f.read_text("utf-8") for f in files(__name__).iterdir() if f.name.endswith(".json"))
    return sorted(map(instance_from_json, texts), key=lambda i: (len(i.people), i.name))

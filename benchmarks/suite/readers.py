"""Every format of instance file."""

import tempfile
from pathlib import Path

from teamgroup_ref import read_instance, write_instance

from .common import Benchmark, market, sizes

_NAMES = {"json": "x.json", "csv": "x", "xlsx": "x.xlsx", "gml": "x.gml", "graphml": "x.graphml"}


class Readers(Benchmark):
    params = (list(_NAMES), sizes(100, 1000, 10_000))
    param_names = ("format", "people")

    def setup(self, form: str, people: int) -> None:
        self.folder = tempfile.TemporaryDirectory()
        self.path = Path(self.folder.name, _NAMES[form])
        write_instance(market(people), self.path)

    def teardown(self, form: str, people: int) -> None:
        self.folder.cleanup()

    def time_read(self, form: str, people: int) -> None:
        read_instance(self.path)

    def peakmem_read(self, form: str, people: int) -> None:
        read_instance(self.path)

"""Which file of a folder, or sheet of a workbook, holds which part of an instance."""

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.io.decoding import suffix_of
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.options import ReadOptions, for_table
from teamgroup_ref.io.sources import PART_NAMES, SUFFIXES, Source, open_file, sheets_of
from teamgroup_ref.io.tables.columns import MissingColumnError, heading
from teamgroup_ref.io.tables.header import is_fully_headed, table_in
from teamgroup_ref.io.tables.shape import shaped
from teamgroup_ref.io.unread import contents_of, require_no_data
from teamgroup_ref.model import Instance

# Pairs who must be kept apart have the same columns as edges, so the title has to speak for it.
_TITLE_OF_EDGES = re.compile(
    r"(?i)(?!.*\b(no|not|never|bad|avoid|apart|conflict)s?\b)"
    r"(sheet ?\d*$|.*\b(know|network|edge|tie|link|connection|friend|collaborat))"
)


class Parts:
    """The sources of one instance, by part, and the files and sheets that were seen beside them."""

    def __init__(self, options: ReadOptions) -> None:
        self.sources: dict[str, Source] = {}
        self._options = options
        self._workbooks: dict[Path, dict[str, Source]] = {}
        self._other_files: list[Path] = []
        self._opened: set[Path] = set()
        self._settled: set[str] = set()
        """The places of the sheets that were read, or that an option has passed over."""

    def _open(self, path: Path, part: str) -> Source | dict[str, Source]:
        self._opened.add(Path(os.path.realpath(path)))
        opened = self._workbooks.get(path) or open_file(path, part, self._options)
        if isinstance(opened, dict):
            self._workbooks[path] = opened
        return opened

    def open_part(self, path: Path, part: str) -> Source:
        """The file named for one part; of a workbook, the sheet that holds it."""
        if isinstance(sheets := self._open(path, part), Source):
            return sheets
        with located(path):
            titles = self._titles(part, sheets) or [
                title for title, one in sheets.items() if any(sheets_of(one, part)[0].rows())
            ]
        if (title := _only(titles, part, path, f"--sheet {part}=NAME")) is None:
            raise InputError(f"{path}: is empty")
        self._settled.add(sheets[title].place)
        return sheets[title]

    def open_whole(self, path: Path, given: Collection[str]) -> Source | None:
        """A file that is a whole instance. Of a folder or workbook, take the parts not given."""
        wanted = [part for part in PART_NAMES if part not in given or part == "apart"]
        if is_folder(path):
            self._open_folder(path, wanted)
        elif isinstance(opened := self._open(path, "people"), Source):
            return opened
        elif isinstance(self._options.sheet, str):
            raise InputError(f"{path}: say which table a sheet holds, as in --sheet people=NAME")
        else:
            taken = [title for part in PART_NAMES for title in _named(part, opened)]
            self._settled |= {opened[t].place for part in given for t in _named(part, opened)}
            for part in wanted:
                with located(path):
                    titles = self._titles(part, opened, taken)
                if title := _only(titles, part, path, f"--sheet {part}=NAME"):
                    self.sources[part] = opened[title]
                    self._settled.add(opened[title].place)
                    taken.append(title)
        return None

    def _open_folder(self, path: Path, wanted: Sequence[str]) -> None:
        try:
            files = sorted(f for f in path.iterdir() if f.name not in self._options.ignore)
        except OSError as error:
            raise InputError(f"{path}: cannot read: {error.strerror}") from None
        names = [file.name for file in files if is_part(file)]
        for part in wanted:
            if name := _only(_named(part, names), part, path, f"--{part} FILE"):
                self.sources[part] = self.open_part(path / name, part)
        stems = {name.partition(".")[0] for name in names}  # also of originals and backups
        self._other_files = [file for file in files if file.name.partition(".")[0] not in stems]

    def _titles(
        self, part: str, sheets: Mapping[str, Source], taken: Collection[str] = ()
    ) -> list[str]:
        """The sheet asked for, or else those named after the part, or else those that fit."""
        free = [t for t in sheets if t not in taken and t not in self._options.ignore]
        if (title := for_table(self._options.sheet, part)) is not None:
            one_of(sheets, title, "sheet")
            rivals = [t for t in free if self._fits(sheets[t], part) and part != "edges"]
            self._settled |= {sheets[t].place for t in _named(part, sheets) + rivals}
            return [title]
        if named := [t for t in _named(part, sheets) if t not in self._options.ignore]:
            return named
        fitting = [title for title in free if self._fits(sheets[title], part)]
        if part == "people":
            return [t for t in fitting if not self._fits(sheets[t], "tasks")] or fitting
        return [title for title in fitting if part != "edges" or _TITLE_OF_EDGES.match(title)]

    def _fits(self, source: Source, part: str) -> bool:
        try:
            sheets = sheets_of(source, part)
            if part not in ("people", "tasks"):
                return part in ("edges", "teams") and is_fully_headed(part, sheets, self._options)
            shaped(table_in(part, source.place, sheets, self._options, Faults()), {})
        except InputError as error:
            return part in ("people", "tasks") and not isinstance(error, MissingColumnError)
        return True

    def require_all_read(self, instance: Instance) -> None:
        """Stop if a sheet or a file that was not read holds known ids or needed skills."""
        for sheets in self._workbooks.values():
            for title, source in sheets.items():
                if source.place not in self._settled and title not in self._options.ignore:
                    require_no_data(source, title, "--sheet {}=NAME", instance)
        for file in self._other_files:
            for source in contents_of(file) if file.resolve() not in self._opened else ():
                require_no_data(source, file.name, "--{} FILE", instance)


def _named(part: str, names: Iterable[str]) -> list[str]:
    return [name for name in names if heading(name.partition(".")[0]) in PART_NAMES.get(part, ())]


def _only(found: Sequence[str], part: str, place: Path, option: str) -> str | None:
    if len(found) > 1:
        names = " and ".join(map(repr, found))
        raise InputError(f"{place}: {names} could each hold the {part}; choose with {option}")
    return found[0] if found else None


def instance_files_in(path: Path) -> list[Path]:
    """Of a folder that holds whole instances, and not the parts of one."""
    with suppress(OSError):
        files = sorted(path.iterdir())
        if not _named("people", (file.name for file in files)):
            return [file for file in files if suffix_of(file) in (".json", ".gml", ".graphml")]
    return []


def is_part(file: Path) -> bool:
    """Whether a file of this name is read as a part of the instance in its folder."""
    return suffix_of(file) in SUFFIXES and any(_named(part, [file.name]) for part in PART_NAMES)


def is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises on a name that is too long)

"""Finding which file of a folder, or sheet of a workbook, holds which part of an instance."""

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.io.decoding import suffix_of
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.messages import Faults, located
from teamgroup_ref.io.options import ReadOptions, for_table
from teamgroup_ref.io.sources import PART_NAMES, SUFFIXES, Json, Source, contents_of
from teamgroup_ref.io.tables.columns import MissingColumnError, heading
from teamgroup_ref.io.tables.header import is_fully_headed, table_in
from teamgroup_ref.io.tables.shape import shaped
from teamgroup_ref.io.tables.skills import Skills
from teamgroup_ref.io.unread import possible_data, require_no_data
from teamgroup_ref.model import Instance

# Pairs who must be kept apart have the same columns as edges, so only the title tells them apart.
_TITLE_OF_EDGES = re.compile(
    r"(?i)(?!.*\b(no|not|never|bad|avoid|apart|conflict)s?\b)"
    r"(sheet ?\d*$|.*\b(know|network|edge|tie|link|connection|friend|collaborat))"
)
_Sheets = dict[str, Source]
# A backup, or the spreadsheet from which a part of the same name was exported.
_COPY = re.compile(r"(?i)(~|\.(bak|backup|old|orig|ods|xls|numbers))$")


class Parts:
    """Opens the files of one instance, and remembers the files and sheets that lie beside them."""

    def __init__(self, options: ReadOptions) -> None:
        self.options, self.faults = options, Faults()
        self._opened: dict[str, _Sheets] = {}
        """The sheets of each file, by its real path and their titles."""
        self._other_files: list[Path] = []
        self._settled: set[str] = set()
        """The places of the sheets that were read, or that an option has passed over."""

    def _open(self, path: Path, part: str) -> _Sheets:
        with located(path):
            if (key := os.path.realpath(path)) not in self._opened:
                self._opened[key] = {}
                for title, content in contents_of(path, part, self.options).items():
                    place = f"{path}, sheet {title!r}" if title else str(path)
                    source = Source(place, content, part, self.options, self.faults)
                    self._opened[key][title] = source
        return self._opened[key]

    def open_all(self, path: Path | None, given: Mapping[str, Path]) -> dict[str, Source]:
        """Return the source of each part: the file that is ``given`` for it, or else from ``path``.

        A JSON instance is under ``instance``. A graph is under ``settings`` if we wrote it, and
        else under ``graph``. The pairs in ``path``, which given ones do not replace, are under
        ``own pairs``.
        """
        wanted = [part for part in PART_NAMES if part not in given or part == "apart"]
        sources = self._open_whole(path, wanted) if path else {}
        if "apart" in sources:
            sources["own pairs"] = sources.pop("apart")
        sources |= {part: self.open_part(file, part) for part, file in given.items()}
        if (people := sources.get("people")) and isinstance(people.content, Graph):
            sources.setdefault("edges", people._replace(kind="edges"))
            if people.content.stored and not sources.keys() & {"instance", "graph"}:
                sources.setdefault("settings", people)
        return sources

    def open_part(self, path: Path, part: str) -> Source:
        """Open the file that is named for one part. Of a workbook, return the sheet with it."""
        sheets = self._open(path, part)
        titles = [""] if "" in sheets else self._titles(part, sheets)
        with located(path):
            titles = titles or [t for t, one in sheets.items() if any(one.sheets()[0].rows())]
        if not titles:
            raise InputError(f"{path}: is empty")
        return self._take(sheets[_only(titles, part, path, f"--sheet {part}=NAME")], part)

    def _take(self, source: Source, part: str) -> Source:
        self._settled.add(source.place)
        return source._replace(kind=part)

    def _open_whole(self, path: Path, wanted: Sequence[str]) -> dict[str, Source]:
        if is_folder(path):
            return self._open_folder(path, wanted)
        sheets = self._open(path, "people")
        if whole := sheets.get(""):
            if isinstance(whole.content, Json):
                return {"instance": self._take(whole, "instance")}
            if not isinstance(whole.content, Graph):
                advice = "give tables as --people FILE --tasks FILE, or as a folder or a workbook"
                raise InputError(f"{path}: is not an instance file; {advice}")
            sources = {part: self._take(whole, part) for part in ("people", "edges")}
            return sources | {"settings" if whole.content.stored else "graph": whole}
        if isinstance(self.options.sheet, str):
            raise InputError(f"{path}: say which table a sheet holds, as in --sheet people=NAME")
        sources, taken = {}, [title for part in PART_NAMES for title in _named(part, sheets)]
        self._settled |= {sheets[title].place for title in taken}
        for part in wanted:
            if titles := self._titles(part, sheets, taken):
                taken.append(title := _only(titles, part, path, f"--sheet {part}=NAME"))
                sources[part] = self._take(sheets[title], part)
        return sources

    def _open_folder(self, path: Path, wanted: Sequence[str]) -> dict[str, Source]:
        try:
            files = sorted(file for file in path.iterdir() if file.name not in self.options.ignore)
        except OSError as error:
            raise InputError(f"{path}: cannot read: {error.strerror}") from None
        stems = {file.name.partition(".")[0] for file in files if is_part(file)}
        copies = [f for f in files if f.name.partition(".")[0] in stems and _COPY.search(f.name)]
        self._other_files = [file for file in files if not is_part(file) and file not in copies]
        names = {part: _named(part, (f.name for f in files if is_part(f))) for part in wanted}
        chosen = {p: _only(names[p], p, path, f"--{p} FILE") for p in wanted if names[p]}
        return {part: self.open_part(path / name, part) for part, name in chosen.items()}

    def _titles(self, part: str, sheets: _Sheets, taken: Collection[str] = ()) -> list[str]:
        """The sheet asked for, or else those named after the part, or else those that fit."""
        free = [t for t in sheets if t not in taken and t not in self.options.ignore]
        if (title := for_table(self.options.sheet, part)) is not None:
            one_of(sheets, title, "sheet")
            rivals = [t for t in free if _fits(sheets[t], part) and part != "edges"]
            self._settled |= {sheets[t].place for t in _named(part, sheets) + rivals}
            return [title]
        if named := [t for t in _named(part, sheets) if t not in self.options.ignore]:
            return named
        fitting = [title for title in free if _fits(sheets[title], part)]
        if part == "people":
            return [title for title in fitting if not _fits(sheets[title], "tasks")] or fitting
        return [title for title in fitting if part != "edges" or _TITLE_OF_EDGES.match(title)]

    def require_all_read(self, instance: Instance) -> None:
        """Raise ``InputError`` if an unread sheet or file holds known ids or needed skills."""
        for title, source in (item for sheets in self._opened.values() for item in sheets.items()):
            if source.place not in self._settled and title not in self.options.ignore:
                require_no_data(source, title, "--sheet {}=NAME", instance)
        for file in self._other_files:
            for source in () if os.path.realpath(file) in self._opened else possible_data(file):
                require_no_data(source, file.name, "--{} FILE", instance)


def _fits(source: Source, part: str) -> bool:
    """Whether a sheet has the columns of that part, whatever else may be wrong with it."""
    trial = source._replace(kind=part, faults=Faults())
    try:
        if part not in ("people", "tasks"):
            return part in ("edges", "teams") and is_fully_headed(trial)
        shaped(table_in(trial), Skills())
    except InputError as error:
        return part in ("people", "tasks") and not isinstance(error, MissingColumnError)
    return True


def _named(part: str, names: Iterable[str]) -> list[str]:
    return [name for name in names if heading(name.partition(".")[0]) in PART_NAMES.get(part, ())]


def _only(found: Sequence[str], part: str, place: Path, option: str) -> str:
    if len(found) > 1:
        names = " and ".join(map(repr, found))
        raise InputError(f"{place}: {names} could each hold the {part}; choose with {option}")
    return found[0]


def instance_files_in(path: Path) -> list[Path]:
    """List the instance files in a folder. A folder that holds the parts of one has none."""
    files = sorted(path.iterdir()) if is_folder(path) else []
    whole = [file for file in files if suffix_of(file) in (".json", ".gml", ".graphml")]
    return [] if _named("people", (file.name for file in files)) else whole


def is_part(file: Path) -> bool:
    """Say whether a file of this name is read as a part of the instance in its folder."""
    return suffix_of(file) in SUFFIXES and any(_named(part, [file.name]) for part in PART_NAMES)


def is_folder(path: Path) -> bool:
    """Say whether it is a folder. Unlike ``Path.is_dir``, do not raise on too long a name."""
    return os.path.isdir(path)  # noqa: PTH112

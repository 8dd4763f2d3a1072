"""What is on the page: the files and the settings. Each change makes a new desk, so tabs cannot disturb each other."""

import re
import secrets
import tempfile
import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from mpe_report import capacity
from mpe_report.errors import InputError
from mpe_report.settings import MAY_NAME_FILES, Layer

_MOST_DESKS = 400
_MOST_BYTES = 1024 * capacity.MIB
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")


class Upload(NamedTuple):
    name: str
    data: bytes

    @classmethod
    def named(cls, name: str, data: bytes) -> "Upload":
        """Of the name that a browser sends, only the last part counts, and only what any system allows in it."""
        name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1]).strip(" .")
        stem, dot, suffix = name.rpartition(".") if "." in name else (name, "", "")
        name = f"{stem[:60] or 'sheet'}{dot}{suffix[:10]}"
        return cls(f"_{name}" if _RESERVED.match(name) else name, data)

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()


@dataclass(frozen=True)
class Desk:
    sheets: tuple[Upload, ...] = ()
    earlier: Upload | None = None
    """The sheet before its revision."""
    report: Upload | None = None
    letterhead: Upload | None = None
    layout: Upload | None = None
    flags: Layer = field(default_factory=dict)
    """Never a path."""
    force: bool = False
    problems: tuple[str, ...] = ()
    """Why the last change was not made."""
    done: dict[object, Any] = field(default_factory=dict, init=False, compare=False)
    """The results of slow jobs."""

    @property
    def uploads(self) -> list[Upload]:
        return [*self.sheets, *filter(None, (self.earlier, self.report, self.letterhead, self.layout))]


class Desks:
    """The latest desks, in memory."""

    def __init__(self) -> None:
        self._desks: OrderedDict[str, Desk] = OrderedDict()
        self._lock = threading.Lock()

    def add(self, desk: Desk) -> str:
        key = secrets.token_urlsafe(9)
        with self._lock:
            self._desks[key] = desk
            while len(self._desks) > _MOST_DESKS or (len(self._desks) > 1 and self._bytes() > _MOST_BYTES):
                self._desks.popitem(last=False)
        return key

    def get(self, key: str) -> Desk | None:
        with self._lock:
            if key in self._desks:
                self._desks.move_to_end(key)
            return self._desks.get(key)

    def _bytes(self) -> int:
        return sum({id(one.data): len(one.data) for desk in self._desks.values() for one in desk.uploads}.values())


class Scratch:
    """A folder that holds a desk's files for the length of one request."""

    def __init__(self, folder: Path, desk: Desk) -> None:
        self.folder, self._desk = folder, desk

    def put(self, upload: Upload, place: str = "0") -> Path:
        """Files of one name need different places."""
        path = self.folder / place / upload.name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(upload.data)
        return path

    @property
    def flags(self) -> Layer:
        letterhead = self._desk.letterhead
        others = {one.name.casefold() for one in self._desk.uploads if one is not letterhead}
        if letterhead and letterhead.name.casefold() in others:
            letterhead = letterhead._replace(name=f"letterhead {letterhead.name}")
        files = {"style": letterhead, "layout": self._desk.layout}
        return self._desk.flags | {name: str(self.put(upload)) for name, upload in files.items() if upload}

    def tidied(self, text: str) -> str:
        """A message that names files as the user knows them."""
        return re.sub(rf"{re.escape(str(self.folder))}[/\\]\w+[/\\]", "", text)


@contextmanager
def laid_out(desk: Desk) -> Iterator[Scratch]:
    token = MAY_NAME_FILES.set(False)
    with tempfile.TemporaryDirectory(prefix="mpe-report-", ignore_cleanup_errors=True) as name:
        scratch = Scratch(Path(name), desk)
        try:
            yield scratch
        except InputError as error:
            raise InputError(*map(scratch.tidied, error.problems)) from None
        finally:
            MAY_NAME_FILES.reset(token)

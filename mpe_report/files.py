"""Reading and writing files, with plain messages and without ever leaving half a file."""

import errno
import io
import os
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from mpe_report import capacity
from mpe_report.errors import InputError

ZIP_MAGIC = b"PK\x03\x04"
OLE_MAGIC = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def read_bytes(path: Path, most: int) -> bytes:
    """A whole file of at most `most` bytes."""
    try:
        if not path.is_file():
            found = "is not a file" if path.exists() else "was not found"
            raise InputError(f"{path}: {found}. Check the name and the folder.")
        if (size := path.stat().st_size) > most:
            raise InputError(
                f"{path}: the file is {size / capacity.MIB:.0f} MiB, over the size limit of "
                f"{most // capacity.MIB} MiB. Copy what is needed into a new file."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). If another program has it open, close it there."
        ) from None


def read_text(path: Path) -> str:
    """A layout or settings file, as any Windows editor saves it."""
    data = read_bytes(path, capacity.TEXT_BYTES)
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8. Save the file again as UTF-8.") from None


def refuse_unreadable(name: str, data: bytes) -> None:
    """Refuse an empty file, and an Office file with a password."""
    if not data:
        raise InputError(f"{name}: the file is empty. Save or copy it again.")
    if data.startswith(OLE_MAGIC) and _ENCRYPTED in data:
        raise password_error(name)


def password_error(name: str) -> InputError:
    return InputError(f"{name}: the file is password-protected. Save a copy without the password.")


@contextmanager
def unzipped(name: str, data: bytes, most: int) -> Iterator[zipfile.ZipFile]:
    """An Office file's archive, if it unpacks to at most `most` bytes. Damage found inside becomes an InputError."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if any(entry.flag_bits & 1 for entry in archive.infolist()):
                raise password_error(name)
            if (size := sum(entry.file_size for entry in archive.infolist())) > most:
                raise InputError(
                    f"{name}: the file unpacks to {size / capacity.MIB:,.0f} MiB, over the limit of "
                    f"{most // capacity.MIB} MiB. Copy what is needed into a new file."
                )
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, LookupError, ValueError, SyntaxError):
        raise damaged_error(name) from None


def damaged_error(name: str) -> InputError:
    return InputError(f"{name}: the file is damaged or truncated. Copy it again, or open it and save it anew.")


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def write_all(contents: Mapping[Path, bytes]) -> list[Path]:
    """Write each file whole or not at all, and return those that changed.

    Every new file is complete on disk before the first old one is replaced.
    """
    staged: dict[Path, Path] = {}
    path = Path()
    try:
        for path, data in contents.items():
            if path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data:
                continue
            target = path.resolve()
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = target.with_name(f".{os.urandom(6).hex()}.tmp")
            with staged[path].open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                target.open("r+b").close()  # Fails here, before any file is replaced, if Word holds it.
                shutil.copymode(target, staged[path])
        for path, temporary in staged.items():
            os.replace(temporary, path.resolve())
    except OSError as error:
        raise InputError(f"{path}: {_cannot_write(error)}") from None
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()
    return list(staged)


def _cannot_write(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return "cannot be written. If it is open in Word or Excel, close it and run again; if read-only, allow writing."
    if error.errno == errno.ENOSPC:
        return "cannot be written because the disk is full. The old file is unchanged; free some space and run again."
    return f"cannot be written ({error.strerror or error}). Choose another place with -o."

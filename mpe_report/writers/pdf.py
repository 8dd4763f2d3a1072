"""PDF, by way of LibreOffice."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from mpe_report.errors import InputError

_SECONDS = 600


def find_libreoffice() -> str | None:
    """Its installers for Windows and macOS do not put it on the PATH."""
    places = [
        Path(os.environ[name], "LibreOffice/program")
        for name in ("ProgramFiles", "ProgramFiles(x86)")
        if name in os.environ
    ]
    places.append(Path("/Applications/LibreOffice.app/Contents/MacOS"))
    found = shutil.which("soffice") or shutil.which("libreoffice")
    return found or shutil.which("soffice", path=os.pathsep.join(map(str, places)))


def write_pdf(docx: bytes) -> bytes:
    program = find_libreoffice()
    if program is None:
        raise InputError(
            "A PDF needs LibreOffice, which was not found. Install it (free, from libreoffice.org), "
            "or build a DOCX and use Save As in Word."
        )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "report.docx").write_bytes(docx)
        # Its own profile lets it run beside an open LibreOffice window and beside other conversions.
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [program, profile, "--headless", "--convert-to", "pdf", "--outdir", name, str(folder / "report.docx")]
        try:
            subprocess.run(command, capture_output=True, timeout=_SECONDS, check=True)
            return (folder / "report.pdf").read_bytes()
        except (OSError, subprocess.SubprocessError):
            raise InputError("LibreOffice could not make the PDF. Build a DOCX and use Save As in Word.") from None

"""Downloading PSPLIB's sets and tables to the user's cache."""

import http.client
import io
import re
import tempfile
import time
import urllib.error
import urllib.request
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from rcpsp.core.errors import InputError, located
from rcpsp.formats.text import writing
from rcpsp.instances.folders import download_folder, make_folder
from rcpsp.instances.references import read_table
from rcpsp.instances.sets import SETS, BenchmarkSet

PSPLIB = "https://www.om-db.wi.tum.de/psplib/"

PAUSES = (1.0, 3.0)  # seconds before each further attempt
TIMEOUT_SECONDS = 30
MAX_BYTES, MAX_FILES = 200 * 2**20, 10_000

_PASSING = (408, 429, 500, 502, 503, 504)


class _Unreachable(InputError):
    """No other address on the same site will do better."""


def downloadable(name: str) -> BenchmarkSet:
    if name not in SETS or not SETS[name].tables:
        known = ", ".join(entry.name for entry in SETS.values() if entry.tables)
        raise InputError(f"{name} is not one of PSPLIB's sets: {known}")
    return SETS[name]


def fetch(entry: BenchmarkSet, site: str = PSPLIB) -> Iterator[Path]:
    """Download what the cache lacks of a set and its tables, and yield each part. A part is whole or absent."""
    if not re.match(r"https?://[^/]", site):
        raise InputError(f"{site}: the address must start with https:// or http://")
    site = site.rstrip("/")
    query = f"set={entry.prefix}&mode={entry.suffix[1:]}"
    yield _obtain(
        download_folder() / entry.folder,
        [f"{site}/download_dataset.php?{query}&format=zip", f"{site}/files/{entry.prefix}{entry.suffix}.zip"],
        lambda data, draft: _unpack(data, entry.suffix, draft),
    )
    for kind in entry.tables:
        table = download_folder() / entry.table(kind)
        addresses = [f"{site}/download_solution.php?{query}&type={kind}", f"{site}/files/{table.name}"]
        yield _obtain(table, addresses, _save_table)


def _obtain(target: Path, addresses: Sequence[str], store: Callable[[bytes, Path], None]) -> Path:
    if target.exists():
        return target
    make_folder(target.parent)
    complaints = []
    for address in addresses:
        try:
            _place(_download(address), target, store)
            return target
        except _Unreachable:
            raise
        except InputError as error:
            complaints.append(f"{address}: {error}")
    raise InputError(f"{target.name} could not be fetched. {'. '.join(complaints)}")


def _place(data: bytes, target: Path, store: Callable[[bytes, Path], None]) -> None:
    with writing(target), tempfile.TemporaryDirectory(dir=target.parent, prefix=".") as scratch:
        store(data, Path(scratch, target.name))
        Path(scratch, target.name).replace(target)


def _download(address: str) -> bytes:
    for pause in (0, *PAUSES):
        time.sleep(pause)
        try:
            return _request(address)
        except urllib.error.HTTPError as error:
            error.close()
            problem = InputError(f"the site answered {error.code}")
            if error.code not in _PASSING:
                break
        except http.client.InvalidURL as error:
            raise _Unreachable(f"{address}: {error}") from None
        except (http.client.HTTPException, ConnectionResetError):
            problem = InputError("the download broke off")
        except OSError as error:
            problem = _Unreachable(
                f"{address} cannot be reached ({getattr(error, 'reason', error)}). Are you offline? "
                "If you have the files, point RCPSP_DATA at them; rcpsp instances list shows the layout"
            )
    raise problem


def _request(address: str) -> bytes:
    request = urllib.request.Request(address, headers={"User-Agent": "rcpsp"})
    with urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS) as response:
        data: bytes = response.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise InputError(f"the download is larger than the limit of {MAX_BYTES // 2**20} MB")
        if response.length:
            raise http.client.IncompleteRead(data)
    return data


def _unpack(data: bytes, suffix: str, folder: Path) -> None:
    """Only plain file names are ever written, so nothing in an archive can land outside the folder."""
    folder.mkdir()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for name, member in _instances(archive, suffix).items():
                (folder / name).write_bytes(archive.read(member))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"this is no sound zip archive: {error}") from None


def _instances(archive: zipfile.ZipFile, suffix: str) -> dict[str, zipfile.ZipInfo]:
    members = {}
    for member in archive.infolist():
        *folders, name = re.split(r"[/\\]", member.filename.lower())
        if ".." in folders or folders[:1] == [""]:
            raise InputError(f"the archive holds the unsafe path {member.filename!r}")
        if re.fullmatch(rf"[a-z0-9]+_[0-9]+{re.escape(suffix)}", name):
            if name in members:
                raise InputError(f"the archive holds {name} twice")
            members[name] = member
    if not members:
        raise InputError(f"the archive holds no {suffix} instance")
    if len(members) > MAX_FILES or sum(member.file_size for member in members.values()) > MAX_BYTES:
        raise InputError(f"the archive unpacks to more than {MAX_FILES:,} files or {MAX_BYTES // 2**20} MB")
    return members


def _save_table(data: bytes, path: Path) -> None:
    path.write_bytes(data)
    with located("this is no table of makespans"):
        read_table(path)

"""The one place where files are read and written: encodings, size limits and atomic writes."""

import codecs
import io
import re
import secrets
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from rcpsp.core.errors import InputError

MAX_FILE_BYTES = 100 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has neither long runs of accented letters, nor the pairs that UTF-8 and Japanese turn into.
_GARBLED = re.compile(r"[\xa1-\xff\u0152-\u02dc]{4}|[\xc2\xc3][\xa1-\xbf]|[\u0192\u201a].[\u0192\u201a]")


@dataclass(frozen=True)
class Buffer:
    """The content of a file that is not read from disk. `suffix` names its format."""

    name: str
    suffix: str
    data: bytes
    is_text: bool = False  # and so in UTF-8, whatever it declares

    def __str__(self) -> str:
        return self.name

    @property
    def stem(self) -> str:
        return Path(self.name).stem


File = Path | Buffer


def read_bytes(path: File) -> bytes:
    try:
        with io.BytesIO(path.data) if isinstance(path, Buffer) else path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    return data


def read_text(path: File, encoding: str | None = None) -> str:
    return decoded(read_bytes(path), encoding)


def decoded(data: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends, from the `encoding` given or else from UTF-8, UTF-16 or Windows-1252."""
    for candidate in [encoding] if encoding else _encodings(data):
        try:
            text = data.decode(candidate)
        except UnicodeError:
            continue
        except LookupError:
            raise InputError(f"{candidate!r} is not a known encoding") from None
        if not encoding and candidate == "cp1252" and (garbled := _GARBLED.search(text)):
            line = text.count("\n", 0, garbled.start()) + 1
            raise InputError(
                f"line {line}: {garbled[0]!r} looks like another code page than Windows-1252, or a mix with UTF-8; "
                "save the file as UTF-8, or for CSV and XML name its code page with --encoding"
            )
        if "\0" not in text:
            text = unicodedata.normalize("NFC", text)
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    raise InputError(f"this is not text in {encoding or 'UTF-8, UTF-16 or Windows-1252'}")


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    if b"\0" in data[:2]:
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8", "cp1252"]


def spare_inputs(path: Path, inputs: Iterable[Path]) -> None:
    if path.exists() and any(source.is_file() and path.samefile(source) for source in inputs):
        raise InputError(f"{path}: this is an input, and is never overwritten; choose another name")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a file to write, which then takes the place of `path` in one step. On failure `path` is untouched."""
    draft = path.with_name(f".{secrets.token_hex(6)}{path.suffix}")
    try:
        with writing(path):
            yield draft
            draft.replace(path)
    finally:
        if draft.exists():
            draft.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


def xml_safe(text: str) -> str:
    """`text` with a replacement mark for each character that XML cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)

"""The folders that are written to: the user's cache, and those that commands are given."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from rcpsp.core.errors import InputError


def cache_folder() -> Path:
    return Path(os.environ.get("RCPSP_CACHE") or platformdirs.user_cache_dir("rcpsp"))


def download_folder() -> Path:
    return cache_folder() / "data"


def make_folder(folder: Path) -> Path:
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None

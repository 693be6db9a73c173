"""The folders that are written to: the user's cache, and those that commands are given."""

import os
from pathlib import Path

import platformdirs

from rcpsp.formats.text import writing


def cache_folder() -> Path:
    return Path(os.environ.get("RCPSP_CACHE") or platformdirs.user_cache_dir("rcpsp"))


def download_folder() -> Path:
    return cache_folder() / "data"


def make_folder(folder: Path) -> Path:
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    return folder

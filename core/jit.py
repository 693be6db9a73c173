"""Compiling kernels with numba, once, wherever a folder can be written."""

import functools
import hashlib
import inspect
import logging
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event, types

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing. Without numba's runtime they count no references, which would cost more
# than the work itself in the inner loops.
_FLAGS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and its machine code is kept on disk."""
    compiled = numba.njit(**_FLAGS)(function)
    if folder := _cache_folder(Path(inspect.getfile(function)).parent):
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)  # type: ignore[attr-defined]
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = previous  # type: ignore[attr-defined]
    return cast(F, compiled)


def subroutine(function: F, **flags: Any) -> F:
    """Compile a function that only kernels call: once, and not anew for each constant or width of integer."""
    flags["no_cpython_wrapper"] = True
    compiled: Any = numba.njit(**_FLAGS, **flags)(function)
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda kinds, named: resolve(tuple(map(_general, kinds)), named)
    return cast(F, compiled)


def inlined(function: F) -> F:
    """A subroutine of an inner loop: its code is copied into its callers."""
    return subroutine(function, forceinline=True)


def _general(kind: types.Type) -> types.Type:
    return types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind)


@functools.cache
def _cache_folder(package: Path) -> Path | None:
    """A writable folder named after all of a package's source: numba alone misses a change in a callee's file."""
    sources = [*sorted(package.glob("*.py")), Path(__file__), Path(__file__).with_name("lanes.py")]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    root = _cache_root()
    return root and root / digest


@functools.cache
def _cache_root() -> Path | None:
    for candidate in (_user_cache, _temporary_cache):
        try:
            folder = candidate() / "kernels"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _user_cache() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("rcpsp"))


def _temporary_cache() -> Path:
    """Cached code gets run, so a folder in the shared temporary directory must be ours alone."""
    if not hasattr(os, "getuid"):
        return Path(tempfile.gettempdir(), "rcpsp")
    folder = Path(tempfile.gettempdir(), f"rcpsp-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError(folder)
    return folder


class _OnFirstCompile(event.Listener):
    """Acts the first time that one of our kernels is not found on disk."""

    def __init__(self, action: Callable[[], object]) -> None:
        self._actions = [action]

    def on_start(self, compilation: Any) -> None:
        if self._actions and compilation.data["dispatcher"].py_func.__module__.startswith("rcpsp."):
            self._actions.pop()()

    def on_end(self, compilation: Any) -> None:
        pass


@contextmanager
def compiling_meanwhile(*modules: str) -> Iterator[None]:
    """If the block has to compile, a second process compiles the kernels of these modules to disk meanwhile."""
    processes: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        if sys.executable and _cache_root():
            command = [sys.executable, "-P", "-c", f"import {', '.join(modules)}"]
            processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))

    try:
        with event.install_listener("numba:compile", _OnFirstCompile(start)):
            yield
        for process in processes:
            process.wait()
    finally:
        for process in processes:
            process.kill()


_NOTICE = "Compiling the search for this machine. Later runs start at once."
event.register("numba:compile", _OnFirstCompile(lambda: logging.getLogger("rcpsp").warning(_NOTICE)))

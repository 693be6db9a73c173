"""Compiling kernels with numba, once, wherever a folder can be written."""

import logging
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba import extending
from numba.core import codegen, compiler, event, types

from rcpsp.engine.clock import CLOCK
from rcpsp.engine.kernel_cache import KernelCache, cache_root

# What numba does not promise to keep, and a new version of it must be tried for:
# - here, the flag `_nrt`, a dispatcher's `_cache` and `get_call_template`, and all that `_Part` overrides;
# - in `kernel_cache.py`, `NullCache`, `serialize.dumps`, a context's `refresh`, a code generator's `magic_tuple`,
#   and a `CompileResult`'s `_reduce`, `_rebuild` and `library.has_dynamic_globals`;
# - in `simd.py`, `cgutils` and a context's `make_array` and `get_dummy_value`.

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing. Without numba's runtime they count no references, which would cost more
# than the work itself in the inner loops.
_FLAGS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and its machine code is kept on disk."""
    compiled: Any = numba.njit(**_FLAGS)(function)
    if root := cache_root():
        compiled._cache = KernelCache(function, root)
    return cast(F, compiled)


class _Part(codegen.JITCodeLibrary):
    """Code that is only ever linked into kernels. numba would optimise and emit it anew at each level of calls."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _PartCompiler(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        super().__init__(typing, target, _Part(target.codegen(), "part"), *others)


_PART_FLAGS: dict[str, Any] = _FLAGS | {"no_cpython_wrapper": True, "pipeline_class": _PartCompiler}


def subroutine(function: F, **flags: Any) -> F:
    """Compile a function that only kernels call: once, and not anew for each constant or width of integer."""
    compiled: Any = numba.njit(**_PART_FLAGS, **flags)(function)
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda kinds, named: resolve(tuple(map(_general, kinds)), named)
    return cast(F, compiled)


def inlined(function: F) -> F:
    """A subroutine of an inner loop: its code is copied into its callers."""
    return subroutine(function, forceinline=True)


def view(function: F) -> F:
    """A subroutine that returns a slice. Without reference counting, numba allows that only if it inlines it itself."""
    return subroutine(function, inline="always")


def by_form(forms: Mapping[type, Callable[..., Any]]) -> Callable[..., Any]:
    """One of these subroutines, by the named tuple that is the first argument.

    The choice is made when a caller is compiled, so a kernel holds the code of one form alone.
    """

    def chosen(*_: Any) -> Any:
        raise TypeError("only kernels can call this")

    def choose(form: Any, *_: Any) -> Any:
        return cast(Any, forms[form.instance_class]).py_func

    options: Any = _PART_FLAGS | {"forceinline": True}
    extending.overload(chosen, jit_options=options, strict=False)(choose)
    return chosen


def _general(kind: types.Type) -> types.Type:
    return types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind)


class _OnFirstCompile(event.Listener):
    """Acts the first time that one of our kernels is not found on disk."""

    def __init__(self, action: Callable[[], object]) -> None:
        self._actions = [action]

    def on_start(self, compilation: Any) -> None:
        if self._actions and compilation.data["dispatcher"].py_func.__module__.startswith("rcpsp."):
            self._actions.pop()()

    def on_end(self, compilation: Any) -> None:
        pass


class _PausingTheClock(event.Listener):
    def on_start(self, _: Any) -> None:
        CLOCK.pause()

    def on_end(self, _: Any) -> None:
        CLOCK.resume()


@contextmanager
def compiling_meanwhile(*modules: str) -> Iterator[None]:
    """If the block has to compile, a second process compiles the kernels of these modules to disk meanwhile."""
    processes: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        if sys.executable and cache_root():
            command = [sys.executable, "-P", "-c", f"import {', '.join(modules)}"]
            processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))

    try:
        with event.install_listener("numba:compile", _OnFirstCompile(start)):
            yield
        with CLOCK.paused():
            for process in processes:
                process.wait()
    finally:
        for process in processes:
            process.kill()


_NOTICE = "Compiling the search for this machine and this kind of project. Later runs start at once."
event.register("numba:compile", _OnFirstCompile(lambda: logging.getLogger("rcpsp").warning(_NOTICE)))
event.register("numba:compiler_lock", _PausingTheClock())  # which is also held to load a kernel from disk

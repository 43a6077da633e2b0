"""The one way a function becomes a kernel."""

import contextlib
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so they run without reference counts. They release the interpreter lock,
# and are never `parallel`, which is unsafe across a fork.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

_PACKAGE = Path(__file__).parent.parent
_SHARED_SOURCES = [*sorted(_PACKAGE.glob("kernels/*.py")), _PACKAGE / "model/tape.py", _PACKAGE / "solvers/pairs.py"]
_SHARED_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SHARED_SOURCES)).hexdigest()


class _Cache(FunctionCache):
    """Numba watches only a kernel's own file; this also watches the shared code that is compiled into it."""

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        return (*super()._index_key(signature, codegen), _SHARED_DIGEST)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # A damaged file can fail to load in any way, and costs only a compilation.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep the machine code on disk if there is a place for it."""
    compiled = numba.njit(**_OPTIONS)(function)
    with contextlib.suppress(RuntimeError):
        compiled._cache = _Cache(function)
    return cast(F, compiled)


def with_fixed_types(function: F) -> F:
    """A kernel, for a caller that makes every argument itself, and always of the same type.

    Numba takes ten times as long to find the type of a block as to hand it over, so only the first call does that.
    """
    compiled: Any = function
    entry = compiled

    def call(*arguments: Any) -> Any:
        nonlocal entry
        result = entry(*arguments)
        if entry is compiled and len(compiled.overloads) == 1:
            [entry] = (overload.entry_point for overload in compiled.overloads.values())
        return result

    return cast(F, call)


def part(function: F) -> F:
    """Compile a function that only kernels call."""
    return cast(F, numba.njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=True, fastmath={"contract"})(function))


def subroutine(function: F) -> F:
    """Like `part`, for code that is seldom needed, and so is not copied into each caller."""
    return cast(F, numba.njit(**_OPTIONS, no_cpython_wrapper=True, fastmath={"contract"})(function))


def summation(function: F) -> F:
    """Like `part`, for a sum whose terms may be added in any order."""
    return cast(F, numba.njit(**_OPTIONS, no_cpython_wrapper=True, fastmath={"contract", "reassoc"})(function))

"""The open back ends. Opening a GPU takes time, so each is kept."""

import os

from . import _native
from ._arrays import whole_numbers

_engines: dict[tuple[str, int], _native.Engine] = {}
_is_gpu_open = False
_is_forked = False


def _after_fork() -> None:
    global _is_forked
    _is_forked = _is_forked or bool(_engines)
    _engines.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def engine_for(recipe: _native.Recipe, backend: str, threads: int) -> _native.Engine:
    """A driver does not survive a fork, so the child of a process that may have loaded one keeps to the CPU."""
    global _is_gpu_open
    if not isinstance(backend, str):
        raise TypeError(f"backend: expected a name such as 'cpu', not {type(backend).__name__}")
    backend = backend.lower()
    if _is_forked and backend == "auto":
        backend = "cpu"
    if _is_forked and _is_gpu_open and backend == "gpu":
        raise RuntimeError("the GPU was open before this process was forked; use the spawn start method, or the CPU")
    if (backend, threads) not in _engines:
        with whole_numbers("threads"):
            _engines[backend, threads] = _native.Engine(backend, threads)
    engine = _engines[backend, threads]
    if backend in ("auto", "gpu") and not _is_forked and not _is_gpu_open:
        _is_gpu_open = engine.uses_gpu_for(recipe)
    return engine

"""How kernels are compiled, and kept on disk.

Numba knows a kept kernel by its own file's date alone. After an upgrade it would run an old copy of a kernel that is
called from another file, or fail on a type that has moved. So each is kept under a digest of all that it may rest on.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from numba import njit


def compiled(**options: Any) -> Callable[[Any], Any]:
    def decorate(function: Any) -> Any:
        function.__qualname__ += "_" + _sources_digest(function.__module__)[:12]
        return njit(cache=True, no_cfunc_wrapper=True, **options)(function)

    return decorate


# These run without Python's lock, and divide by zero as NumPy does.
kernel = partial(compiled, nogil=True, error_model="numpy")

# A kernel that makes no array need not count references. Counting those of a tuple of arrays, at every call from
# another kernel, costs more than a year's arithmetic, and much of the time that it takes to compile.
lean_kernel = partial(kernel, _nrt=False)


@cache
def _sources_digest(name: str) -> str:
    """Of a module, and of those in its package from which it takes a function or a type, and so on."""
    module, package = sys.modules[name], name.partition(".")[0]
    homes = {str(getattr(value, "__module__", "")) for value in vars(module).values()} - {name}
    used = [_sources_digest(home) for home in sorted(homes) if home.partition(".")[0] == package]
    return hashlib.sha256(Path(str(module.__file__)).read_bytes() + "".join(used).encode()).hexdigest()

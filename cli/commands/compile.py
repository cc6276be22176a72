"""`compile`: all the kernels, ahead of time."""

from contextlib import closing

from wca.base import words
from wca.base.context import all_cores

from .. import options
from ..output.status import progress
from ..output.terminal import say


def compile(jobs: options.Jobs = None) -> None:
    """Compile all the kernels now, so that no later run waits for one.

    This is for images and clusters. Otherwise a run compiles what it needs, and a small graph needs
    nothing. NUMBA_CACHE_DIR chooses where they are kept.
    """
    from certify.runtime.compiling import compile_all
    from wca import Progress
    from wca.jit import cache

    done = 0
    with progress("compiling") as show, closing(compile_all(jobs or all_cores())) as steps:
        for done, total in steps:
            if show:
                show(Progress(stage=f"compiling: {done} of {total} kernels are done"))
    news = f"compiled {words.count(done, 'kernel')}" if done else "nothing was left to compile"
    say(f"{news}; they are all in {cache.folder()}")

"""`closure --minimal`: shrink E, and write what is left however the search ends."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..output.status import progress

if TYPE_CHECKING:
    from wca.closure.run import Method
    from wca.model.exclusion import Anchored


def write_minimal(anchored: "Anchored", method: "Method", path: str) -> dict[str, Any]:
    """Return the JSON of what was written. The WCA must close this graph."""
    from wca.base.context import Context, Stopped
    from wca.base.files import atomic_write
    from wca.closure.minimal import Sufficient
    from wca.closure.progress import Progress, showing
    from wca.model.claims import as_text, check_labels

    check_labels(anchored.graph)  # Before the work.
    search = Sufficient(anchored, method)

    def look() -> Progress:
        return Progress(stage=f"{len(search.kept):,} lines suffice")

    try:
        with suppress(Stopped), progress("shrinking E") as watcher:
            Context(progress=showing(watcher, look)).run(search.shrink)
    finally:
        state = "No line can be dropped" if search.is_minimal else "Cut short, so not minimal"
        triples = " with triples" if method.order == 3 else ""
        title = (
            f"# {len(search.kept)} of Algorithm 1's {len(search.lines)} lines close at depth "
            f"{method.depth}{triples}, engine {method.engine}, anchor {str(anchored.label)!r}. "
            f"{state}.\n"
        )
        with atomic_write(path) as stream:
            stream.write("".join([title, *as_text(anchored, search.kept.tolist())]).encode())
    return {
        "lines": len(search.kept),
        "of": len(search.lines),
        "minimal": search.is_minimal,
        "runs": search.runs,
    }

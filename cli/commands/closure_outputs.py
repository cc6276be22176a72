"""What `closure` writes beside its report: Ẽ in several forms, and the WCA's own proof."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Annotated, Any

from wca.base import words
from wca.base.context import Context
from wca.base.errors import InputError
from wca.pictures.figures import check_plot

from .. import options
from ..options import OUTPUT, option
from ..output.status import progress
from ..output.terminal import Exit, note
from .minimal import write_minimal

if TYPE_CHECKING:
    from wca import Closure, Exclusions, Graph, State


@dataclass
class Extras:
    """What the outputs add to the report: JSON keys, or lines of text; and an exit code."""

    keys: dict[str, Any] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)
    code: Exit = Exit.OK


def _path(flag: str, help: str) -> Any:
    return option(flag, OUTPUT, help, "PATH")


@dataclass(frozen=True)
class Outputs:
    certificate: Annotated[
        str | None, _path("--certificate", "Write the WCA's own refutation, once it is checked.")
    ] = None
    explain: Annotated[
        bool,
        option("--explain", OUTPUT, "Tell the WCA's steps in words; a long proof is summed up."),
    ] = False
    save: Annotated[
        str | None,
        _path("--save", "Save the run, each minute and when it ends, for --exclusions to resume."),
    ] = None
    export_exclusions: Annotated[
        str | None,
        _path("--export-exclusions", "Write the exclusions as text for --exclusions, up to 2 GB."),
    ] = None
    export_cnf: Annotated[
        str | None,
        _path(
            "--export-cnf",
            "Write what the exclusions leave as a DIMACS formula, of up to 250 million literals. A "
            "line 'c cell VARIABLE LABEL POSITION' names each cell; the other variables are "
            "auxiliary.",
        ),
    ] = None
    export_cpsat: Annotated[
        str | None,
        _path(
            "--export-cpsat",
            "Write the same as a CP-SAT model, with the variables p_LABEL_POSITION. It is binary, "
            "unless the name ends in .txt or .pbtxt.",
        ),
    ] = None
    export_lp: Annotated[
        str | None,
        _path(
            "--export-lp",
            "Before the run, write the paper's linear programme (System 2) as MPS, with the live "
            "variables p_U_I and q_U_I_V_J. For the LP after a closure, give that as --exclusions.",
        ),
    ] = None
    minimal: Annotated[
        str | None,
        _path(
            "--minimal",
            "Write a minimal part of the initial exclusions from which the WCA still closes. If "
            "that is cut short, the best part so far is written, and says that it is not minimal.",
        ),
    ] = None
    plot: options.Plot = None

    @property
    def need_steps(self) -> bool:
        return bool(self.certificate or self.explain)

    def first_flag(self) -> str | None:
        """One of the options that were given. Each of them takes a single graph."""
        return next(("--" + key.replace("_", "-") for key, v in vars(self).items() if v), None)

    def check(
        self, file: str, engine: str, exclusions: str | None, exact: bool, tweak: str | None
    ) -> None:
        """Refuse, before the work, what cannot be written."""
        from wca.base.files import check_distinct, check_writable
        from wca.closure.close import unprovable

        if self.minimal and (exact or exclusions or tweak):
            raise InputError(
                "--minimal is about E and the WCA alone: drop --exact, --exclusions and --tweak"
            )
        if self.need_steps and exact:
            raise InputError(
                "the exclusions of --exact rest on a solver, and have no steps to show"
            )
        if self.need_steps and (why := unprovable(engine, exclusions is not None, tweak)):
            raise InputError(f"there is no certificate and no explanation: {why}")
        paths = [path for path in vars(self).values() if isinstance(path, str)]
        check_distinct(*paths)
        for path in paths:
            # A saved closure may be taken up and saved again under its own name.
            inputs = [file, exclusions] if exclusions and path != self.save else [file]
            check_writable(path, inputs)
        if self.plot:
            check_plot(self.plot)

    def write_before(
        self, graph: "Graph", exclusions: str | None, method: dict[str, Any]
    ) -> dict[str, Any]:
        """Write what needs no run. Return the method, with the anchor if that had to be chosen."""
        from wca.model.claims import check_labels, starting_cover

        if self.export_exclusions or self.export_cnf:
            check_labels(graph)  # Before the work.
        if self.export_lp:
            from wca.model.system import export

            # With an anchor or exclusions as well, `close` refuses the look-ahead.
            if method["best_anchor"] and method["anchor"] is None and exclusions is None:
                from wca.closure.anchors import promising_anchor

                method = {**method, "anchor": promising_anchor(graph).label, "best_anchor": False}
            export(*starting_cover(graph, exclusions, method["anchor"]), self.export_lp)
        return method

    def write_after(
        self,
        graph: "Graph",
        result: "Closure",
        states: "list[State]",
        method: dict[str, Any],
        context: Context,
        extras: Extras,
    ) -> "Closure":
        """Write what needs the finished run. Return the run, marked if its steps were checked.

        Only further searching and checking is held to the run's limits, in `context`.
        """
        if self.minimal:
            extras.keys["minimal"] = None
        if result.exclusions is None:
            return result
        self._export(result.exclusions)
        if self.plot and states:
            from ..output.pictures.states import draw_states

            draw_states(graph, result, states, self.plot)
        if self.need_steps:
            result = self._prove(result, context, extras)
        if self.minimal and result.outcome == "non-hamiltonian":
            context.run(self._shrink, result.exclusions, method, extras)
        elif self.minimal:
            note(f"{self.minimal} is not written: the WCA has not closed, even from all of E")
        return result

    def _export(self, exclusions: "Exclusions") -> None:
        from wca import Exclusions, Progress

        writers: dict[str, Callable[[Exclusions, str, Callable[[float], object]], None]] = {}
        if self.export_exclusions:
            writers[self.export_exclusions] = Exclusions.export
        if self.export_cnf or self.export_cpsat:
            from certify.exclusions.encoding import export_cnf, export_cpsat

            models = ((self.export_cnf, export_cnf), (self.export_cpsat, export_cpsat))
            writers |= {path: writer for path, writer in models if path}
            if not exclusions.counts().p:
                note(
                    "note: the WCA closed, so the model is unsatisfiable by construction and "
                    "confirms nothing; --certificate validates the closure"
                )
        for path, writer in writers.items():
            with progress(f"writing {path}") as watcher:

                def show(share: float, path: str = path) -> None:
                    if watcher:
                        watcher(Progress(stage=f"writing {path}: {share:.0%}"))

                writer(exclusions, path, show)

    def _prove(self, result: "Closure", context: Context, extras: Extras) -> "Closure":
        import certify

        extras.keys["certificate"] = None
        if self.certificate and result.checked is None:
            note(f"{self.certificate} is not written: the WCA has not closed; see audit --replay")
            if not self.explain:
                return result
        try:
            with progress("replaying the WCA's steps"):
                replayed = context.run(certify.replay, result)
        except certify.Rejected as error:
            raise certify.EngineError(f"the checker rejects the WCA's reasoning: {error}") from None
        if replayed.certificate:
            extras.keys["certificate"] = {"kind": "closure", "checked": True}
            how = f"closure, checked in {words.seconds(replayed.seconds)}"
            depth = f"depth {replayed.depth}{' of order 3' if result.order == 3 else ''}"
            extras.lines.append(words.row("certificate", f"{how}; {depth} suffices"))
            if self.certificate:
                replayed.certificate.save(self.certificate)
        if self.explain:
            extras.keys["explanation"] = text = replayed.explain()
            extras.lines += ["", *text.splitlines()]
        return replayed.wca

    def _shrink(
        self,
        exclusions: "Exclusions | None",
        method: dict[str, Any],
        extras: Extras,
    ) -> None:
        from wca.closure.run import Method

        assert exclusions is not None and self.minimal
        how = Method(depth=method["depth"], order=method["order"], engine=method["engine"])
        how = replace(how, witnesses=not method["no_witnesses"])
        found = write_minimal(exclusions._anchored, how, self.minimal)
        state = "none can be dropped" if found["minimal"] else "out of time, so not minimal"
        summary = f"{found['lines']:,} of {found['of']:,} lines; {state}"
        extras.keys["minimal"] = found
        extras.lines.insert(0, words.row("least E", summary))
        extras.code = Exit.OK if found["minimal"] else Exit.OUT_OF_TIME

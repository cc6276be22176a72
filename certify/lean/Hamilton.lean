import Hamilton.Examples
import Hamilton.Kinds.Closure
import Hamilton.Kinds.Contraction
import Hamilton.Kinds.Counting
import Hamilton.Kinds.Elimination
import Hamilton.Kinds.Lrat
import Hamilton.Kinds.Obstruction
import Hamilton.Kinds.Sign
import Hamilton.Kinds.Tree
import Hamilton.Statement

/-!
# A checker of wca-certify's certificates that is proved sound

`Spec.lean` says what the theorems mean, and `of_certificate` in `Statement.lean` is the main one.
The other files are best read in this order:

* `Graph.lean` and `Tour.lean` have the forms of a graph and a Hamilton cycle that the arguments
  use. `Pairs`, `Paths`, `Edges`, `Neighbours` and `Renumbering` have lemmas that several share.
* `Kind.lean` says what a kind of refutation must prove, and `Kinds/` has a file for each.
* `Derived.lean` turns a question into a graph, and `Settling.lean` carries an answer over to other
  questions.
* `Certificate.lean` reads a whole certificate.

The project's tests hold this checker and the one in Python to the same answers, on the frozen
samples and on random and mutated certificates. The dynamic programme here keeps its states as
lists, and so is much slower on a wide elimination order.
-/

namespace Hamilton

/-- Every kind of refutation. -/
def allKinds : List Kind :=
  let direct := [Closure.kind, Obstruction.kind, Lrat.kind, Tree.kind, Counting.kind, Sign.kind,
    Elimination.kind]
  Contraction.kind direct :: direct

end Hamilton

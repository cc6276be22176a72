import Hamilton.Kind
import Hamilton.Kinds.Lrat.Formula

/-!
# The kind `lrat`: a formula that a cycle would satisfy has no model

The formula says that the cycle takes one arc out of each vertex and one into it, does not turn
straight back, and leaves and enters each of the certificate's cuts. With `parity`, it also says
that the vertices can be coloured alternately along the cycle. The checker builds it from the graph.

* `Lrat/Formula.lean` states the clauses, and proves that a tour gives a model of them.
* `Lrat/Numbering.lean` numbers their variables, and proves that there is still a model.
* `Lrat/Propagation.lean` follows the certificate's proof, and proves that there is then no model.
-/

namespace Hamilton.Lrat

open Std (HashSet)

/-- The formula as a proof sees it. The arcs get the first numbers, then the variables that stand
for four others, as they are needed, and then the colours. -/
def clauses (g : Graph) (parity : Bool) (cuts : List (HashSet Nat)) : List Clause :=
  let named := formula g parity cuts
  let arcs := g.arcs.map fun (u, v) => .arc u v
  let groups := (namesIn named).filter (· matches .any ..)
  numbered (arcs ++ groups ++ (List.range g.order).map .colour) named

/-- Read the vertices of a cut. They may repeat, but there are at most `order` in the line. -/
def readCut (order : Nat) (line : String) : Option (HashSet Nat) := do
  let vertices ← Text.naturals? line
  guard (vertices.length ≤ order)
  return .ofList vertices

/-- Read the parity and the cuts. The lines after them begin with the proof. -/
def read (order : Nat) (header : Json) (lines : List String) :
    Option (Bool × List (HashSet Nat) × List String) := do
  let parity ← (← header.get? "parity").bool?
  let count ← (← header.get? "cuts").natural?
  return (parity, ← Text.readLines count (readCut order) lines)

/-- Check the proof that comes first in `lines`. If it holds, return the lines after it. -/
def check (g : Graph) (parity : Bool) (cuts : List (HashSet Nat)) (lines : List String) :
    Option (List String) :=
  if (parity → g.order % 2 = 0) ∧ cuts.all (isCut g) then checkProof (clauses g parity cuts) lines
  else none

/-- No proof is accepted for a graph that has a tour. -/
theorem check_eq_none {g : Graph} (canonical : g.Canonical) (t : Tour g) (parity : Bool)
    (cuts : List (HashSet Nat)) (lines : List String) : check g parity cuts lines = none := by
  refine ite_eq_right_iff.2 fun ⟨even, valid⟩ => ?_
  obtain ⟨model, satisfied⟩ := (isModel_formula t canonical even valid).numbered _
  exact checkProof_eq_none satisfied

/-- The checker of `lrat` certificates, with the proof that it is sound. -/
def kind : Kind where
  name := "lrat"
  check g header lines :=
    (read g.order header lines).bind fun (parity, cuts, proof) => check g parity cuts proof
  sound canonical accepted t := by simp [check_eq_none canonical t] at accepted

end Hamilton.Lrat

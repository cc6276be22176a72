/-!
# The specification

These definitions say what a theorem about a graph means. No other file of the checker has to be
read, since Lean would find a mistake in them.
-/

namespace Hamilton

/-- A graph on the vertices `0, …, order - 1`. If it is `directed`, it is a digraph, and each of its
`edges` leads only from its first vertex to its second. -/
structure Graph where
  directed : Bool
  order : Nat
  edges : List (Nat × Nat)

/-- The step from `u` to `v` is one of `pairs`, which in an undirected graph go both ways. -/
def Graph.Among (g : Graph) (pairs : List (Nat × Nat)) (u v : Nat) : Prop :=
  (u, v) ∈ pairs ∨ (g.directed = false ∧ (v, u) ∈ pairs)

/-- An edge leads from `u` to `v`. -/
def Graph.Arc (g : Graph) (u v : Nat) : Prop := g.Among g.edges u v

/-- The steps of the path `[a, b, c]` are `(a, b)` and `(b, c)`. -/
def pathSteps (path : List Nat) : List (Nat × Nat) := path.zip path.tail

/-- A cycle also steps from its last vertex to its first. -/
def cycleSteps (cycle : List Nat) : List (Nat × Nat) := pathSteps (cycle ++ cycle.take 1)

/-- A cycle needs three vertices, or two in a digraph. -/
def Graph.shortestCycle (g : Graph) : Nat := if g.directed then 2 else 3

/-- A Hamilton cycle lists each vertex once, and takes each of its steps along an edge. -/
def Graph.IsHamiltonCycle (g : Graph) (cycle : List Nat) : Prop :=
  cycle.Perm (List.range g.order) ∧ g.shortestCycle ≤ cycle.length ∧
    ∀ step ∈ cycleSteps cycle, g.Arc step.1 step.2

/-- A Hamilton path is the same without the closing step, and needs only one vertex. -/
def Graph.IsHamiltonPath (g : Graph) (path : List Nat) : Prop :=
  path.Perm (List.range g.order) ∧ 1 ≤ path.length ∧
    ∀ step ∈ pathSteps path, g.Arc step.1 step.2

/-- The graph has a Hamilton cycle. -/
def Graph.Hamiltonian (g : Graph) : Prop := ∃ cycle, g.IsHamiltonCycle cycle

/-- The graph has a Hamilton path. -/
def Graph.Traceable (g : Graph) : Prop := ∃ path, g.IsHamiltonPath path

/-! ## Other questions

A theorem about `Hamiltonian` or `Traceable` uses nothing below this line. -/

/-- A Hamilton cycle, or a `path`, is sought in the graph `without` some vertices and with some
edges to `add`. It must use the edges of `require` and none of `forbid`. A path may be given its
`first` vertex, and its `last`. -/
structure Question where
  path : Bool := false
  first : Option Nat := none
  last : Option Nat := none
  require : List (Nat × Nat) := []
  forbid : List (Nat × Nat) := []
  without : List Nat := []
  add : List (Nat × Nat) := []

/-- The steps of a walk, taken as the path or the cycle that is sought. -/
def Question.steps (q : Question) (walk : List Nat) : List (Nat × Nat) :=
  if q.path then pathSteps walk else cycleSteps walk

/-- The walk meets every demand of the question. -/
structure Graph.IsAnswer (g : Graph) (q : Question) (walk : List Nat) : Prop where
  visits : walk.Perm ((List.range g.order).filter (· ∉ q.without))
  long : (if q.path then 1 else g.shortestCycle) ≤ walk.length
  along : ∀ step ∈ q.steps walk, g.Arc step.1 step.2 ∨ g.Among q.add step.1 step.2
  avoids : ∀ step ∈ q.steps walk, ¬g.Among q.forbid step.1 step.2
  uses : ∀ edge ∈ q.require, g.Among (q.steps walk) edge.1 edge.2
  starts : ∀ v, q.first = some v → walk.head? = some v
  ends : ∀ v, q.last = some v → walk.getLast? = some v

/-- The answer to the question is yes. -/
def Graph.Has (g : Graph) (q : Question) : Prop := ∃ walk, g.IsAnswer q walk

end Hamilton

import Hamilton.Pairs
import Hamilton.Spec

/-! # The form in which the checkers take a graph, and how to make one that has it -/

namespace Hamilton.Graph

variable {g : Graph} {u v : Nat}

instance (pairs : List (Nat × Nat)) : Decidable (g.Among pairs u v) := by
  unfold Among; infer_instance

instance : Decidable (g.Arc u v) := by unfold Arc; infer_instance

theorem Arc.symm (undirected : g.directed = false) (arc : g.Arc u v) : g.Arc v u := by
  grind [Arc, Among]

theorem Arc.mem_edges (directed : g.directed = true) (arc : g.Arc u v) : (u, v) ∈ g.edges :=
  arc.resolve_right (by simp [directed])

theorem Among.trans {pairs others : List (Nat × Nat)} (among : g.Among pairs u v)
    (included : ∀ edge ∈ pairs, g.Among others edge.1 edge.2) : g.Among others u v := by
  have := included (u, v)
  have := included (v, u)
  grind only [Among]

theorem two_le_shortestCycle (g : Graph) : 2 ≤ g.shortestCycle := by
  unfold shortestCycle
  split <;> decide

/-- The graph has too few vertices for a cycle. -/
def tooSmall (g : Graph) : Bool := g.order < g.shortestCycle

/-! ## Canonical graphs -/

/-- The graph is as the format of certificates has it: each edge joins two of its vertices and is
listed once, in order, and if it is undirected, with its smaller end first. -/
structure Canonical (g : Graph) : Prop where
  ends : ∀ e ∈ g.edges, e.1 < g.order ∧ e.2 < g.order ∧ e.1 ≠ e.2
  upward : g.directed = false → ∀ e ∈ g.edges, e.1 < e.2
  sorted : g.edges.Pairwise Before

/-- Test `Canonical` in linear time. -/
def isCanonical (g : Graph) : Bool :=
  ascends g.edges && g.edges.all fun (u, v) =>
    u < g.order && v < g.order && (if g.directed then u != v else u < v)

theorem isCanonical_sound (h : g.isCanonical) : g.Canonical := by
  simp only [isCanonical, Bool.and_eq_true, List.all_eq_true] at h
  exact ⟨by grind, by grind, ascends_sound h.1⟩

theorem Canonical.nodup (canonical : g.Canonical) : g.edges.Nodup :=
  canonical.sorted.imp (by grind [Before])

/-! ## Making a graph -/

/-- The graph with these edges, less loops and repeats. It is canonical if their ends are in range,
but no proof relies on that: `Kind.refute` tests it. -/
def ofPairs (directed : Bool) (order : Nat) (pairs : List (Nat × Nat)) : Graph where
  directed := directed
  order := order
  edges := sortedPairs <| (pairs.filter fun (u, v) => u ≠ v).map fun (u, v) =>
    if directed ∨ u < v then (u, v) else (v, u)

theorem arc_ofPairs {directed : Bool} {order : Nat} {pairs : List (Nat × Nat)} :
    (ofPairs directed order pairs).Arc u v ↔
      u ≠ v ∧ ((u, v) ∈ pairs ∨ (directed = false ∧ (v, u) ∈ pairs)) := by
  have mem : ∀ u v, (u, v) ∈ (ofPairs directed order pairs).edges ↔
      if directed then u ≠ v ∧ (u, v) ∈ pairs else u < v ∧ ((u, v) ∈ pairs ∨ (v, u) ∈ pairs) := by
    intro u v
    simp only [ofPairs, mem_sortedPairs, List.mem_map, List.mem_filter]
    refine ⟨by grind, fun h => ?_⟩
    by_cases forward : (u, v) ∈ pairs
    · exact ⟨(u, v), by grind⟩
    · exact ⟨(v, u), by grind⟩
  have same : (ofPairs directed order pairs).directed = directed := rfl
  simp only [Arc, Among, mem, same]
  grind

end Hamilton.Graph

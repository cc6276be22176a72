import Hamilton.Tour

/-! # Edges without directions, and those that a tour uses -/

namespace Hamilton

/-- The two ends of an edge. -/
abbrev Edge := Nat × Nat

/-- The edge between two vertices, with the smaller first. Two opposite arcs give the same edge. -/
def between (u v : Nat) : Edge := if u ≤ v then (u, v) else (v, u)

variable {g : Graph} {u v x y : Nat}

theorem between_eq_between : between u v = between x y ↔ (u = x ∧ v = y) ∨ (u = y ∧ v = x) := by
  grind [between]

/-- The edges that a tour uses. -/
def Tour.edges (t : Tour g) : List Edge := (List.range g.order).map fun v => between v (t.next v)

/-- A tour of three vertices or more uses no edge twice, not even in two directions. -/
theorem Tour.nodup_edges (t : Tour g) (three : 3 ≤ g.order) : t.edges.Nodup := by
  refine List.pairwise_map.2 (List.nodup_range.imp_of_mem fun {u v} hu hv different same => ?_)
  rw [List.mem_range] at hu hv
  obtain ⟨equal, -⟩ | ⟨back, forth⟩ := between_eq_between.1 same
  · exact different equal
  · exact t.next_ne_prev three hv (by rw [← back, ← forth, t.prev_next hu])

end Hamilton

import Hamilton.Kinds.Contraction.Shrinking

/-!
# A step that names one vertex

Every Hamilton cycle takes the only arc out of a vertex, the only arc into it, and both edges at a
vertex of degree 2. The *rivals* of such forced edges are those that no cycle can take as well.
-/

namespace Hamilton.Contraction

variable {g : Graph} {left : VertexSet} {c : CyclicOrder left} {arcs : Arcs g} {v w : Nat}

/-- No step of the cycle is along one of these edges. -/
def CyclicOrder.Avoids (c : CyclicOrder left) (g : Graph) (pairs : List (Nat × Nat)) : Prop :=
  ∀ u ∈ left, ¬g.Among pairs u (c.next u)

/-- In a digraph: if `v` has only one arc out, the other arcs into that arc's head; and if it has
only one in, the other arcs out of that arc's tail. -/
def directedRivals (arcs : Arcs g) (v : Nat) : List (Nat × Nat) :=
  let heads := arcs.headsOf v
  let tails := arcs.tailsOf v
  (if heads.size = 1 then (arcs.into heads.toList).filter (·.1 ≠ v) else []) ++
    if tails.size = 1 then (arcs.outOf tails.toList).filter (·.2 ≠ v) else []

/-- A cycle takes an only arc, and so no other arc with the same head, or the same tail. -/
theorem avoids_directedRivals (directed : g.directed = true) (follows : c.Follows arcs)
    (vLeft : v ∈ left) : c.Avoids g (directedRivals arcs v) := by
  intro u uLeft
  have onlyOut : (arcs.headsOf v).size = 1 → c.next u ∈ arcs.headsOf v → u = v := fun one member =>
    c.next_inj uLeft vLeft <| List.mem_singleton.1 <|
      VertexSet.mem_of_size_le (by simp) (by simpa using follows vLeft) (Nat.le_of_eq one) member
  have onlyIn : (arcs.tailsOf v).size = 1 → u ∈ arcs.tailsOf v → c.next u = v := by
    intro one member
    have same : u ∈ [c.prev v] := VertexSet.mem_of_size_le (by simp)
      (by simpa using follows.prev vLeft) (Nat.le_of_eq one) member
    rw [List.mem_singleton.1 same, c.next_prev vLeft]
  simp only [Graph.Among, directed, directedRivals, List.mem_append, List.mem_ite_nil_right,
    List.mem_filter, Arcs.mem_into, Arcs.mem_outOf, Std.TreeSet.mem_toList]
  grind

/-- A cycle takes both edges at a vertex of degree 2. -/
theorem forced_of_degree_two (undirected : g.directed = false) (follows : c.Follows arcs)
    (three : 3 ≤ left.size) (vLeft : v ∈ left) (degree : (arcs.headsOf v).size = 2)
    (neighbour : w ∈ arcs.headsOf v) : w = c.next v ∨ w = c.prev v := by
  have members : ∀ u ∈ [c.next v, c.prev v], u ∈ arcs.headsOf v := by
    simp [follows vLeft, Arcs.symm undirected (follows.prev vLeft)]
  simpa using VertexSet.mem_of_size_le (by simp [c.next_ne_prev three vLeft]) members
    (Nat.le_of_eq degree) neighbour

/-- So a neighbour of degree 2 comes just before or just after a vertex. -/
theorem beside_of_degree_two (undirected : g.directed = false) (follows : c.Follows arcs)
    (three : 3 ≤ left.size) (wLeft : w ∈ left) (degree : (arcs.headsOf w).size = 2)
    (neighbour : w ∈ arcs.headsOf v) : w = c.prev v ∨ w = c.next v := by
  rcases forced_of_degree_two undirected follows three wLeft degree
    (Arcs.symm undirected neighbour) with rfl | rfl
  · exact .inl (c.prev_next wLeft).symm
  · exact .inr (c.next_prev wLeft).symm

/-- The edge between the two neighbours of `v`, if there is one. It would close a triangle. -/
def thirdSide (arcs : Arcs g) (v : Nat) : List (Nat × Nat) :=
  match (arcs.headsOf v).toList with
  | [u, w] => if w ∈ arcs.headsOf u then [(u, w)] else []
  | _ => []

/-- A cycle takes two sides of the triangle, and with the third it would miss a vertex. -/
theorem avoids_thirdSide (undirected : g.directed = false) (follows : c.Follows arcs)
    (four : 4 ≤ left.size) (vLeft : v ∈ left) (degree : (arcs.headsOf v).size = 2) :
    c.Avoids g (thirdSide arcs v) := by
  have neighbours : ∀ {u w}, (u, w) ∈ thirdSide arcs v →
      u ∈ arcs.headsOf v ∧ w ∈ arcs.headsOf v := by
    simp only [thirdSide, ← Std.TreeSet.mem_toList (t := arcs.headsOf v)]
    split <;> grind
  intro u uLeft among
  have ends : u ∈ arcs.headsOf v ∧ c.next u ∈ arcs.headsOf v :=
    among.elim neighbours fun swapped => (neighbours swapped.2).symm
  have tail := forced_of_degree_two undirected follows (by omega) vLeft degree ends.1
  have head := forced_of_degree_two undirected follows (by omega) vLeft degree ends.2
  rcases tail with rfl | rfl
  · exact head.elim (c.next_ne (by omega) uLeft) (c.next_next_ne_prev four vLeft)
  · rw [c.next_prev vLeft] at head
    exact head.elim (c.next_ne (by omega) vLeft).symm (c.reverse.next_ne (by omega) vLeft).symm

/-- If two neighbours of `v` have degree 2, all the other edges at `v`. Of more than two such
neighbours, the least two count. That a neighbour is in `s.left` is easier to test than to prove. -/
def surplusEdges (s : Shrinking g) (v : Nat) : List (Nat × Nat) :=
  let neighbours := (s.arcs.headsOf v).toList
  match neighbours.filter fun w => w ∈ s.left ∧ (s.arcs.headsOf w).size = 2 with
  | first :: second :: _ => (neighbours.filter fun w => w ≠ first ∧ w ≠ second).map (v, ·)
  | _ => []

/-- The two neighbours of degree 2 are the vertices before and after `v`, so no other is. -/
theorem avoids_surplusEdges {s : Shrinking g} {c : CyclicOrder s.left}
    (undirected : g.directed = false) (follows : c.Follows s.arcs) (three : 3 ≤ s.left.size) :
    c.Avoids g (surplusEdges s v) := by
  simp only [surplusEdges]
  split
  next first second rest found =>
    have forced : ∀ w ∈ first :: second :: rest, w = c.prev v ∨ w = c.next v := fun w member => by
      obtain ⟨neighbour, wLeft, degree⟩ :
          w ∈ s.arcs.headsOf v ∧ w ∈ s.left ∧ (s.arcs.headsOf w).size = 2 := by
        simpa [← found] using member
      exact beside_of_degree_two undirected follows three wLeft degree neighbour
    have differ : first ≠ second :=
      List.rel_of_pairwise_cons (found ▸ (s.arcs.headsOf v).nodup.filter _) List.mem_cons_self
    have firstForced := forced first (by simp)
    have secondForced := forced second (by simp)
    intro u uLeft
    have back := c.prev_next uLeft
    simp only [Graph.Among, List.mem_map, List.mem_filter]
    clear found forced
    grind
  next => simp [CyclicOrder.Avoids, Graph.Among]

namespace Shrinking

/-- The edges that a step at `v` drops. -/
def rivals (s : Shrinking g) (v : Nat) : List (Nat × Nat) :=
  if g.directed then directedRivals s.arcs v
  else if (s.arcs.headsOf v).size = 2 ∧ 3 < s.left.size then thirdSide s.arcs v
  else surplusEdges s v

/-- No Hamilton cycle takes a rival. -/
theorem avoids_rivals {s : Shrinking g} {c : CyclicOrder s.left} (follows : c.Follows s.arcs)
    (three : 3 ≤ s.left.size) (vLeft : v ∈ s.left) : c.Avoids g (s.rivals v) := by
  unfold rivals
  split
  next directed => exact avoids_directedRivals directed follows vLeft
  next undirected =>
    rw [Bool.not_eq_true] at undirected
    split
    next applies => exact avoids_thirdSide undirected follows applies.2 vLeft applies.1
    next => exact avoids_surplusEdges undirected follows three

/-- Drop the rivals of the edges that are forced at `v`. A step that drops none is refused. -/
def force (s : Shrinking g) (v : Nat) : Option (Shrinking g) :=
  let rivals := s.rivals v
  if rivals.isEmpty then none else some { s with arcs := s.arcs.drop rivals }

/-- Dropping rivals keeps a Hamilton cycle. -/
theorem Hamiltonian.force {s smaller : Shrinking g} (hamiltonian : s.Hamiltonian)
    (three : 3 ≤ s.left.size) (vLeft : v ∈ s.left) (accepted : s.force v = some smaller) :
    smaller.Hamiltonian := by
  obtain ⟨large, c, follows⟩ := hamiltonian
  obtain ⟨-, ⟨⟩⟩ := Option.ite_none_left_eq_some.1 accepted
  exact ⟨large, c, fun uLeft =>
    Arcs.mem_drop.2 ⟨avoids_rivals follows three vLeft _ uLeft, follows uLeft⟩⟩

end Shrinking
end Hamilton.Contraction

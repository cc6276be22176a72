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
    (v_left : v ∈ left) : c.Avoids g (directedRivals arcs v) := by
  intro u u_left
  have onlyOut : (arcs.headsOf v).size = 1 → c.next u ∈ arcs.headsOf v → u = v := fun one member =>
    c.next_inj u_left v_left <| List.mem_singleton.1 <|
      VertexSet.mem_of_size_le (by simp) (by simpa using follows v_left) (Nat.le_of_eq one) member
  have onlyIn : (arcs.tailsOf v).size = 1 → u ∈ arcs.tailsOf v → c.next u = v := by
    intro one member
    have same : u ∈ [c.prev v] := VertexSet.mem_of_size_le (by simp)
      (by simpa using follows.prev v_left) (Nat.le_of_eq one) member
    rw [List.mem_singleton.1 same, c.next_prev v_left]
  simp only [Graph.Among, directed, directedRivals, List.mem_append, List.mem_ite_nil_right,
    List.mem_filter, Arcs.mem_into, Arcs.mem_outOf, Std.TreeSet.mem_toList]
  grind

/-- A cycle takes both edges at a vertex of degree 2. -/
theorem forced_of_degree_two (undirected : g.directed = false) (follows : c.Follows arcs)
    (three : 3 ≤ left.size) (v_left : v ∈ left) (degree : (arcs.headsOf v).size = 2)
    (neighbour : w ∈ arcs.headsOf v) : w = c.next v ∨ w = c.prev v := by
  have members : ∀ u ∈ [c.next v, c.prev v], u ∈ arcs.headsOf v := by
    simp [follows v_left, Arcs.symm undirected (follows.prev v_left)]
  simpa using VertexSet.mem_of_size_le (by simp [c.next_ne_prev three v_left]) members
    (Nat.le_of_eq degree) neighbour

/-- So a neighbour of degree 2 comes just before or just after a vertex. -/
theorem beside_of_degree_two (undirected : g.directed = false) (follows : c.Follows arcs)
    (three : 3 ≤ left.size) (w_left : w ∈ left) (degree : (arcs.headsOf w).size = 2)
    (neighbour : w ∈ arcs.headsOf v) : w = c.prev v ∨ w = c.next v := by
  rcases forced_of_degree_two undirected follows three w_left degree
    (Arcs.symm undirected neighbour) with rfl | rfl
  · exact .inl (c.prev_next w_left).symm
  · exact .inr (c.next_prev w_left).symm

/-- The edge between the two neighbours of `v`, if there is one. It would close a triangle. -/
def thirdSide (arcs : Arcs g) (v : Nat) : List (Nat × Nat) :=
  match (arcs.headsOf v).toList with
  | [u, w] => if w ∈ arcs.headsOf u then [(u, w)] else []
  | _ => []

/-- A cycle takes two sides of the triangle, and with the third it would miss a vertex. -/
theorem avoids_thirdSide (undirected : g.directed = false) (follows : c.Follows arcs)
    (four : 4 ≤ left.size) (v_left : v ∈ left) (degree : (arcs.headsOf v).size = 2) :
    c.Avoids g (thirdSide arcs v) := by
  have neighbours : ∀ {u w}, (u, w) ∈ thirdSide arcs v →
      u ∈ arcs.headsOf v ∧ w ∈ arcs.headsOf v := by
    simp only [thirdSide, ← Std.TreeSet.mem_toList (t := arcs.headsOf v)]
    split <;> grind
  intro u u_left among
  have ends : u ∈ arcs.headsOf v ∧ c.next u ∈ arcs.headsOf v :=
    among.elim neighbours fun swapped => (neighbours swapped.2).symm
  have tail := forced_of_degree_two undirected follows (by omega) v_left degree ends.1
  have head := forced_of_degree_two undirected follows (by omega) v_left degree ends.2
  rcases tail with rfl | rfl
  · exact head.elim (c.next_ne (by omega) u_left) (c.next_next_ne_prev four v_left)
  · rw [c.next_prev v_left] at head
    exact head.elim (c.next_ne (by omega) v_left).symm (c.reverse.next_ne (by omega) v_left).symm

/-- If two neighbours of `v` have degree 2, the edges at `v` but for those to the least two.
A neighbour is always left, but that is easier to test than to prove. -/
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
      obtain ⟨neighbour, w_left, degree⟩ :
          w ∈ s.arcs.headsOf v ∧ w ∈ s.left ∧ (s.arcs.headsOf w).size = 2 := by
        simpa [← found] using member
      exact beside_of_degree_two undirected follows three w_left degree neighbour
    have differ : first ≠ second :=
      List.rel_of_pairwise_cons (found ▸ (s.arcs.headsOf v).nodup.filter _) List.mem_cons_self
    have first_forced := forced first (by simp)
    have second_forced := forced second (by simp)
    intro u u_left
    have back := c.prev_next u_left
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
    (three : 3 ≤ s.left.size) (v_left : v ∈ s.left) : c.Avoids g (s.rivals v) := by
  unfold rivals
  split
  next directed => exact avoids_directedRivals directed follows v_left
  next undirected =>
    rw [Bool.not_eq_true] at undirected
    split
    next applies => exact avoids_thirdSide undirected follows applies.2 v_left applies.1
    next => exact avoids_surplusEdges undirected follows three

/-- Drop the rivals of the edges that are forced at `v`. A step that drops none is refused. -/
def force (s : Shrinking g) (v : Nat) : Option (Shrinking g) :=
  let rivals := s.rivals v
  if rivals.isEmpty then none else some { s with arcs := s.arcs.drop rivals }

/-- Dropping rivals keeps a Hamilton cycle. -/
theorem Hamiltonian.force {s smaller : Shrinking g} (hamiltonian : s.Hamiltonian)
    (three : 3 ≤ s.left.size) (v_left : v ∈ s.left) (accepted : s.force v = some smaller) :
    smaller.Hamiltonian := by
  obtain ⟨large, c, follows⟩ := hamiltonian
  obtain ⟨-, ⟨⟩⟩ := Option.ite_none_left_eq_some.1 accepted
  exact ⟨large, c, fun u_left =>
    Arcs.mem_drop.2 ⟨avoids_rivals follows three v_left _ u_left, follows u_left⟩⟩

end Shrinking
end Hamilton.Contraction

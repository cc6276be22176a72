import Hamilton.Kinds.Contraction.Shrinking

/-!
# The four rules which show that a set is crossed exactly twice

A cycle enters a set as often as it leaves it. So each rule has only to exclude a second exit, or a
second entry. The rules are:

1. At most three edges leave the set.
2. The set has just two neighbours, and a vertex lies beyond them.
3. The set has 2r − 1 vertices, and r of them include all the neighbours of the other r − 1.
4. The arcs that leave the set all have the same tail or the same head, or those that enter it do.
-/

namespace Hamilton.Contraction

variable {g : Graph} {left : VertexSet} {c : CyclicOrder left} {arcs : Arcs g} {set : List Nat}

/-- The arcs between a set and the other vertices. Each has its inner end first. -/
structure Boundary where
  leaving : List (Nat × Nat)
  entering : List (Nat × Nat)

/-- The boundary of a set. -/
def Arcs.boundary (arcs : Arcs g) (set : List Nat) : Boundary :=
  let inside := VertexSet.of set
  { leaving := (arcs.outOf set).filter (·.2 ∉ inside)
    entering := ((arcs.into set).filter (·.1 ∉ inside)).map Prod.swap }

theorem Arcs.mem_leaving {u v : Nat} :
    (u, v) ∈ (arcs.boundary set).leaving ↔ (u ∈ set ∧ v ∈ arcs.headsOf u) ∧ v ∉ set := by
  simp [boundary]

theorem Arcs.mem_entering {u v : Nat} :
    (v, u) ∈ (arcs.boundary set).entering ↔ (v ∈ set ∧ v ∈ arcs.headsOf u) ∧ u ∉ set := by
  simp [boundary, -List.mem_map, mem_swapped]

/-- The arcs by which the cycle leaves the set are among these. -/
def CyclicOrder.LeavesBy (c : CyclicOrder left) (set : List Nat) (pairs : List (Nat × Nat)) :
    Prop :=
  ∀ v ∈ set, c.next v ∉ set → (v, c.next v) ∈ pairs

/-- The cycle crosses between the set and the rest only by arcs of the boundary. -/
structure CyclicOrder.CrossesBy (c : CyclicOrder left) (set : List Nat) (boundary : Boundary) :
    Prop where
  distinct : set.Nodup
  within : ∀ v ∈ set, v ∈ left
  leaves : c.LeavesBy set boundary.leaving
  enters : c.reverse.LeavesBy set boundary.entering

/-- A cycle that follows the arcs crosses by those of the boundary. -/
theorem CyclicOrder.Follows.crossesBy (follows : c.Follows arcs) (distinct : set.Nodup)
    (within : ∀ v ∈ set, v ∈ left) : c.CrossesBy set (arcs.boundary set) where
  distinct := distinct
  within := within
  leaves v inside exit := Arcs.mem_leaving.2 ⟨⟨inside, follows (within v inside)⟩, exit⟩
  enters v inside entry := Arcs.mem_entering.2 ⟨⟨inside, follows.prev (within v inside)⟩, entry⟩

/-- To exclude a second exit, one may assume a second entry too. -/
theorem CyclicOrder.CrossesBy.leavesOnce {boundary : Boundary} (crosses : c.CrossesBy set boundary)
    (excluded : ∀ u ∈ set, ∀ v ∈ set, c.next u ∉ set → c.next v ∉ set → u ≠ v →
      ∀ x ∈ set, ∀ y ∈ set, c.prev x ∉ set → c.prev y ∉ set → x ≠ y → False) :
    c.LeavesOnce set := by
  intro u uInside v vInside uExit vExit
  refine Classical.byContradiction fun differ => differ ?_
  refine c.leavesOnce_of_entersOnce crosses.within crosses.distinct ?_ u uInside v vInside
    uExit vExit
  exact fun x xInside y yInside xEntry yEntry => Classical.byContradiction <|
    excluded u uInside v vInside uExit vExit differ x xInside y yInside xEntry yEntry

namespace Boundary

variable {boundary : Boundary}

/-- The arcs without their directions. Two opposite arcs are one edge. -/
def edges (boundary : Boundary) : List (Nat × Nat) :=
  sortedPairs (boundary.leaving ++ boundary.entering)

/-- The vertices outside the set that an arc joins to it. -/
def neighbours (boundary : Boundary) : VertexSet := .of (boundary.edges.map (·.2))

theorem exit_mem_edges (crosses : c.CrossesBy set boundary) {v : Nat} (inside : v ∈ set)
    (exit : c.next v ∉ set) : (v, c.next v) ∈ boundary.edges :=
  mem_sortedPairs.2 (List.mem_append_left _ (crosses.leaves v inside exit))

theorem entry_mem_edges (crosses : c.CrossesBy set boundary) {v : Nat} (inside : v ∈ set)
    (entry : c.prev v ∉ set) : (v, c.prev v) ∈ boundary.edges :=
  mem_sortedPairs.2 (List.mem_append_right _ (crosses.enters v inside entry))

theorem mem_neighbours {u v : Nat} (edge : (u, v) ∈ boundary.edges) : v ∈ boundary.neighbours :=
  VertexSet.mem_of.2 (List.mem_map_of_mem (f := (·.2)) edge)

end Boundary

/-- The first rule: at most three edges leave the set. Two exits and two entries take four. -/
theorem leavesOnce_of_three_edges {boundary : Boundary} (crosses : c.CrossesBy set boundary)
    (three : 3 ≤ left.size) (few : boundary.edges.length ≤ 3) : c.LeavesOnce set := by
  refine crosses.leavesOnce fun u uInside v vInside uExit vExit exitsDiffer
    x xInside y yInside xEntry yEntry entriesDiffer => ?_
  have distinct : [(u, c.next u), (v, c.next v), (x, c.prev x), (y, c.prev y)].Nodup := by
    have apart : ∀ w ∈ set, ∀ z, (w, c.next w) ≠ (z, c.prev z) := fun w inside z same => by
      obtain ⟨rfl, back⟩ := Prod.mk.inj same
      exact c.next_ne_prev three (crosses.within w inside) back
    simp [exitsDiffer, entriesDiffer, apart u uInside, apart v vInside]
  have four : 4 ≤ boundary.edges.length := distinct.length_le_of_subset <| by
    simp [Boundary.exit_mem_edges crosses, Boundary.entry_mem_edges crosses, *]
  omega

/-- The second rule: the set has just two neighbours, and a vertex lies beyond them. With two exits
and two entries, the cycle would step from both neighbours into the set, and never get beyond. -/
theorem leavesOnce_of_two_neighbours {boundary : Boundary} (crosses : c.CrossesBy set boundary)
    (two : boundary.neighbours.size = 2) (beyond : set.length + 2 < left.size) :
    c.LeavesOnce set := by
  refine crosses.leavesOnce fun _ _ _ _ _ _ _ x xInside y yInside xEntry yEntry differ => ?_
  have xLeft := crosses.within x xInside
  have yLeft := crosses.within y yInside
  have both : ∀ {w}, w ∈ boundary.neighbours → w ∈ [c.prev x, c.prev y] :=
    VertexSet.mem_of_size_le (by simpa using mt (c.prev_inj xLeft yLeft) differ)
      (by simpa using ⟨Boundary.mem_neighbours (Boundary.entry_mem_edges crosses xInside xEntry),
        Boundary.mem_neighbours (Boundary.entry_mem_edges crosses yInside yEntry)⟩)
      (Nat.le_of_eq two)
  obtain ⟨w, member, escapes⟩ := c.exists_exit (set := set ++ [c.prev x, c.prev y]) xLeft
    (by simp [xInside]) (by simpa using beyond)
  rw [List.mem_append, not_or] at escapes
  obtain inside | rfl | rfl : w ∈ set ∨ w = c.prev x ∨ w = c.prev y := by simpa using member
  · exact escapes.2 (both (Boundary.mem_neighbours
      (Boundary.exit_mem_edges crosses inside escapes.1)))
  · exact escapes.1 (by rwa [c.next_prev xLeft])
  · exact escapes.1 (by rwa [c.next_prev yLeft])

/-- Whether the set has 2r − 1 vertices, and the last r hold all neighbours of the first r − 1. -/
def isUnbalanced (arcs : Arcs g) (set : List Nat) : Bool :=
  let half := set.length / 2
  let larger := VertexSet.of (set.drop half)
  set.length % 2 = 1 && (set.take half).all fun v =>
    (arcs.headsOf v).toList.all (· ∈ larger) && (arcs.tailsOf v).toList.all (· ∈ larger)

/-- The third rule. Every exit is among the last r, and r − 1 of those step to the first r − 1. -/
theorem leavesOnce_of_unbalanced (follows : c.Follows arcs) (distinct : set.Nodup)
    (within : ∀ v ∈ set, v ∈ left) (unbalanced : isUnbalanced arcs set) : c.LeavesOnce set := by
  simp only [isUnbalanced, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true,
    Std.TreeSet.mem_toList, VertexSet.mem_of, Arcs.mem_tailsOf] at unbalanced
  obtain ⟨odd, held⟩ := unbalanced
  refine c.leavesOnce_of_count (heads := set.take (set.length / 2))
    (tails := set.drop (set.length / 2)) within (distinct.sublist (List.take_sublist ..)) ?_ ?_ ?_
  · intro v smaller
    have inside := List.mem_of_mem_take smaller
    exact ⟨inside, (held v smaller).2 _ (follows.prev (within v inside))⟩
  · intro v inside exit
    have halves := List.mem_append.1 ((List.take_append_drop (set.length / 2) set).symm ▸ inside)
    exact halves.resolve_left fun smaller =>
      exit (List.mem_of_mem_drop ((held v smaller).1 _ (follows (within v inside))))
  · rw [List.length_take, List.length_drop]
    omega

/-- Whether there are arcs, and they all have the same inner end or all the same outer end. -/
def shareAnEnd : List (Nat × Nat) → Bool
  | [] => false
  | first :: rest => rest.all (·.1 = first.1) || rest.all (·.2 = first.2)

/-- The fourth rule: the arcs that leave the set pass through one vertex, which a cycle visits
once. For the arcs that enter, apply it to the reverse. -/
theorem leavesOnce_of_shared_end {pairs : List (Nat × Nat)} (within : ∀ v ∈ set, v ∈ left)
    (leaves : c.LeavesBy set pairs) (shared : shareAnEnd pairs) : c.LeavesOnce set := by
  intro u uInside v vInside uExit vExit
  have ends : ∀ e ∈ pairs, ∀ f ∈ pairs, e.1 = f.1 ∨ e.2 = f.2 := by
    cases pairs <;> grind [shareAnEnd]
  exact (ends _ (leaves u uInside uExit) _ (leaves v vInside vExit)).elim id
    (c.next_inj (within u uInside) (within v vInside))

/-- Whether one of the four rules holds. -/
def Shrinking.isCrossedTwice (s : Shrinking g) (set : List Nat) : Bool :=
  let boundary := s.arcs.boundary set
  boundary.edges.length ≤ 3 ||
    (boundary.neighbours.size = 2 && set.length + 2 < s.left.size) ||
    isUnbalanced s.arcs set ||
    shareAnEnd boundary.leaving || shareAnEnd boundary.entering

/-- If a rule holds, every Hamilton cycle leaves the set just once. -/
theorem Shrinking.isCrossedTwice_sound {s : Shrinking g} {c : CyclicOrder s.left}
    (follows : c.Follows s.arcs) (three : 3 ≤ s.left.size) (distinct : set.Nodup)
    (within : ∀ v ∈ set, v ∈ s.left) (rule : s.isCrossedTwice set) : c.LeavesOnce set := by
  have crosses := follows.crossesBy distinct within
  simp only [isCrossedTwice, Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq, or_assoc] at rule
  rcases rule with few | ⟨two, beyond⟩ | unbalanced | leaving | entering
  · exact leavesOnce_of_three_edges crosses three few
  · exact leavesOnce_of_two_neighbours crosses two beyond
  · exact leavesOnce_of_unbalanced follows distinct within unbalanced
  · exact leavesOnce_of_shared_end within crosses.leaves leaving
  · exact c.leavesOnce_of_entersOnce within distinct
      (leavesOnce_of_shared_end within crosses.enters entering)

end Hamilton.Contraction

import Hamilton.Kinds.Contraction.CyclicOrder
import Hamilton.Renumbering
import Hamilton.Tour

/-!
# The graph while it shrinks

A `Shrinking` has the vertices that are left, under their first numbers, and the arcs between them.
`start` makes one from a `Graph`, and `remainder` makes a `Graph` from one. Both keep a Hamilton
cycle.
-/

namespace Hamilton.Contraction

variable {g : Graph} {u v : Nat} {pairs : List (Nat × Nat)}

/-- Arcs that can be found from either end. If `g` is undirected, an edge is two opposite arcs. -/
structure Arcs (g : Graph) where
  heads : Rows
  tails : Rows
  mirrored : ∀ u v, u ∈ tails.row v ↔ v ∈ heads.row u
  symmetric : g.directed = false → ∀ u v, v ∈ heads.row u → u ∈ heads.row v

/-- The arcs that these edges give. -/
def bothWays (g : Graph) (pairs : List (Nat × Nat)) : List (Nat × Nat) :=
  if g.directed then pairs else pairs ++ pairs.map Prod.swap

theorem mem_bothWays : (u, v) ∈ bothWays g pairs ↔ g.Among pairs u v := by
  unfold bothWays Graph.Among
  split <;> simp_all [-List.mem_map, mem_swapped]

namespace Arcs

variable {arcs : Arcs g}

/-- The heads of the arcs out of a vertex. In an undirected graph, they are its neighbours. -/
def headsOf (arcs : Arcs g) (v : Nat) : VertexSet := arcs.heads.row v

/-- The tails of the arcs into a vertex. -/
def tailsOf (arcs : Arcs g) (v : Nat) : VertexSet := arcs.tails.row v

@[simp] theorem mem_tailsOf : u ∈ arcs.tailsOf v ↔ v ∈ arcs.headsOf u := arcs.mirrored u v

theorem symm (undirected : g.directed = false) (arc : v ∈ arcs.headsOf u) : u ∈ arcs.headsOf v :=
  arcs.symmetric undirected u v arc

/-- No arcs. -/
def empty : Arcs g := ⟨∅, ∅, by simp, by simp⟩

/-- Make these edges either `present` or absent. -/
def update (arcs : Arcs g) (pairs : List (Nat × Nat)) (present : Bool) : Arcs g where
  heads := arcs.heads.update (bothWays g pairs) present
  tails := arcs.tails.update ((bothWays g pairs).map Prod.swap) present
  mirrored u v := by simp only [Rows.mem_row_update, mem_swapped, arcs.mirrored]
  symmetric undirected u v := by
    have := arcs.symmetric undirected u v
    simp only [Rows.mem_row_update, mem_bothWays]
    grind [Graph.Among]

/-- Add these edges. One that is there already stays single. -/
def add (arcs : Arcs g) (pairs : List (Nat × Nat)) : Arcs g := arcs.update pairs true

/-- Drop these edges. -/
def drop (arcs : Arcs g) (pairs : List (Nat × Nat)) : Arcs g := arcs.update pairs false

theorem mem_add : v ∈ (arcs.add pairs).headsOf u ↔ g.Among pairs u v ∨ v ∈ arcs.headsOf u := by
  simp only [add, update, headsOf, Rows.mem_row_update, mem_bothWays]
  grind

theorem mem_drop : v ∈ (arcs.drop pairs).headsOf u ↔ ¬g.Among pairs u v ∧ v ∈ arcs.headsOf u := by
  simp only [drop, update, headsOf, Rows.mem_row_update, mem_bothWays]
  grind

/-- The arcs out of these vertices. -/
def outOf (arcs : Arcs g) (vertices : List Nat) : List (Nat × Nat) :=
  vertices.flatMap fun u => (arcs.headsOf u).toList.map (u, ·)

/-- The arcs into these vertices. -/
def into (arcs : Arcs g) (vertices : List Nat) : List (Nat × Nat) :=
  vertices.flatMap fun v => (arcs.tailsOf v).toList.map (·, v)

@[simp] theorem mem_outOf {vertices : List Nat} :
    (u, v) ∈ arcs.outOf vertices ↔ u ∈ vertices ∧ v ∈ arcs.headsOf u := by
  simp [outOf]

@[simp] theorem mem_into {vertices : List Nat} :
    (u, v) ∈ arcs.into vertices ↔ v ∈ vertices ∧ v ∈ arcs.headsOf u := by
  simp only [into, List.mem_flatMap, List.mem_map, Std.TreeSet.mem_toList, mem_tailsOf]
  grind

end Arcs

/-- What some steps have made of `g`. The vertices that are left keep their numbers. -/
structure Shrinking (g : Graph) where
  left : VertexSet
  arcs : Arcs g

/-- Each step of the cycle is along one of the arcs. -/
def CyclicOrder.Follows {left : VertexSet} (c : CyclicOrder left) (arcs : Arcs g) : Prop :=
  ∀ {v}, v ∈ left → c.next v ∈ arcs.headsOf v

theorem CyclicOrder.Follows.prev {left : VertexSet} {c : CyclicOrder left} {arcs : Arcs g}
    (follows : c.Follows arcs) (vLeft : v ∈ left) : v ∈ arcs.headsOf (c.prev v) := by
  simpa only [c.next_prev vLeft] using follows (c.prev_mem vLeft)

namespace Shrinking

/-- What is left has a Hamilton cycle. Every step keeps this true. -/
def Hamiltonian (s : Shrinking g) : Prop :=
  g.shortestCycle ≤ s.left.size ∧ ∃ c : CyclicOrder s.left, c.Follows s.arcs

/-- The graph before any step. -/
def start (g : Graph) : Shrinking g := ⟨.of (List.range g.order), Arcs.empty.add g.edges⟩

/-- A tour of the graph is a Hamilton cycle of what there is at the start. -/
theorem start_hamiltonian (t : Tour g) : (start g).Hamiltonian := by
  have mem_left : ∀ {v}, v ∈ (start g).left ↔ v < g.order := by simp [start]
  have size := VertexSet.length_le_size (set := (start g).left) (List.nodup_range (n := g.order))
    (by simp [mem_left])
  refine ⟨Nat.le_trans t.large (by simpa using size), ⟨t.next, t.prev, ?_, ?_, ?_, ?_, ?_⟩, ?_⟩
  · simpa only [mem_left] using @t.next_lt
  · simpa only [mem_left] using @t.prev_lt
  · simpa only [mem_left] using @t.prev_next
  · simpa only [mem_left] using @t.next_prev
  · simpa only [mem_left] using t.spreads
  · exact fun vLeft => Arcs.mem_add.2 (.inl (t.arc (mem_left.1 vLeft)))

/-! ## The graph that is left -/

/-- What is left, with its vertices renumbered in order. -/
def remainder (s : Shrinking g) : Graph :=
  let vertices := s.left.toList
  .renumbered g.directed vertices (s.arcs.outOf vertices)

/-- The number that a vertex has in the remainder. -/
def place (s : Shrinking g) (v : Nat) : Nat := (places s.left.toList).getD v 0

/-- The vertex that has this number in the remainder. -/
def vertexAt (s : Shrinking g) (i : Nat) : Nat := s.left.toList.getD i 0

variable {s : Shrinking g} {i : Nat}

theorem vertexAt_eq (within : i < s.left.toList.length) : s.vertexAt i = s.left.toList[i] :=
  (List.getElem_eq_getD 0).symm

theorem vertexAt_mem (within : i < s.remainder.order) : s.vertexAt i ∈ s.left :=
  vertexAt_eq within ▸ Std.TreeSet.mem_toList.1 (List.getElem_mem _)

theorem place_vertexAt (within : i < s.remainder.order) : s.place (s.vertexAt i) = i :=
  vertexAt_eq within ▸ places_getElem s.left.nodup within

theorem exists_place (vLeft : v ∈ s.left) : ∃ i < s.remainder.order, s.vertexAt i = v :=
  have ⟨i, within, same⟩ := List.getElem_of_mem (Std.TreeSet.mem_toList.2 vLeft)
  ⟨i, within, (vertexAt_eq within).trans same⟩

theorem place_lt (vLeft : v ∈ s.left) : s.place v < s.remainder.order := by
  obtain ⟨i, within, rfl⟩ := exists_place vLeft
  rwa [place_vertexAt within]

theorem vertexAt_place (vLeft : v ∈ s.left) : s.vertexAt (s.place v) = v := by
  obtain ⟨i, within, rfl⟩ := exists_place vLeft
  rw [place_vertexAt within]

/-- An arc between two vertices that are left is one of the remainder. -/
theorem arc_remainder (uLeft : u ∈ s.left) (vLeft : v ∈ s.left) (different : v ≠ u)
    (arc : v ∈ s.arcs.headsOf u) : s.remainder.Arc (s.place u) (s.place v) := by
  refine Graph.arc_ofPairs.2 ⟨fun same => different ?_, .inl ?_⟩
  · rw [← vertexAt_place vLeft, ← same, vertexAt_place uLeft]
  · exact List.mem_map.2 ⟨(u, v), by simp [uLeft, arc], rfl⟩

/-- A Hamilton cycle of what is left, once renumbered, is a tour of the remainder. -/
def tourOf (c : CyclicOrder s.left) (follows : c.Follows s.arcs)
    (large : g.shortestCycle ≤ s.left.size) : Tour s.remainder where
  next i := s.place (c.next (s.vertexAt i))
  prev i := s.place (c.prev (s.vertexAt i))
  large := Nat.le_trans large (Nat.le_of_eq s.left.length_toList.symm)
  next_lt within := place_lt (c.next_mem (vertexAt_mem within))
  prev_lt within := place_lt (c.prev_mem (vertexAt_mem within))
  prev_next within := by
    have vLeft := vertexAt_mem within
    rw [vertexAt_place (c.next_mem vLeft), c.prev_next vLeft, place_vertexAt within]
  next_prev within := by
    have vLeft := vertexAt_mem within
    rw [vertexAt_place (c.prev_mem vLeft), c.next_prev vLeft, place_vertexAt within]
  arc within := by
    have vLeft := vertexAt_mem within
    have moves := c.next_ne (Nat.le_trans g.two_le_shortestCycle large) vLeft
    have arc := arc_remainder vLeft (c.next_mem vLeft) moves (follows vLeft)
    rwa [place_vertexAt within] at arc
  spreads P i iWithin holds passes j jWithin := by
    rw [← place_vertexAt iWithin] at holds
    rw [← place_vertexAt jWithin]
    refine c.spreads (P <| s.place ·) (vertexAt_mem iWithin) holds ?_ _ (vertexAt_mem jWithin)
    intro v vLeft holds
    simpa only [vertexAt_place vLeft] using passes _ (place_lt vLeft) holds

end Shrinking
end Hamilton.Contraction

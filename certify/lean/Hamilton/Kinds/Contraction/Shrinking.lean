import Hamilton.Kinds.Contraction.Circuit
import Hamilton.Tour

/-!
# The graph while it shrinks

This file has the way in, from a `Graph`, and the way out, to the `Graph` that is left. Both keep a
Hamilton cycle.
-/

namespace Hamilton.Contraction

variable {g : Graph} {u v : Nat} {pairs : List (Nat × Nat)}

/-- Arcs that can be found from either end. If `g` is undirected, an edge is two opposite arcs. -/
structure Arcs (g : Graph) where
  heads : Table
  tails : Table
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
def after (arcs : Arcs g) (v : Nat) : VertexSet := arcs.heads.row v

/-- The tails of the arcs into a vertex. -/
def before (arcs : Arcs g) (v : Nat) : VertexSet := arcs.tails.row v

@[simp] theorem mem_before : u ∈ arcs.before v ↔ v ∈ arcs.after u := arcs.mirrored u v

theorem symm (undirected : g.directed = false) (arc : v ∈ arcs.after u) : u ∈ arcs.after v :=
  arcs.symmetric undirected u v arc

/-- No arcs. -/
def empty : Arcs g := ⟨∅, ∅, by simp, by simp⟩

/-- Make these edges either `present` or absent. -/
def update (arcs : Arcs g) (pairs : List (Nat × Nat)) (present : Bool) : Arcs g where
  heads := arcs.heads.update (bothWays g pairs) present
  tails := arcs.tails.update ((bothWays g pairs).map Prod.swap) present
  mirrored u v := by simp only [Table.mem_row_update, mem_swapped, arcs.mirrored]
  symmetric undirected u v := by
    have := arcs.symmetric undirected u v
    simp only [Table.mem_row_update, mem_bothWays]
    grind [Graph.Among]

/-- Add these edges. One that is there already stays single. -/
def add (arcs : Arcs g) (pairs : List (Nat × Nat)) : Arcs g := arcs.update pairs true

/-- Drop these edges. -/
def drop (arcs : Arcs g) (pairs : List (Nat × Nat)) : Arcs g := arcs.update pairs false

theorem mem_add : v ∈ (arcs.add pairs).after u ↔ g.Among pairs u v ∨ v ∈ arcs.after u := by
  simp only [add, update, after, Table.mem_row_update, mem_bothWays]
  grind

theorem mem_drop : v ∈ (arcs.drop pairs).after u ↔ ¬g.Among pairs u v ∧ v ∈ arcs.after u := by
  simp only [drop, update, after, Table.mem_row_update, mem_bothWays]
  grind

/-- The arcs out of these vertices. -/
def outOf (arcs : Arcs g) (vertices : List Nat) : List (Nat × Nat) :=
  vertices.flatMap fun u => (arcs.after u).toList.map (u, ·)

/-- The arcs into these vertices. -/
def into (arcs : Arcs g) (vertices : List Nat) : List (Nat × Nat) :=
  vertices.flatMap fun v => (arcs.before v).toList.map (·, v)

@[simp] theorem mem_outOf {vertices : List Nat} :
    (u, v) ∈ arcs.outOf vertices ↔ u ∈ vertices ∧ v ∈ arcs.after u := by
  simp [outOf]

@[simp] theorem mem_into {vertices : List Nat} :
    (u, v) ∈ arcs.into vertices ↔ v ∈ vertices ∧ v ∈ arcs.after u := by
  simp only [into, List.mem_flatMap, List.mem_map, Std.TreeSet.mem_toList, mem_before]
  grind

end Arcs

/-- What some steps have made of `g`. The vertices that are left keep their numbers. -/
structure Shrinking (g : Graph) where
  left : VertexSet
  arcs : Arcs g

/-- Each step of the circuit is along one of the arcs. -/
def Circuit.Follows {left : VertexSet} (c : Circuit left) (arcs : Arcs g) : Prop :=
  ∀ {v}, v ∈ left → c.next v ∈ arcs.after v

theorem Circuit.Follows.prev {left : VertexSet} {c : Circuit left} {arcs : Arcs g}
    (follows : c.Follows arcs) (v_left : v ∈ left) : v ∈ arcs.after (c.prev v) := by
  simpa only [c.next_prev v_left] using follows (c.prev_mem v_left)

namespace Shrinking

/-- What is left has a Hamilton cycle. Every step keeps this true. -/
def Hamiltonian (s : Shrinking g) : Prop :=
  g.shortestCycle ≤ s.left.size ∧ ∃ c : Circuit s.left, c.Follows s.arcs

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
  · exact fun v_left => Arcs.mem_add.2 (.inl (t.arc (mem_left.1 v_left)))

/-! ## The graph that is left -/

/-- For each vertex that is left, its place among them. -/
def places (s : Shrinking g) : Std.TreeMap Nat Nat := .ofList s.left.toList.zipIdx

/-- What is left, with its vertices renumbered in order. -/
def remainder (s : Shrinking g) : Graph :=
  let places := s.places
  .ofPairs g.directed s.left.size <|
    (s.arcs.outOf s.left.toList).map fun (u, v) => (places.getD u 0, places.getD v 0)

/-- The places are matched one to one with the vertices that are left. -/
theorem exists_vertexAt (s : Shrinking g) : ∃ vertexAt : Nat → Nat,
    (∀ {i}, i < s.left.size → vertexAt i ∈ s.left ∧ s.places.getD (vertexAt i) 0 = i) ∧
    (∀ {v}, v ∈ s.left → s.places.getD v 0 < s.left.size ∧ vertexAt (s.places.getD v 0) = v) := by
  have place : ∀ i (within : i < s.left.toList.length), s.places.getD s.left.toList[i] 0 = i := by
    intro i within
    refine Std.TreeMap.getD_ofList_of_mem Std.compare_self ?_ (List.mk_mem_zipIdx_iff_getElem?.2 ?_)
    · have distinct := s.left.distinct_toList
      rwa [← List.zipIdx_map_fst 0 s.left.toList, List.pairwise_map] at distinct
    · exact List.getElem?_eq_getElem within
  rw [← s.left.length_toList]
  refine ⟨(s.left.toList[·]!), fun {i} within => ?_, fun v_left => ?_⟩
  · simp only [getElem!_pos s.left.toList i within]
    exact ⟨Std.TreeSet.mem_toList.1 (List.getElem_mem _), place i within⟩
  · obtain ⟨i, within, rfl⟩ := List.getElem_of_mem (Std.TreeSet.mem_toList.2 v_left)
    rw [place i within]
    exact ⟨within, getElem!_pos s.left.toList i within⟩

/-- A Hamilton cycle of what is left, once renumbered, is a tour of the remainder. -/
theorem Hamiltonian.tour {s : Shrinking g} (hamiltonian : s.Hamiltonian) :
    Nonempty (Tour s.remainder) := by
  obtain ⟨large, c, follows⟩ := hamiltonian
  obtain ⟨vertexAt, ofPlace, ofVertex⟩ := s.exists_vertexAt
  have two : 2 ≤ s.left.size := Nat.le_trans g.two_le_shortestCycle large
  refine ⟨{
    next := fun i => s.places.getD (c.next (vertexAt i)) 0
    prev := fun i => s.places.getD (c.prev (vertexAt i)) 0
    large := large
    next_lt := fun within => (ofVertex (c.next_mem (ofPlace within).1)).1
    prev_lt := fun within => (ofVertex (c.prev_mem (ofPlace within).1)).1
    prev_next := fun within => by
      obtain ⟨v_left, place⟩ := ofPlace within
      rw [(ofVertex (c.next_mem v_left)).2, c.prev_next v_left, place]
    next_prev := fun within => by
      obtain ⟨v_left, place⟩ := ofPlace within
      rw [(ofVertex (c.prev_mem v_left)).2, c.next_prev v_left, place]
    arc := ?arc
    spreads := ?spreads }⟩
  case arc =>
    intro i within
    obtain ⟨v_left, place⟩ := ofPlace within
    refine Graph.arc_ofPairs.2 ⟨fun same => c.next_ne two v_left ?_, .inl ?_⟩
    · rw [← (ofVertex (c.next_mem v_left)).2, ← same]
    · exact List.mem_map.2
        ⟨(vertexAt i, c.next (vertexAt i)), by simp [v_left, follows v_left], by simp [place]⟩
  case spreads =>
    intro P i i_within holds passes j j_within
    rw [← (ofPlace i_within).2] at holds
    rw [← (ofPlace j_within).2]
    refine c.spreads (fun v => P (s.places.getD v 0)) (ofPlace i_within).1 holds ?_ _
      (ofPlace j_within).1
    intro v v_left holds
    simpa only [(ofVertex v_left).2] using passes _ (ofVertex v_left).1 holds

end Shrinking
end Hamilton.Contraction

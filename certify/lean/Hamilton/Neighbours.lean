import Hamilton.Graph

/-! # The arcs of a graph, and tables of the neighbours of each vertex -/

namespace Hamilton.Graph

variable {g : Graph} {u v : Nat}

/-- Every step that a cycle may take, in order. An undirected edge gives two. -/
def arcs (g : Graph) : List (Nat × Nat) :=
  if g.directed then g.edges else sortedPairs (g.edges ++ g.edges.map Prod.swap)

@[simp] theorem mem_arcs : (u, v) ∈ g.arcs ↔ g.Arc u v := by
  unfold arcs Arc Among
  split <;> simp_all [-List.mem_map, mem_swapped]

/-- For each vertex, the heads of its arcs, in order. Build it once, and keep it. -/
def successors (g : Graph) : Array (List Nat) := grouped g.order g.arcs

/-- For each vertex, the tails of the arcs into it, in order. -/
def predecessors (g : Graph) : Array (List Nat) := grouped g.order (g.arcs.map Prod.swap)

theorem mem_successors : v ∈ g.successors[u]! ↔ u < g.order ∧ g.Arc u v := by
  simp [successors, mem_grouped]

theorem mem_predecessors : u ∈ g.predecessors[v]! ↔ v < g.order ∧ g.Arc u v := by
  simp only [predecessors, mem_grouped, mem_swapped, mem_arcs]

/-- For each vertex, those that an edge joins it to, in either direction. -/
def neighbours (g : Graph) : Array (List Nat) := grouped g.order (g.edges ++ g.edges.map Prod.swap)

theorem mem_neighbours :
    v ∈ g.neighbours[u]! ↔ u < g.order ∧ ((u, v) ∈ g.edges ∨ (v, u) ∈ g.edges) := by
  rw [neighbours, mem_grouped, List.mem_append, mem_swapped]

/-! ## No successor or predecessor is listed twice -/

/-- Put a pair in front of sorted pairs, none of which comes before it, unless it is there. -/
private theorem pairwise_keep {e : Nat × Nat} {kept : List (Nat × Nat)}
    (sorted : kept.Pairwise Before) (least : ∀ f ∈ kept, ¬Before f e) :
    (if kept.head? = some e then kept else e :: kept).Pairwise Before := by
  cases kept with
  | nil => simp
  | cons first rest =>
    split
    next => exact sorted
    next different =>
      have before : Before e first := by
        have := least first List.mem_cons_self
        grind [Before]
      exact sorted.cons (by grind [Before, List.pairwise_cons])

private theorem pairwise_sortedPairs (pairs : List (Nat × Nat)) :
    (sortedPairs pairs).Pairwise Before := by
  have sorted := List.pairwise_mergeSort (le := fun e f => ¬Before f e)
    (by grind [Before]) (by grind [Before]) pairs
  unfold sortedPairs
  generalize pairs.mergeSort _ = ascending at sorted
  induction sorted with
  | nil => exact .nil
  | @cons e rest least _ ih =>
    apply pairwise_keep ih
    exact List.foldrRecOn (motive := fun kept => ∀ f ∈ kept, ¬Before f e) rest _ (by simp)
      (by grind)

theorem nodup_arcs (canonical : g.Canonical) : g.arcs.Nodup := by
  unfold arcs
  split
  · exact canonical.nodup
  · exact (pairwise_sortedPairs _).imp (by grind [Before])

private theorem nodup_grouped {pairs : List (Nat × Nat)} (nodup : pairs.Nodup) {count key : Nat}
    (inRange : key < count) : (grouped count pairs)[key]!.Nodup := by
  induction pairs with
  | nil => simp [grouped, inRange]
  | cons pair rest ih =>
    obtain ⟨new, nodup⟩ := List.nodup_cons.1 nodup
    let groups := grouped count rest
    have step : (grouped count (pair :: rest))[key]! =
        if pair.1 = key then pair.2 :: groups[key]! else groups[key]! := by
      change (groups.modify pair.1 (pair.2 :: ·))[key]! = _
      simp [groups, inRange, Array.getElem_modify]
    rw [step]
    split
    next same =>
      exact List.nodup_cons.2 ⟨by simp [groups, mem_grouped, ← same, new], ih nodup⟩
    next => exact ih nodup

theorem nodup_successors (canonical : g.Canonical) (inRange : v < g.order) :
    g.successors[v]!.Nodup :=
  nodup_grouped (nodup_arcs canonical) inRange

theorem nodup_predecessors (canonical : g.Canonical) (inRange : v < g.order) :
    g.predecessors[v]!.Nodup :=
  nodup_grouped ((nodup_arcs canonical).map _ (by grind [Prod.swap])) inRange

end Hamilton.Graph

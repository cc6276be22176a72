import Hamilton.Graph

/-! # No vertex is listed twice among the successors, or the predecessors, of another -/

namespace Hamilton.Lrat

open Graph

variable {g : Graph}

/-- Put a pair in front of sorted pairs, none of which comes before it, unless it is there. -/
theorem pairwise_keep {e : Nat × Nat} {kept : List (Nat × Nat)} (sorted : kept.Pairwise Before)
    (least : ∀ f ∈ kept, ¬Before f e) :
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

theorem pairwise_sortedPairs (pairs : List (Nat × Nat)) : (sortedPairs pairs).Pairwise Before := by
  have sorted := List.pairwise_mergeSort (le := fun e f => ¬Before f e)
    (by grind [Before]) (by grind [Before]) pairs
  unfold sortedPairs
  generalize pairs.mergeSort _ = ascending at sorted
  induction sorted with
  | nil => exact .nil
  | @cons e rest least _ induction =>
    apply pairwise_keep induction
    exact List.foldrRecOn (motive := fun kept => ∀ f ∈ kept, ¬Before f e) rest _ (by simp)
      (by grind)

theorem nodup_arcs (canonical : g.Canonical) : g.arcs.Nodup := by
  unfold arcs
  split
  · exact canonical.nodup
  · exact (pairwise_sortedPairs _).imp (by grind [Before])

theorem nodup_grouped {pairs : List (Nat × Nat)} (nodup : pairs.Nodup) {count key : Nat}
    (inRange : key < count) : (grouped count pairs)[key]!.Nodup := by
  induction pairs with
  | nil => simp [grouped, inRange]
  | cons pair rest induction =>
    obtain ⟨new, nodup⟩ := List.nodup_cons.1 nodup
    let groups := grouped count rest
    have step : (grouped count (pair :: rest))[key]! =
        if pair.1 = key then pair.2 :: groups[key]! else groups[key]! := by
      change (groups.modify pair.1 (pair.2 :: ·))[key]! = _
      simp [groups, inRange, Array.getElem_modify]
    rw [step]
    split
    next same =>
      exact List.nodup_cons.2 ⟨by simp [groups, mem_grouped, ← same, new], induction nodup⟩
    next => exact induction nodup

theorem nodup_successors (canonical : g.Canonical) {v : Nat} (inRange : v < g.order) :
    g.successors[v]!.Nodup :=
  nodup_grouped (nodup_arcs canonical) inRange

theorem nodup_predecessors (canonical : g.Canonical) {v : Nat} (inRange : v < g.order) :
    g.predecessors[v]!.Nodup :=
  nodup_grouped ((nodup_arcs canonical).map _ (by grind [Prod.swap])) inRange

end Hamilton.Lrat

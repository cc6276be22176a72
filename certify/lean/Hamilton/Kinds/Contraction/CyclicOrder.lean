import Hamilton.Kinds.Contraction.Sets

/-!
# A cycle through the vertices that are left

The vertices keep their numbers while the graph shrinks, so the numbers that are left have gaps,
which a `Tour` does not allow. A `CyclicOrder` is its counterpart on any set of vertices. We call it
a cycle, though it says nothing of arcs. The main result is that a cycle which leaves a set just
once is still a cycle when that set becomes one vertex.
-/

namespace Hamilton.Contraction

/-- A permutation of the vertices that are `left`, with just one orbit. -/
structure CyclicOrder (left : VertexSet) where
  next : Nat → Nat
  prev : Nat → Nat
  next_mem : ∀ {v}, v ∈ left → next v ∈ left
  prev_mem : ∀ {v}, v ∈ left → prev v ∈ left
  prev_next : ∀ {v}, v ∈ left → prev (next v) = v
  next_prev : ∀ {v}, v ∈ left → next (prev v) = v
  /-- What holds of one vertex, and passes from each to the next, holds of all. -/
  spreads : ∀ (P : Nat → Prop) {u}, u ∈ left → P u →
    (∀ v ∈ left, P v → P (next v)) → ∀ v ∈ left, P v

/-- The number that `v` has once `set` is contracted, and goes on as `first`. -/
def merged (set : List Nat) (first v : Nat) : Nat := if v ∈ set then first else v

namespace CyclicOrder

variable {left : VertexSet} (c : CyclicOrder left) {set : List Nat} {u v first : Nat}

/-- The same cycle, the other way round. -/
def reverse : CyclicOrder left where
  next := c.prev
  prev := c.next
  next_mem := c.prev_mem
  prev_mem := c.next_mem
  prev_next := c.next_prev
  next_prev := c.prev_next
  spreads P u uLeft holds passes _ vLeft := Classical.byContradiction fun fails =>
    have failurePasses : ∀ w ∈ left, ¬P w → ¬P (c.next w) := fun _ wLeft fails holds =>
      fails (c.prev_next wLeft ▸ passes _ (c.next_mem wLeft) holds)
    c.spreads (¬P ·) vLeft fails failurePasses u uLeft holds

theorem next_inj (uLeft : u ∈ left) (vLeft : v ∈ left) (same : c.next u = c.next v) : u = v := by
  rw [← c.prev_next uLeft, same, c.prev_next vLeft]

theorem prev_inj (uLeft : u ∈ left) (vLeft : v ∈ left) (same : c.prev u = c.prev v) : u = v :=
  c.reverse.next_inj uLeft vLeft same

/-- A cycle leaves every set that has some of its vertices and is too small to have all. -/
theorem exists_exit (uLeft : u ∈ left) (member : u ∈ set) (small : set.length < left.size) :
    ∃ exit ∈ set, c.next exit ∉ set :=
  Classical.byContradiction fun stays =>
    Nat.not_le_of_lt small (VertexSet.size_le_length (c.spreads _ uLeft member (by grind)))

theorem next_ne (two : 2 ≤ left.size) (vLeft : v ∈ left) : c.next v ≠ v := by
  simpa using c.exists_exit (set := [v]) vLeft (by simp) two

/-- A cycle of three vertices or more does not turn straight back. -/
theorem next_ne_prev (three : 3 ≤ left.size) (vLeft : v ∈ left) : c.next v ≠ c.prev v := by
  have := c.exists_exit (set := [v, c.prev v]) vLeft (by simp) three
  grind [c.next_prev vLeft]

/-- A cycle of four vertices or more closes no triangle. -/
theorem next_next_ne_prev (four : 4 ≤ left.size) (vLeft : v ∈ left) :
    c.next (c.next v) ≠ c.prev v := by
  have := c.exists_exit (set := [v, c.next v, c.prev v]) vLeft (by simp) four
  grind [c.next_prev vLeft]

/-! ## Sets that are crossed twice -/

/-- At most one vertex of the set is an exit: one whose next lies outside. -/
def LeavesOnce (set : List Nat) : Prop :=
  ∀ u ∈ set, ∀ v ∈ set, c.next u ∉ set → c.next v ∉ set → u = v

/-- At most one vertex of the set is an entry: one whose previous lies outside. -/
def EntersOnce (set : List Nat) : Prop :=
  ∀ u ∈ set, ∀ v ∈ set, c.prev u ∉ set → c.prev v ∉ set → u = v

/-- Let `tails` hold every exit of the set, and the vertex before each of some `heads` in the set.
The heads take as many tails as they number. If that is all but one, there is room for one exit. -/
theorem leavesOnce_of_count {heads tails : List Nat} (within : ∀ v ∈ set, v ∈ left)
    (distinct : heads.Nodup) (taken : ∀ v ∈ heads, v ∈ set ∧ c.prev v ∈ tails)
    (exits : ∀ v ∈ set, c.next v ∉ set → v ∈ tails) (count : tails.length ≤ heads.length + 1) :
    c.LeavesOnce set := by
  intro u uInside v vInside uExit vExit
  refine Classical.byContradiction fun differ => ?_
  have more : (c.next u :: c.next v :: heads).Nodup := by
    have apart := mt (c.next_inj (within u uInside) (within v vInside)) differ
    have noHead : ∀ {w}, w ∉ set → w ∉ heads := mt fun head => (taken _ head).1
    simp [distinct, apart, noHead uExit, noHead vExit]
  have bound := more.length_le_of_subset (l₂ := tails.map c.next) <| by
    simp only [List.cons_subset]
    exact ⟨List.mem_map_of_mem (exits u uInside uExit),
      List.mem_map_of_mem (exits v vInside vExit),
      fun w head => List.mem_map.2 ⟨_, (taken w head).2, c.next_prev (within w (taken w head).1)⟩⟩
  simp only [List.length_cons, List.length_map] at bound
  omega

/-- A cycle that enters a set once leaves it once. -/
theorem leavesOnce_of_entersOnce (within : ∀ v ∈ set, v ∈ left) (distinct : set.Nodup)
    (once : c.EntersOnce set) : c.LeavesOnce set := by
  obtain ⟨entry, only⟩ : ∃ entry, ∀ v ∈ set, v ≠ entry → c.prev v ∈ set := by
    by_cases enters : ∃ entry ∈ set, c.prev entry ∉ set
    · obtain ⟨entry, inside, enters⟩ := enters
      exact ⟨entry, fun v _ => by grind [once entry inside v]⟩
    · exact ⟨0, fun v _ => by grind⟩
  refine c.leavesOnce_of_count (tails := set) within (distinct.erase entry) ?_ (by simp_all) ?_
  · intro v member
    obtain ⟨other, inside⟩ := distinct.mem_erase_iff.1 member
    exact ⟨inside, only v inside other⟩
  · have := List.le_length_erase (a := entry) (l := set)
    omega

/-- A cycle that leaves a set once enters it once. -/
theorem entersOnce_of_leavesOnce (within : ∀ v ∈ set, v ∈ left) (distinct : set.Nodup)
    (once : c.LeavesOnce set) : c.EntersOnce set :=
  c.reverse.leavesOnce_of_entersOnce within distinct once

/-! ## Contracting a set -/

/-- The cycle passes through the set in one piece, which ends at `exit`. -/
structure ExitsAt (set : List Nat) (exit : Nat) : Prop where
  inside : exit ∈ set
  only : ∀ v ∈ set, c.next v ∉ set ↔ v = exit

/-- A cycle that leaves a set at most once, and has vertices outside it, has just one exit. -/
theorem exists_exitsAt (once : c.LeavesOnce set) (uLeft : u ∈ left) (member : u ∈ set)
    (small : set.length < left.size) : ∃ exit, c.ExitsAt set exit := by
  obtain ⟨exit, inside, leaves⟩ := c.exists_exit uLeft member small
  exact ⟨exit, inside, fun v _ => by grind [once exit inside v]⟩

/-- The vertex after `v` once `set` has become `first`, which goes on as `exit` did. -/
def contractedNext (set : List Nat) (first exit v : Nat) : Nat :=
  merged set first (c.next (if v = first then exit else v))

/-- Each step that is not within the set is a step of the contracted cycle. -/
theorem contractedNext_merged {exit : Nat} (exits : c.ExitsAt set exit) (member : first ∈ set)
    (crosses : ¬(v ∈ set ∧ c.next v ∈ set)) :
    c.contractedNext set first exit (merged set first v) = merged set first (c.next v) := by
  have := exits.only v
  grind [contractedNext, merged]

/-- So what passes along the new steps also passes along the old: a step within the set stays at
`first`. -/
theorem passes_merged (P : Nat → Prop) {exit : Nat} (exits : c.ExitsAt set exit)
    (member : first ∈ set)
    (passes : P (merged set first v) → P (c.contractedNext set first exit (merged set first v)))
    (holds : P (merged set first v)) : P (merged set first (c.next v)) := by
  by_cases stays : v ∈ set ∧ c.next v ∈ set
  · simpa only [merged, stays, if_true] using holds
  · exact c.contractedNext_merged exits member stays ▸ passes holds

/-- Each vertex after the contraction comes from one whose step is not within the set. -/
theorem exists_merged {exit : Nat} (exits : c.ExitsAt set exit) (within : ∀ v ∈ set, v ∈ left)
    (kept : v = first ∨ (v ∈ left ∧ v ∉ set)) :
    ∃ u ∈ left, ¬(u ∈ set ∧ c.next u ∈ set) ∧ merged set first u = v := by
  rcases kept with rfl | ⟨vLeft, outside⟩
  · have leaves := (exits.only exit exits.inside).2 rfl
    exact ⟨exit, within _ exits.inside, by simp [leaves], by simp [merged, exits.inside]⟩
  · exact ⟨v, vLeft, by simp [outside], by simp [merged, outside]⟩

/-- Going back undoes a step of the contracted cycle. -/
theorem contractedNext_reverse {exit entry : Nat} (exits : c.ExitsAt set exit)
    (enters : c.reverse.ExitsAt set entry) (within : ∀ v ∈ set, v ∈ left) (member : first ∈ set)
    (kept : v = first ∨ (v ∈ left ∧ v ∉ set)) :
    c.reverse.contractedNext set first entry (c.contractedNext set first exit v) = v := by
  obtain ⟨u, uLeft, crosses, rfl⟩ := c.exists_merged exits within kept
  have back : c.reverse.next (c.next u) = u := c.prev_next uLeft
  rw [c.contractedNext_merged exits member crosses,
    c.reverse.contractedNext_merged enters member (by rwa [back, and_comm]), back]

/-- A cycle that leaves a set once gives a cycle of the vertices that are `kept` when the set
becomes its member `first`. Each new step comes from an old one that is not within the set. -/
theorem exists_contracted {kept : VertexSet} (once : c.LeavesOnce set) (distinct : set.Nodup)
    (within : ∀ v ∈ set, v ∈ left) (member : first ∈ set) (small : set.length < left.size)
    (mem_kept : ∀ {v}, v ∈ kept ↔ v = first ∨ (v ∈ left ∧ v ∉ set)) :
    ∃ contracted : CyclicOrder kept, ∀ v ∈ kept, ∃ u ∈ left, ¬(u ∈ set ∧ c.next u ∈ set) ∧
      merged set first u = v ∧ merged set first (c.next u) = contracted.next v := by
  obtain ⟨exit, exits⟩ := c.exists_exitsAt once (within _ member) member small
  obtain ⟨entry, enters⟩ := c.reverse.exists_exitsAt
    (c.entersOnce_of_leavesOnce within distinct once) (within _ member) member small
  have merged_kept : ∀ {v}, v ∈ left → merged set first v ∈ kept := fun vLeft => by
    rw [mem_kept, merged]
    split <;> simp [*]
  have next_kept : ∀ (c : CyclicOrder left) {exit v}, c.ExitsAt set exit → v ∈ kept →
      c.contractedNext set first exit v ∈ kept := fun c _ _ exits vKept => by
    obtain ⟨u, uLeft, crosses, rfl⟩ := c.exists_merged exits within (mem_kept.1 vKept)
    exact c.contractedNext_merged exits member crosses ▸ merged_kept (c.next_mem uLeft)
  refine ⟨{
    next := c.contractedNext set first exit
    prev := c.reverse.contractedNext set first entry
    next_mem := next_kept c exits
    prev_mem := next_kept c.reverse enters
    prev_next := fun vKept =>
      c.contractedNext_reverse exits enters within member (mem_kept.1 vKept)
    next_prev := fun vKept =>
      c.reverse.contractedNext_reverse enters exits within member (mem_kept.1 vKept)
    spreads := ?spreads }, ?steps⟩
  case spreads =>
    intro P u uKept holds passes v vKept
    obtain ⟨u, uLeft, -, rfl⟩ := c.exists_merged exits within (mem_kept.1 uKept)
    obtain ⟨v, vLeft, -, rfl⟩ := c.exists_merged exits within (mem_kept.1 vKept)
    refine c.spreads (fun w => P (merged set first w)) uLeft holds ?_ v vLeft
    exact fun w wLeft => c.passes_merged P exits member (passes _ (merged_kept wLeft))
  case steps =>
    intro v vKept
    obtain ⟨u, uLeft, crosses, rfl⟩ := c.exists_merged exits within (mem_kept.1 vKept)
    exact ⟨u, uLeft, crosses, rfl, (c.contractedNext_merged exits member crosses).symm⟩

end CyclicOrder
end Hamilton.Contraction

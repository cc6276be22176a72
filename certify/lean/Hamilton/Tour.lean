import Std.Data.HashSet
import Hamilton.Graph

/-!
# A Hamilton cycle as a map from each vertex to the next

The specification has a cycle as a list, which is easy to read. The arguments against a cycle are
easier with a `Tour`, which has no first vertex. Each of them takes a tour and derives `False`.

Here and in the kinds, `t` is a tour of the graph `g`. A hypothesis `hv`, or `inRange`, says that a
number `v` is below its bound, which for a vertex is `g.order`.
-/

namespace Hamilton

/-- A permutation of the vertices that follows arcs and has just one orbit. -/
structure Tour (g : Graph) where
  next : Nat → Nat
  prev : Nat → Nat
  large : g.shortestCycle ≤ g.order
  next_lt : ∀ {v}, v < g.order → next v < g.order
  prev_lt : ∀ {v}, v < g.order → prev v < g.order
  prev_next : ∀ {v}, v < g.order → prev (next v) = v
  next_prev : ∀ {v}, v < g.order → next (prev v) = v
  arc : ∀ {v}, v < g.order → g.Arc v (next v)
  /-- What holds of one vertex, and passes from each to the next, holds of all. -/
  spreads : ∀ (P : Nat → Prop) {u}, u < g.order → P u →
    (∀ v, v < g.order → P v → P (next v)) → ∀ v, v < g.order → P v

/-! ## From a list to a tour -/

/-- The index after `i`, among `n` that stand in a circle. -/
private def following (n i : Nat) : Nat := if i + 1 = n then 0 else i + 1

/-- The index before `i`. -/
private def preceding (n i : Nat) : Nat := if i = 0 then n - 1 else i - 1

/-- The two stay below `n`, and undo each other. -/
private theorem round {n : Nat} (i : Nat) (h : i < n) : following n i < n ∧ preceding n i < n ∧
    preceding n (following n i) = i ∧ following n (preceding n i) = i := by
  grind [following, preceding]

private theorem step_mem {cycle : List Nat} {i : Nat} (h : i < cycle.length) :
    (cycle[i]!, cycle[following cycle.length i]!) ∈ cycleSteps cycle := by
  refine List.mem_iff_getElem.2 ⟨i, by simp [cycleSteps, pathSteps]; omega, ?_⟩
  simp only [cycleSteps, pathSteps, List.getElem_zip, List.getElem_tail, following]
  grind

private theorem spreads_round {n : Nat} (P : Nat → Prop) {i : Nat} (hi : i < n) (holds : P i)
    (passes : ∀ j, j < n → P j → P (following n j)) : ∀ j, j < n → P j := by
  have onward : ∀ i j, i ≤ j → j < n → P i → P j := fun i j le => by
    induction le <;> grind [following]
  have last := onward i (n - 1) (by omega) (by omega) holds
  have first : P 0 := by grind [following, passes (n - 1)]
  exact fun j hj => onward 0 j (by omega) hj first

section
variable {cycle : List Nat} {n : Nat} (perm : cycle.Perm (List.range n))
include perm

private theorem length_eq : cycle.length = n := by simpa using perm.length_eq

private theorem index_lt {v : Nat} (hv : v < n) : cycle.idxOf v < n :=
  length_eq perm ▸ List.idxOf_lt_length_of_mem (perm.mem_iff.2 (List.mem_range.2 hv))

private theorem entry_lt {i : Nat} (hi : i < n) : cycle[i]! < n := by
  rw [← List.mem_range, ← perm.mem_iff, getElem!_pos cycle i (length_eq perm ▸ hi)]
  exact List.getElem_mem _

private theorem entry_index {v : Nat} (hv : v < n) : cycle[cycle.idxOf v]! = v := by
  rw [getElem!_pos cycle _ (length_eq perm ▸ index_lt perm hv), List.getElem_idxOf]

private theorem index_entry {i : Nat} (hi : i < n) : cycle.idxOf cycle[i]! = i := by
  rw [getElem!_pos cycle i (length_eq perm ▸ hi),
    (perm.nodup_iff.2 List.nodup_range).idxOf_getElem]

end

/-- A Hamilton cycle gives a tour. To find the next vertex, find the index of this one in the list,
and take the entry at the following index. -/
theorem Graph.Hamiltonian.tour {g : Graph} (hamiltonian : g.Hamiltonian) : Nonempty (Tour g) := by
  obtain ⟨cycle, perm, long, along⟩ := hamiltonian
  have length := length_eq perm
  have moves {v : Nat} (hv : v < g.order) := round _ (index_lt perm hv)
  have steps {i : Nat} (hi : i < g.order) : g.Arc cycle[i]! cycle[following g.order i]! :=
    length ▸ along _ (step_mem (by omega))
  exact ⟨{
    next := fun v => cycle[following g.order (cycle.idxOf v)]!
    prev := fun v => cycle[preceding g.order (cycle.idxOf v)]!
    large := by omega
    next_lt := fun hv => entry_lt perm (moves hv).1
    prev_lt := fun hv => entry_lt perm (moves hv).2.1
    prev_next := fun hv => by simp only [index_entry perm, moves hv, entry_index perm hv]
    next_prev := fun hv => by simp only [index_entry perm, moves hv, entry_index perm hv]
    arc := fun hv => by simpa only [entry_index perm hv] using steps (index_lt perm hv)
    spreads := fun P u hu holds passes v hv => by
      rw [← entry_index perm hu] at holds
      rw [← entry_index perm hv]
      refine spreads_round (fun i => P cycle[i]!) (index_lt perm hu) holds ?_ _ (index_lt perm hv)
      intro i hi holds
      simpa only [index_entry perm hi] using passes _ (entry_lt perm hi) holds }⟩

namespace Tour

variable {g : Graph} (t : Tour g) {u v : Nat}

theorem two_le (t : Tour g) : 2 ≤ g.order := Nat.le_trans g.two_le_shortestCycle t.large

theorem three_le (t : Tour g) (undirected : g.directed = false) : 3 ≤ g.order := by
  grind [t.large, Graph.shortestCycle]

theorem not_tooSmall (t : Tour g) : g.tooSmall = false := by simpa [Graph.tooSmall] using t.large

theorem next_inj (hu : u < g.order) (hv : v < g.order) (h : t.next u = t.next v) : u = v := by
  rw [← t.prev_next hu, h, t.prev_next hv]

/-- Each vertex is the head of just one step. -/
theorem perm_next : ((List.range g.order).map t.next).Perm (List.range g.order) := by
  have distinct : ((List.range g.order).map t.next).Nodup :=
    List.pairwise_map.2 <| List.nodup_range.imp_of_mem fun hu hv different same =>
      different (t.next_inj (List.mem_range.1 hu) (List.mem_range.1 hv) same)
  refine (List.perm_ext_iff_of_nodup distinct List.nodup_range).2 fun v => ?_
  simp only [List.mem_map, List.mem_range]
  exact ⟨fun ⟨_, hu, same⟩ => same ▸ t.next_lt hu, fun hv => ⟨_, t.prev_lt hv, t.next_prev hv⟩⟩

theorem arc_prev (hv : v < g.order) : g.Arc (t.prev v) v := by
  simpa only [t.next_prev hv] using t.arc (t.prev_lt hv)

/-- A tour leaves every set that has some vertices but not all. -/
theorem leaves (P : Nat → Prop) (hu : u < g.order) (hv : v < g.order) (inside : P u)
    (outside : ¬P v) : ∃ w, w < g.order ∧ P w ∧ ¬P (t.next w) :=
  Classical.byContradiction fun stays => outside (t.spreads P hu inside (by grind) v hv)

/-- A list that the tour never leaves has all the vertices. -/
theorem order_le_of_closed {set : List Nat} (hu : u < g.order) (mem : u ∈ set)
    (closed : ∀ v ∈ set, v < g.order → t.next v ∈ set) : g.order ≤ set.length := by
  have all := t.spreads (· ∈ set) hu mem (by grind)
  simpa using List.nodup_range.length_le_of_subset fun v hv => all v (List.mem_range.1 hv)

/-- `leaves`, for a set that is known by its size to have some vertices but not all. -/
theorem leaves_set {inside : Std.HashSet Nat} (inRange : ∀ v ∈ inside, v < g.order)
    (nonempty : 0 < inside.size) (proper : inside.size < g.order) :
    ∃ u ∈ inside, t.next u ∉ inside := by
  rw [← inside.length_toList] at nonempty proper
  obtain ⟨u, mem⟩ := List.exists_mem_of_length_pos nonempty
  refine Classical.byContradiction fun stays => Nat.not_le_of_lt proper ?_
  refine t.order_le_of_closed (inRange u (Std.HashSet.mem_toList.1 mem)) mem ?_
  grind only [Std.HashSet.mem_toList]

theorem next_ne (hv : v < g.order) : t.next v ≠ v := fun stays => by
  have := t.order_le_of_closed (set := [v]) hv (by simp) (by simp [stays])
  grind [t.two_le]

/-- A tour of three vertices or more does not turn straight back. -/
theorem next_ne_prev (three : 3 ≤ g.order) (hv : v < g.order) : t.next v ≠ t.prev v := by
  intro back
  have := t.order_le_of_closed (set := [v, t.prev v]) hv (by simp) (by simp [back, t.next_prev hv])
  grind

/-- The same cycle of an undirected graph, the other way round. -/
def reverse (undirected : g.directed = false) : Tour g where
  next := t.prev
  prev := t.next
  large := t.large
  next_lt := t.prev_lt
  prev_lt := t.next_lt
  prev_next := t.next_prev
  next_prev := t.prev_next
  arc hv := (t.arc_prev hv).symm undirected
  spreads P u hu holds passes v hv := Classical.byContradiction fun fails => by
    obtain ⟨w, hw, outside, inside⟩ := t.leaves (¬P ·) hv hu fails (not_not_intro holds)
    exact inside fun p => outside (t.prev_next hw ▸ passes _ (t.next_lt hw) p)

/-! ## Positions along a tour -/

/-- The vertex that comes so many steps after `v`. -/
def after (v : Nat) : Nat → Nat
  | 0 => v
  | steps + 1 => t.next (after v steps)

@[simp] theorem after_zero : t.after v 0 = v := rfl

theorem after_succ (i : Nat) : t.after v (i + 1) = t.next (t.after v i) := rfl

theorem after_lt (hv : v < g.order) (i : Nat) : t.after v i < g.order := by
  induction i with
  | zero => exact hv
  | succ _ ih => exact t.next_lt ih

theorem after_add (i j : Nat) : t.after v (i + j) = t.after (t.after v i) j := by
  induction j with
  | zero => rfl
  | succ _ ih => exact congrArg t.next ih

/-- A tour does not return before it has been everywhere. -/
theorem order_le_of_return (hv : v < g.order) {steps : Nat} (moved : 0 < steps)
    (back : t.after v steps = v) : g.order ≤ steps := by
  have closed : ∀ w ∈ (List.range steps).map (t.after v), w < g.order →
      t.next w ∈ (List.range steps).map (t.after v) := by
    simp only [List.mem_map, List.mem_range]
    rintro _ ⟨i, hi, rfl⟩ -
    by_cases last : i + 1 = steps
    · exact ⟨0, moved, by rw [← after_succ, last, back, after_zero]⟩
    · exact ⟨i + 1, by omega, rfl⟩
  simpa using t.order_le_of_closed hv (List.mem_map.2 ⟨0, List.mem_range.2 moved, rfl⟩) closed

/-- Within one round, no vertex comes twice. -/
theorem after_ne (hv : v < g.order) {i j : Nat} (lt : i < j) (near : j < i + g.order) :
    t.after v i ≠ t.after v j := fun same => by
  have := t.order_le_of_return (t.after_lt hv i) (steps := j - i) (by omega)
    (by rw [← after_add, same]; congr 1; omega)
  omega

/-- So a vertex has only one position. -/
theorem after_inj (hv : v < g.order) {i j : Nat} (hi : i < g.order) (hj : j < g.order)
    (same : t.after v i = t.after v j) : i = j := by
  rcases Nat.lt_trichotomy i j with earlier | equal | later
  · exact absurd same (t.after_ne hv earlier (Nat.lt_add_left i hj))
  · exact equal
  · exact absurd same.symm (t.after_ne hv later (Nat.lt_add_left j hi))

/-- Within one round, each vertex comes. -/
theorem after_onto (hv : v < g.order) (hu : u < g.order) : ∃ i, i < g.order ∧ t.after v i = u :=
  Classical.byContradiction fun missed => by
    have round : ((List.range g.order).map (t.after v)).Nodup :=
      List.pairwise_map.2 <| List.pairwise_lt_range.imp_of_mem fun _ hj lt =>
        t.after_ne hv lt (by grind)
    have more : (u :: (List.range g.order).map (t.after v)).Nodup :=
      List.nodup_cons.2 ⟨by simpa using missed, round⟩
    have := more.length_le_of_subset (l₂ := List.range g.order) (by grind [t.after_lt hv])
    grind

/-- After a whole round, a tour is back. -/
theorem after_order (hv : v < g.order) : t.after v g.order = v := by
  obtain ⟨i, hi, same⟩ := t.after_onto hv (t.after_lt hv g.order)
  by_cases first : i = 0
  · rw [← same, first, after_zero]
  · exact absurd same (t.after_ne hv hi (by omega))

/-- To go some steps backwards is to go the rest of the round forwards. -/
theorem after_reverse (undirected : g.directed = false) (hv : v < g.order) {steps rest : Nat}
    (round : steps + rest = g.order) : (t.reverse undirected).after v steps = t.after v rest := by
  induction steps generalizing rest with
  | zero => rw [after_zero, show rest = g.order by omega, t.after_order hv]
  | succ steps ih =>
    rw [after_succ, ih (rest := rest + 1) (by omega)]
    exact t.prev_next (t.after_lt hv rest)

end Tour
end Hamilton

import Hamilton.Kinds.Tree.State
import Hamilton.Tour

/-!
# The rules keep every Hamilton cycle

A state *fits* a tour if its paths are stretches of the tour, and no branch has killed a step that
leads from one stretch to the next. Those steps are *missing*: they have yet to be chosen.

Rules 1 and 3 kill no missing step (`Fits.missing_subset`). So rule 2 chooses only missing steps,
and finds no leaf (`Fits.need_edge`, `Fits.need_ne_impossible`). The state still fits when a missing
step is chosen, or another edge is killed (`Fits.choose`, `Fits.kill`).
-/

namespace Hamilton.Tree

variable {g : Graph} {s : State g.order} {t : Tour g} {isLast : Nat → Bool} {u v : Nat}

/-- The state has a path of chosen edges that runs along the tour from `first` to `last`. -/
structure Stretch (s : State g.order) (t : Tour g) (first last : Nat) : Prop where
  farEnd_first : s.farEnd[first]! = last
  farEnd_last : s.farEnd[last]! = first
  same_length : s.length[last]! = s.length[first]!
  along : t.after first s.length[first]! = last

/-- The paths of the state are what is left of the tour without its step from each vertex that
`isLast`. So `v` is the first of its path if `t.prev v` is the last of one. -/
structure Fits (s : State g.order) (t : Tour g) (isLast : Nat → Bool) : Prop where
  /-- A vertex lacks one edge for being the last of its path, and one for being the first. -/
  lacking : ∀ v < g.order, s.lacking[v]! = (isLast v).toNat + (isLast (t.prev v)).toNat
  /-- No branch has killed the step from one path to the next. -/
  alive : ∀ v < g.order, isLast v → t.next v ∈ s.neighbours[v]! ∧ v ∈ s.neighbours[t.next v]!
  /-- A vertex that is both first and last is the whole of its path. -/
  alone : ∀ v < g.order, isLast v → isLast (t.prev v) → s.farEnd[v]! = v
  /-- The state knows the path that starts at each first vertex, -/
  of_first : ∀ first < g.order, isLast (t.prev first) →
    ∃ last < g.order, isLast last ∧ Stretch s t first last
  /-- and the one that stops at each last vertex. -/
  of_last : ∀ last < g.order, isLast last →
    ∃ first < g.order, isLast (t.prev first) ∧ Stretch s t first last

/-- The neighbours to which `v` has a missing step, in either direction. -/
def missing (t : Tour g) (isLast : Nat → Bool) (v : Nat) : List Nat :=
  (if isLast v then [t.next v] else []) ++ (if isLast (t.prev v) then [t.prev v] else [])

theorem mem_missing :
    v ∈ missing t isLast u ↔ (isLast u ∧ v = t.next u) ∨ (isLast (t.prev u) ∧ v = t.prev u) := by
  simp [missing]

theorem nodup_missing (three : 3 ≤ g.order) (hv : v < g.order) : (missing t isLast v).Nodup := by
  unfold missing
  split <;> split <;> simp [t.next_ne_prev three hv]

/-- The tour steps from the last vertex of a path to its first only if it has every vertex. -/
theorem Stretch.order_le {first last : Nat} (stretch : Stretch s t first last)
    (inRange : first < g.order) (closes : t.next last = first) :
    g.order ≤ s.length[first]! + 1 :=
  t.order_le_of_return inRange (Nat.succ_pos _) (by rw [t.after_succ, stretch.along, closes])

/-- Choosing the step from one path to the next makes one path of the two. -/
theorem Stretch.join {a b : Nat} (left : Stretch s t a u) (right : Stretch s t (t.next u) b)
    (ha : a < g.order) (hb : b < g.order) : Stretch (s.choose u (t.next u)) t a b where
  farEnd_first := by simp +contextual [State.farEnd_choose ha, left.farEnd_last, right.farEnd_first]
  farEnd_last := by simp [State.farEnd_choose hb, left.farEnd_last, right.farEnd_first]
  same_length := by
    simp [State.length_choose ha, State.length_choose hb, left.farEnd_last, right.farEnd_first]
  along := by
    rw [State.length_choose ha, if_pos (.inl left.farEnd_last.symm), left.same_length, t.after_add,
      t.after_succ, left.along, right.along]

/-- Choosing an edge changes no path whose ends differ from those of the joined path. -/
theorem Stretch.apart {first last : Nat} (stretch : Stretch s t first last)
    (firstInRange : first < g.order) (lastInRange : last < g.order)
    (apart : (first ≠ s.farEnd[u]! ∧ first ≠ s.farEnd[v]!) ∧
      (last ≠ s.farEnd[u]! ∧ last ≠ s.farEnd[v]!)) :
    Stretch (s.choose u v) t first last where
  farEnd_first := by simp [State.farEnd_choose firstInRange, apart, stretch.farEnd_first]
  farEnd_last := by simp [State.farEnd_choose lastInRange, apart, stretch.farEnd_last]
  same_length := by
    rw [State.length_choose firstInRange, State.length_choose lastInRange]
    simp [apart, stretch.same_length]
  along := by simp [State.length_choose firstInRange, apart, stretch.along]

namespace Fits

/-- A vertex has as many missing steps as it lacks edges. -/
theorem length_missing (fits : Fits s t isLast) (hv : v < g.order) :
    (missing t isLast v).length = s.lacking[v]! := by
  rw [fits.lacking v hv, missing]
  cases isLast v <;> cases isLast (t.prev v) <;> rfl

/-- Rules 1 and 3 kill no missing step. -/
theorem missing_subset (fits : Fits s t isLast) (hu : u < g.order) :
    missing t isLast u ⊆ s.undecided u := by
  intro v isMissing
  simp only [State.undecided, State.survives, List.mem_filter, Bool.and_eq_true, Bool.or_eq_true,
    decide_eq_true_eq, bne_iff_ne]
  obtain ⟨last, rfl⟩ | ⟨last, rfl⟩ := mem_missing.1 isMissing
  · obtain ⟨first, inRange, -, stretch⟩ := fits.of_last u hu last
    refine ⟨(fits.alive u hu last).1, ?_, ?_⟩
    · simp [fits.lacking _ (t.next_lt hu), t.prev_next hu, last]
    · rw [stretch.farEnd_last, stretch.same_length]
      exact Decidable.not_or_of_imp fun closes => stretch.order_le inRange closes.symm
  · obtain ⟨_, -, -, stretch⟩ := fits.of_first u hu last
    refine ⟨by simpa only [t.next_prev hu] using (fits.alive _ (t.prev_lt hu) last).2, ?_, ?_⟩
    · simp only [fits.lacking _ (t.prev_lt hu), last, Bool.toNat_true]
      omega
    · rw [stretch.farEnd_first]
      exact Decidable.not_or_of_imp fun closes => stretch.order_le hu (closes ▸ t.next_prev hu)

/-! ## Rule 2 -/

/-- A state that fits a tour is no leaf. -/
theorem need_ne_impossible (fits : Fits s t isLast) (three : 3 ≤ g.order) :
    s.need v ≠ .impossible := fun needed => by
  have tooFew := State.need_eq_impossible needed
  have hv : v < g.order := s.lt_of_lacking (by omega)
  have enough := (nodup_missing three hv).length_le_of_subset (fits.missing_subset hv)
  rw [fits.length_missing hv] at enough
  omega

/-- Rule 2 chooses only missing steps. -/
theorem need_edge (fits : Fits s t isLast) (three : 3 ≤ g.order) (needed : s.need u = .edge v) :
    u < g.order ∧ v ∈ missing t isLast u := by
  obtain ⟨undecided, noneToSpare⟩ := State.need_eq_edge needed
  have hu : u < g.order := s.lt_of_lacking (noneToSpare ▸ List.length_pos_of_mem undecided)
  refine ⟨hu, Decidable.byContradiction fun other => ?_⟩
  have nodup := List.nodup_cons.2 ⟨other, nodup_missing three hu⟩
  have more := nodup.length_le_of_subset (List.cons_subset.2 ⟨undecided, fits.missing_subset hu⟩)
  rw [List.length_cons, fits.length_missing hu] at more
  omega

/-! ## Deciding an edge -/

/-- The state still fits when an edge that is no missing step is killed. -/
theorem kill (fits : Fits s t isLast) (other : v ∉ missing t isLast u) :
    Fits (s.kill u v) t isLast where
  lacking := fits.lacking
  alone := fits.alone
  alive w inRange last := by
    have different : ¬(w = u ∧ t.next w = v) ∧ ¬(w = v ∧ t.next w = u) := by
      grind only [mem_missing, t.prev_next inRange]
    have ⟨forward, backward⟩ := fits.alive w inRange last
    exact ⟨State.mem_kill forward different, State.mem_kill backward (by omega)⟩
  of_first first inRange isFirst :=
    have ⟨last, inRange, isLast, stretch⟩ := fits.of_first first inRange isFirst
    ⟨last, inRange, isLast, { stretch with }⟩
  of_last last inRange isLast :=
    have ⟨first, inRange, isFirst, stretch⟩ := fits.of_last last inRange isLast
    ⟨first, inRange, isFirst, { stretch with }⟩

/-- Choosing the step from `u` keeps each path that neither stops at `u` nor starts after it. -/
theorem untouched {first last : Nat} (fits : Fits s t isLast) (hu : u < g.order)
    (uIsLast : isLast u) (stretch : Stretch s t first last)
    (starts : first < g.order ∧ isLast (t.prev first) ∧ first ≠ t.next u)
    (stops : last < g.order ∧ isLast last ∧ last ≠ u) :
    Stretch (s.choose u (t.next u)) t first last := by
  obtain ⟨a, ha, aIsFirst, left⟩ := fits.of_last u hu uIsLast
  obtain ⟨b, hb, bIsLast, right⟩ := fits.of_first _ (t.next_lt hu) (by rwa [t.prev_next hu])
  refine stretch.apart starts.1 stops.1 ?_
  grind only [fits.alone a ha, fits.alone b hb, cases Stretch]

/-- The state still fits when the step from the last vertex of a path is chosen. -/
theorem choose_next (fits : Fits s t isLast) (hu : u < g.order) (uIsLast : isLast u) :
    Fits (s.choose u (t.next u)) t fun w => isLast w && w != u := by
  -- The path from `a` to `u` is joined to the one from `t.next u` to `b`.
  have back := t.prev_next hu
  obtain ⟨a, ha, aIsFirst, left⟩ := fits.of_last u hu uIsLast
  obtain ⟨b, hb, bIsLast, right⟩ := fits.of_first _ (t.next_lt hu) (back.symm ▸ uIsLast)
  have joined := left.join right ha hb
  have prev_eq : ∀ w < g.order, t.prev w = u ↔ w = t.next u := fun w hw => by
    grind only [t.next_prev hw]
  constructor
  case lacking =>
    intro w hw
    rw [State.lacking_choose hw, fits.lacking w hw]
    grind [prev_eq w hw, t.next_ne hu]
  case alive => exact fun w hw last => fits.alive w hw (Bool.and_eq_true_iff.1 last).1
  case alone =>
    intro w hw
    rw [State.farEnd_choose hw]
    grind only [fits.alone w hw, cases Stretch]
  case of_first =>
    -- The path that stopped at `u` now goes on to `b`, and any other is untouched.
    simp only [Bool.and_eq_true, bne_iff_ne]
    intro first inRange ⟨isFirst, stillFirst⟩
    obtain ⟨last, lastInRange, lastIsLast, stretch⟩ := fits.of_first first inRange isFirst
    by_cases same : last = u
    · obtain rfl : first = a := by rw [← stretch.farEnd_last, same, left.farEnd_last]
      exact ⟨b, hb, ⟨bIsLast, by grind only [right.farEnd_last, left.farEnd_last]⟩, joined⟩
    · exact ⟨last, lastInRange, ⟨lastIsLast, same⟩, fits.untouched hu uIsLast stretch
        ⟨inRange, isFirst, mt (prev_eq _ inRange).2 stillFirst⟩ ⟨lastInRange, lastIsLast, same⟩⟩
  case of_last =>
    -- The path that started after `u` now starts at `a`, and any other is untouched.
    simp only [Bool.and_eq_true, bne_iff_ne]
    intro last inRange ⟨lastIsLast, stillLast⟩
    obtain ⟨first, firstInRange, isFirst, stretch⟩ := fits.of_last last inRange lastIsLast
    by_cases same : first = t.next u
    · obtain rfl : last = b := by rw [← stretch.farEnd_first, same, right.farEnd_first]
      exact ⟨a, ha, ⟨aIsFirst, by grind only [right.farEnd_first, left.farEnd_first]⟩, joined⟩
    · exact ⟨first, firstInRange, ⟨isFirst, mt (prev_eq _ firstInRange).1 same⟩,
        fits.untouched hu uIsLast stretch ⟨firstInRange, isFirst, same⟩
          ⟨inRange, lastIsLast, stillLast⟩⟩

/-- The state still fits when a missing step is chosen, in either direction. -/
theorem choose (fits : Fits s t isLast) (hu : u < g.order) (isMissing : v ∈ missing t isLast u) :
    ∃ isLast, Fits (s.choose u v) t isLast := by
  obtain ⟨last, rfl⟩ | ⟨last, rfl⟩ := mem_missing.1 isMissing
  · exact ⟨_, fits.choose_next hu last⟩
  · have chosen := fits.choose_next (t.prev_lt hu) last
    rw [t.next_prev hu, State.choose_comm] at chosen
    exact ⟨_, chosen⟩

/-! ## Propagation -/

/-- The rules lead from a state that fits a tour to another that does, and never to a leaf. -/
theorem propagate {agenda : List Nat} {fuel : Nat} (fits : Fits s t isLast) (three : 3 ≤ g.order) :
    ∃ result ∈ s.propagate agenda fuel, ∃ isLast, Fits result t isLast := by
  fun_induction s.propagate agenda fuel generalizing isLast
  case case1 | case2 => exact ⟨_, rfl, _, fits⟩
  case case3 ih => exact ih fits
  case case4 needed _ ih =>
    obtain ⟨hu, isMissing⟩ := fits.need_edge three needed
    obtain ⟨_, chosen⟩ := fits.choose hu isMissing
    exact ih chosen
  case case5 needed => exact absurd needed (fits.need_ne_impossible three)

end Fits
end Hamilton.Tree

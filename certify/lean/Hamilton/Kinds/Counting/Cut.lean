import Std.Data.HashSet
import Hamilton.Edges
import Hamilton.Kinds.Counting.Sums
import Hamilton.Neighbours

/-!
# The subtour and blossom inequalities

A tour crosses the border of a set as often outwards as inwards, so it uses an even number of the
edges that leave the set. If the set has some vertices but not all, that number is at least 2,
which is the *subtour* inequality.

Now call an odd number of those edges *teeth*. A tour misses a tooth, or it uses them all and so
another of those edges too. Either way, `others used - teeth used ≥ 1 - teeth`. That is the
*blossom* inequality.
-/

namespace Hamilton.Counting

open Std

variable {g : Graph} {u v : Nat}

/-! ## How often a tour crosses a border -/

/-- The number of steps of a tour that have just one end in the set. -/
def crossings (t : Tour g) (inside : Nat → Bool) : Nat :=
  (List.range g.order).countP fun v => inside v != inside (t.next v)

theorem crossings_even (t : Tour g) (inside : Nat → Bool) : crossings t inside % 2 = 0 := by
  -- A step crosses if an odd number of its ends are inside, and each vertex is an end of two steps.
  let count (v : Nat) : Int := if inside v then 1 else 0
  have ends (tails : List Nat) : (tails.countP fun v => inside v != inside (t.next v) : Int) % 2 =
      (total tails count + total tails fun v => count (t.next v)) % 2 := by
    induction tails with
    | nil => rfl
    | cons v rest ih =>
      have step : (if inside v != inside (t.next v) then 1 else 0 : Nat) =
          (count v + count (t.next v)) % 2 := by
        simp only [count]
        cases inside v <;> cases inside (t.next v) <;> rfl
      simp only [List.countP_cons, total_cons]
      omega
  have all := ends (List.range g.order)
  rw [total_next t count, ← crossings] at all
  omega

/-! ## Cuts -/

/-- A weighted inequality about the edges that leave a set: a blossom if it has teeth, and else a
subtour inequality. -/
structure Cut where
  weight : Nat
  inside : HashSet Nat
  teeth : HashSet Edge

namespace Cut

variable (cut : Cut)

/-- The edges with just one end in the set. `near` has the neighbours of each vertex. -/
def leaving (near : Array (List Nat)) : HashSet Edge :=
  .ofList <| cut.inside.toList.flatMap fun u =>
    ((near.getD u []).filter (· ∉ cut.inside)).map (between u)

/-- The teeth, if there are any, are an odd number of edges that leave the set. -/
def hasValidTeeth (near : Array (List Nat)) : Bool :=
  cut.teeth.isEmpty || (cut.teeth.size % 2 = 1 && cut.teeth.toList.all (cut.leaving near).contains)

/-- The weight is positive, the set has some vertices but not all, and the teeth are valid. -/
def isValid (order : Nat) (near : Array (List Nat)) : Bool :=
  0 < cut.weight && !cut.inside.isEmpty && cut.inside.size < order &&
    cut.inside.toList.all (· < order) && cut.hasValidTeeth near

/-- What an edge that leaves the set adds to the left side of the inequality. -/
def coefficient (e : Edge) : Int := if e ∈ cut.teeth then -cut.weight else cut.weight

/-- What any edge adds to the left side. -/
def gain (near : Array (List Nat)) (e : Edge) : Int :=
  if e ∈ cut.leaving near then cut.coefficient e else 0

/-- The right side. -/
def needed : Int := cut.weight * if cut.teeth.isEmpty then 2 else 1 - (cut.teeth.size : Int)

theorem mem_leaving (hu : u < g.order) (hv : v < g.order) (arc : g.Arc u v) :
    between u v ∈ cut.leaving g.neighbours ↔ (u ∈ cut.inside ↔ v ∉ cut.inside) := by
  have joined : (u, v) ∈ g.edges ∨ (v, u) ∈ g.edges := arc.imp_right And.right
  simp only [leaving, HashSet.mem_ofList, List.contains_iff_mem, List.mem_flatMap, List.mem_map,
    List.mem_filter, HashSet.mem_toList, getD_nil, Graph.mem_neighbours, between_eq_between,
    decide_eq_true_eq]
  refine ⟨by grind, fun crosses => ?_⟩
  by_cases member : u ∈ cut.inside
  · exact ⟨u, member, v, by grind⟩
  · exact ⟨v, by grind, u, by grind⟩

/-- The edges of a tour that leave the set are its crossings. -/
theorem count_leaving (t : Tour g) :
    t.edges.countP (cut.leaving g.neighbours).contains = crossings t cut.inside.contains := by
  rw [Tour.edges, List.countP_map]
  refine List.countP_congr fun v hv => ?_
  rw [List.mem_range] at hv
  have := cut.mem_leaving hv (t.next_lt hv) (t.arc hv)
  grind

/-- A tour uses no more teeth than there are. -/
theorem count_teeth (t : Tour g) (three : 3 ≤ g.order) :
    t.edges.countP cut.teeth.contains ≤ cut.teeth.size := by
  rw [List.countP_eq_length_filter, ← HashSet.length_toList]
  exact List.Nodup.length_le_of_subset ((t.nodup_edges three).filter _) fun e mem => by simp_all

/-- The left side counts the edges that leave the set, and takes off each tooth twice. -/
theorem total_gain {near : Array (List Nat)} (leave : ∀ e ∈ cut.teeth, e ∈ cut.leaving near)
    (edges : List Edge) : total edges (cut.gain near) = cut.weight *
      (edges.countP (cut.leaving near).contains - 2 * edges.countP cut.teeth.contains : Int) := by
  induction edges with
  | nil => simp
  | cons e rest ih =>
    simp only [total_cons, ih, gain, coefficient, List.countP_cons, HashSet.contains_iff_mem]
    by_cases tooth : e ∈ cut.teeth
    · simp only [tooth, leave e tooth, if_true]
      grind
    · simp only [tooth, if_false]
      split <;> grind

variable {cut}

theorem hasValidTeeth_sound {near : Array (List Nat)} (valid : cut.hasValidTeeth near) :
    (cut.teeth.size = 0 ∨ cut.teeth.size % 2 = 1) ∧ ∀ e ∈ cut.teeth, e ∈ cut.leaving near := by
  obtain empty | blossom := Bool.or_eq_true_iff.1 valid
  · refine ⟨.inl ?_, fun e tooth => absurd tooth (HashSet.not_mem_of_isEmpty empty)⟩
    simpa [HashSet.isEmpty_eq_size_eq_zero] using empty
  · simp only [Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, HashSet.mem_toList] at blossom
    exact blossom.imp_left .inr

/-- The set of a valid cut has some vertices but not all, so a tour crosses its border. -/
theorem crossed {near : Array (List Nat)} (valid : cut.isValid g.order near) (t : Tour g) :
    0 < crossings t cut.inside.contains := by
  simp only [isValid, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, HashSet.mem_toList,
    Bool.not_eq_true', HashSet.isEmpty_eq_size_eq_zero, beq_eq_false_iff_ne] at valid
  obtain ⟨⟨⟨⟨-, nonempty⟩, proper⟩, inRange⟩, -⟩ := valid
  obtain ⟨u, mem, leaves⟩ := t.leaves_set inRange (Nat.pos_of_ne_zero nonempty) proper
  exact List.countP_pos_iff.2 ⟨u, List.mem_range.2 (inRange u mem), by grind⟩

/-- A tour satisfies the inequality of each valid cut. -/
theorem holds (valid : cut.isValid g.order g.neighbours) (t : Tour g) (three : 3 ≤ g.order) :
    cut.needed ≤ total t.edges (cut.gain g.neighbours) := by
  obtain ⟨odd, leave⟩ := hasValidTeeth_sound (Bool.and_eq_true_iff.1 valid).2
  have teethCross : t.edges.countP cut.teeth.contains ≤ crossings t cut.inside.contains :=
    cut.count_leaving t ▸ List.countP_mono_left fun e _ => leave e
  have fewTeeth := cut.count_teeth t three
  have even := crossings_even t cut.inside.contains
  have positive := crossed valid t
  rw [cut.total_gain leave, count_leaving, needed, HashSet.isEmpty_eq_size_eq_zero]
  refine Int.mul_le_mul_of_nonneg_left ?_ (Int.natCast_nonneg _)
  simp only [beq_iff_eq]
  omega

end Cut
end Hamilton.Counting

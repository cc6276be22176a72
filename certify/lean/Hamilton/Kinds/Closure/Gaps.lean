import Hamilton.Kinds.Closure.Positions
import Hamilton.Neighbours

/-!
# How many steps a cycle may take from one vertex to another

A vertex `v` can come one step after `u` only if there is an arc from `u` to `v`. If it comes later,
then the cycle does not use that arc. So the steps are at least as many as those of the *detour*:
the shortest path from `u` to `v` that avoids the arc.
-/

namespace Hamilton.Closure

variable {g : Graph} {u v : Nat}

/-- For each vertex, the heads of its arcs, as bits. -/
def heads (g : Graph) : Array Nat := g.successors.map (Bits.unionOf Bits.single)

theorem next_mem_heads (t : Tour g) (inRange : u < g.order) :
    ((heads g).getD u 0).testBit (t.next u) := by
  have listed : u < g.successors.size := by simpa [Graph.successors] using inRange
  simpa [heads, listed] using Graph.mem_successors.2 ⟨inRange, t.arc inRange⟩

/-- A breadth-first search: how many more steps it takes, up to `limit`, until the `target` is
`reached`. The arcs from the `expanded` vertices have already been followed. -/
def search (headsOf : Nat → Nat) (target : Nat) : (limit expanded reached : Nat) → Nat
  | 0, _, _ => 0
  | limit + 1, expanded, reached =>
    if reached.testBit target then 0
    else
      let front := Bits.members (Bits.without reached expanded)
      search headsOf target limit reached (reached ||| Bits.unionOf headsOf front) + 1

/-- The search is no slower than a tour that takes only the arcs which the search may follow. -/
theorem search_le (t : Tour g) {headsOf : Nat → Nat} {limit expanded reached steps : Nat}
    (follows : ∀ w < g.order, (headsOf w).testBit (t.next w))
    (followed : ∀ w < g.order, expanded.testBit w → reached.testBit (t.next w))
    (inRange : u < g.order) (start : reached.testBit u) (arrives : t.after u steps = v) :
    search headsOf v limit expanded reached ≤ steps := by
  induction limit generalizing expanded reached u steps with
  | zero => exact Nat.zero_le _
  | succ limit ih =>
    rw [search]
    split
    next => exact Nat.zero_le _
    rename_i missing
    extract_lets front
    have advances : ∀ w < g.order, reached.testBit w →
        (reached ||| Bits.unionOf headsOf front).testBit (t.next w) := by
      intro w inRange isReached
      rw [Nat.testBit_or, Bool.or_eq_true, Bits.testBit_unionOf]
      by_cases isExpanded : expanded.testBit w
      · exact .inl (followed w inRange isExpanded)
      · exact .inr ⟨w, by simp [front, isReached, isExpanded], follows w inRange⟩
    cases steps with
    | zero => exact absurd (arrives ▸ start) missing
    | succ steps =>
      rw [Nat.add_comm, t.after_add] at arrives
      exact Nat.succ_le_succ (ih advances (t.next_lt inRange) (advances u inRange start) arrives)

/-- What the graph says about the number of steps from one vertex to another. -/
inductive Gaps where
  /-- They are the same vertex. -/
  | same
  /-- Whether an arc leads from one to the other, and the length of the detour. -/
  | apart (hasArc : Bool) (detour : Nat)

/-- Whether a cycle may take so many steps. -/
def Gaps.allows : Gaps → Nat → Bool
  | .same, steps => steps == 0
  | .apart hasArc detour, steps => if steps = 1 then hasArc else detour ≤ steps

/-- The gaps from `u` to `v`, in the graph that has these `heads`. -/
def gaps (heads : Array Nat) (u v : Nat) : Gaps :=
  let own := heads.getD u 0
  let otherArcs w := if w = u then Bits.without own (Bits.single v) else heads.getD w 0
  if u = v then .same
  else .apart (own.testBit v) (search otherArcs v heads.size 0 (Bits.single u))

/-- The gaps allow the number of steps that a tour takes, within one round. -/
theorem gaps_allows (t : Tour g) {steps : Nat} (inRange : u < g.order) (within : steps < g.order)
    (arrives : t.after u steps = v) : (gaps (heads g) u v).allows steps := by
  simp only [gaps]
  split
  next same =>
    rw [Gaps.allows, beq_iff_eq]
    exact t.after_inj inRange within (Nat.zero_lt_of_lt within) (arrives.trans same.symm)
  rw [Gaps.allows]
  split
  next one => exact arrives ▸ one ▸ next_mem_heads t inRange
  next notOne =>
    have avoidsArc : t.next u ≠ v := fun uses =>
      notOne (t.after_inj inRange within t.two_le (arrives.trans uses.symm))
    refine decide_eq_true (search_le t (fun w inRange => ?_) (by simp) inRange (by simp) arrives)
    have isHead := next_mem_heads t inRange
    split
    next same => exact Bits.testBit_without.2 ⟨same ▸ isHead, by rwa [Bits.testBit_single, same]⟩
    next => exact isHead

end Hamilton.Closure

import Std.Data.HashSet
import Hamilton.Kinds.Lrat.Numbering
import Hamilton.Neighbours
import Hamilton.Tour

/-!
# Clauses that every Hamilton cycle satisfies

Each group of clauses is followed by the proof that a tour satisfies it. Stored proofs refer to
the clauses by number, so their order is frozen. The order of the literals in a clause is not.
-/

namespace Hamilton.Lrat

open Std (HashSet)

/-- The variables of the formula, each named by what it means. -/
inductive Variable where
  /-- The cycle steps from `u` to `v`. -/
  | arc (u v : Nat)
  /-- One of these four is true. -/
  | any (a b c d : Variable)
  /-- The vertex comes an even number of steps after vertex 0. -/
  | colour (v : Nat)
  deriving DecidableEq, Hashable

variable {g : Graph} {t : Tour g}

/-- The variables that a tour makes true. -/
@[simp] def meaning (t : Tour g) : Variable → Prop
  | .arc u v => u < g.order ∧ t.next u = v
  | .any a b c d => meaning t a ∨ meaning t b ∨ meaning t c ∨ meaning t d
  | .colour v => ∃ steps < g.order, t.after 0 steps = v ∧ steps % 2 = 0

/-- A list of clauses. -/
abbrev Formula := List (List (Literal Variable))

/-! ## Exactly one of a list -/

/-- No two of the variables are true. -/
def Exclusive (t : Tour g) (variables : List Variable) : Prop :=
  variables.Pairwise fun x y => ¬(meaning t x ∧ meaning t y)

/-- At most one of a short list: the clause (¬x, ¬y) for each x and each y after it. -/
def noTwo : List Variable → Formula
  | [] => []
  | x :: later => later.map (fun y => [.no x, .no y]) ++ noTwo later

theorem isModel_noTwo {variables : List Variable} (exclusive : Exclusive t variables) :
    IsModel (meaning t) (noTwo variables) := by
  induction exclusive with
  | nil => simp [noTwo, IsModel]
  | cons excludes _ ih =>
    refine isModel_append.2 ⟨List.forall_mem_map.2 fun y later => ?_, ih⟩
    simpa [-not_and, Classical.not_and_iff_not_or_not] using excludes y later

/-- At most one of these four is true, and each implies `any a b c d`. -/
def group (a b c d : Variable) : Formula :=
  let any := Literal.yes (.any a b c d)
  [[.no a, .no b], [.no a, .no c], [.no a, .no d], [.no a, any],
    [.no b, .no c], [.no b, .no d], [.no b, any],
    [.no c, .no d], [.no c, any],
    [.no d, any]]

theorem isModel_group {a b c d : Variable} {rest : List Variable}
    (exclusive : Exclusive t (a :: b :: c :: d :: rest)) : IsModel (meaning t) (group a b c d) := by
  simp only [Exclusive, List.pairwise_cons, List.forall_mem_cons] at exclusive
  simp [IsModel, group]
  grind only

/-- One variable may stand for four. -/
theorem Exclusive.merge {a b c d : Variable} {rest : List Variable}
    (exclusive : Exclusive t (a :: b :: c :: d :: rest)) :
    Exclusive t (rest ++ [.any a b c d]) := by
  simp only [Exclusive, List.pairwise_cons, List.forall_mem_cons] at exclusive
  simp only [Exclusive, List.pairwise_append, List.pairwise_singleton, List.forall_mem_singleton,
    meaning]
  grind only

/-- Add to `done` that at most one is true of the `queue`, from `start` on. While more than six are
left, the first four give way to one variable at the end. -/
def atMostOne (queue : Array Variable) (start : Nat) (done : Array (List (Literal Variable))) :
    Formula :=
  if long : start + 6 < queue.size then
    let (a, b, c, d) := (queue[start], queue[start + 1], queue[start + 2], queue[start + 3])
    atMostOne (queue.push (.any a b c d)) (start + 4) (done ++ group a b c d)
  else done.toList ++ noTwo (queue.toList.drop start)
termination_by queue.size - start
decreasing_by grind

theorem isModel_atMostOne {queue : Array Variable} {start : Nat}
    {done : Array (List (Literal Variable))} (exclusive : Exclusive t (queue.toList.drop start))
    (earlier : IsModel (meaning t) done.toList) :
    IsModel (meaning t) (atMostOne queue start done) := by
  fun_induction atMostOne queue start done with
  | case1 queue start done long a b c d first ih =>
    have four : queue.toList.drop start = a :: b :: c :: d :: queue.toList.drop (start + 4) := by
      cases first
      simp only [← Array.getElem_toList, List.getElem_cons_drop]
    rw [four] at exclusive
    apply ih
    · rw [Array.toList_push, List.drop_append_of_le_length (by grind)]
      exact exclusive.merge
    · simpa using ⟨earlier, isModel_group exclusive⟩
  | case2 => exact isModel_append.2 ⟨earlier, isModel_noTwo exclusive⟩

/-- Exactly one of the variables `arcOf v` is true, where `v` is among `ends`. -/
def exactlyOne (arcOf : Nat → Variable) (ends : List Nat) : Formula :=
  let variables := ends.map arcOf
  variables.map .yes :: atMostOne variables.toArray 0 #[]

theorem isModel_exactlyOne {arcOf : Nat → Variable} {ends : List Nat} {chosen : Nat}
    (nodup : ends.Nodup) (mem : chosen ∈ ends) (only : ∀ v, meaning t (arcOf v) ↔ v = chosen) :
    IsModel (meaning t) (exactlyOne arcOf ends) := by
  refine List.forall_mem_cons.2 ⟨⟨.yes (arcOf chosen), ?_, (only chosen).2 rfl⟩, ?_⟩
  · exact List.mem_map_of_mem (List.mem_map_of_mem mem)
  · exact isModel_atMostOne (nodup.map arcOf (by grind only)) (by simp [IsModel])

/-! ## The clauses that do not depend on the cuts -/

/-- Exactly one arc leaves each vertex, and exactly one enters. -/
def degreeClauses (g : Graph) : Formula :=
  let (successors, predecessors) := (g.successors, g.predecessors)
  (List.range g.order).flatMap fun v =>
    exactlyOne (.arc v ·) successors[v]! ++ exactlyOne (.arc · v) predecessors[v]!

theorem isModel_degreeClauses (canonical : g.Canonical) :
    IsModel (meaning t) (degreeClauses g) := by
  simp only [degreeClauses, isModel_flatMap, isModel_append, List.mem_range]
  intro v inRange
  constructor
  · exact isModel_exactlyOne (Graph.nodup_successors canonical inRange)
      (Graph.mem_successors.2 ⟨inRange, t.arc inRange⟩) (by grind [meaning])
  · exact isModel_exactlyOne (Graph.nodup_predecessors canonical inRange)
      (Graph.mem_predecessors.2 ⟨inRange, t.arc_prev inRange⟩)
      (by grind [meaning, t.prev_next, t.next_prev inRange, t.prev_lt inRange])

/-- A cycle through three or more vertices does not turn straight back. -/
def turnClauses (g : Graph) : Formula :=
  let arcs := HashSet.ofList g.arcs
  (g.arcs.filter fun (u, v) => 2 < g.order ∧ u < v ∧ (v, u) ∈ arcs).map fun (u, v) =>
    [.no (.arc u v), .no (.arc v u)]

theorem isModel_turnClauses : IsModel (meaning t) (turnClauses g) := by
  refine List.forall_mem_map.2 fun (u, v) mem => ?_
  have three : 3 ≤ g.order := by grind
  simp
  grind [t.next_ne_prev three (v := u), t.prev_next (v := v)]

/-- A cycle of even length can be coloured alternately, with vertex 0 coloured true. -/
def parityClauses (g : Graph) : Formula :=
  (g.arcs.flatMap fun (u, v) =>
    [[.no (.arc u v), .yes (.colour u), .yes (.colour v)],
      [.no (.arc u v), .no (.colour u), .no (.colour v)]]) ++
  if g.order = 0 then [] else [[.yes (.colour 0)]]

/-- The colours alternate all the way round, and so also from the last vertex to the first. -/
theorem colour_after (even : g.order % 2 = 0) {steps : Nat} (within : steps ≤ g.order) :
    meaning t (.colour (t.after 0 steps)) ↔ steps % 2 = 0 := by
  have zero : 0 < g.order := by grind [t.two_le]
  by_cases last : steps = g.order
  · rw [last, t.after_order zero]
    exact iff_of_true ⟨0, zero, rfl, rfl⟩ even
  · refine ⟨fun ⟨_, inRange, same, isEven⟩ => ?_, fun isEven => ⟨steps, by omega, rfl, isEven⟩⟩
    exact t.after_inj zero inRange (by omega) same ▸ isEven

theorem colour_next (even : g.order % 2 = 0) {v : Nat} (inRange : v < g.order) :
    meaning t (.colour (t.next v)) ↔ ¬meaning t (.colour v) := by
  obtain ⟨steps, within, rfl⟩ := t.after_onto (v := 0) (by omega) inRange
  rw [← t.after_succ, colour_after even within, colour_after even (by omega)]
  omega

theorem isModel_parityClauses (even : g.order % 2 = 0) : IsModel (meaning t) (parityClauses g) := by
  refine isModel_append.2 ⟨isModel_flatMap.2 fun (u, v) _ => ?_, ?_⟩
  · have alternate : meaning t (.arc u v) → (meaning t (.colour v) ↔ ¬meaning t (.colour u)) :=
      fun ⟨inRange, step⟩ => step ▸ colour_next even inRange
    simp [IsModel, -meaning]
    grind only
  · have first : meaning t (.colour 0) := (colour_after even (Nat.zero_le _)).2 rfl
    split <;> simp [IsModel, -meaning, first]

/-! ## Cuts -/

/-- The set has some vertices of the graph, but not all. -/
def isCut (g : Graph) (inside : HashSet Nat) : Bool :=
  0 < inside.size && inside.size < g.order && inside.toList.all (· < g.order)

/-- One of the variables `arcOf u v` is true, where `u` is inside and its neighbour `v` is not. -/
def crossing (arcOf : Nat → Nat → Variable) (neighbours : Array (List Nat)) (inside : HashSet Nat) :
    List (Literal Variable) :=
  inside.toList.flatMap fun u => (neighbours[u]!.filter (· ∉ inside)).map fun v => .yes (arcOf u v)

theorem mem_crossing {arcOf : Nat → Nat → Variable} {neighbours : Array (List Nat)}
    {inside : HashSet Nat} {u v : Nat} (mem : u ∈ inside) (outside : v ∉ inside)
    (neighbour : v ∈ neighbours[u]!) : .yes (arcOf u v) ∈ crossing arcOf neighbours inside :=
  List.mem_flatMap_of_mem (HashSet.mem_toList.2 mem) (List.mem_map_of_mem (by simp [*]))

/-- A cycle leaves and enters each cut. -/
def cutClauses (g : Graph) (cuts : List (HashSet Nat)) : Formula :=
  let (successors, predecessors) := (g.successors, g.predecessors)
  cuts.flatMap fun inside =>
    [crossing .arc successors inside, crossing (fun u v => .arc v u) predecessors inside]

theorem isModel_cutClauses {cuts : List (HashSet Nat)} (valid : cuts.all (isCut g)) :
    IsModel (meaning t) (cutClauses g cuts) := by
  refine isModel_flatMap.2 fun inside mem => ?_
  have cut := List.all_eq_true.1 valid inside mem
  simp only [isCut, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true,
    HashSet.mem_toList] at cut
  obtain ⟨⟨nonempty, proper⟩, inRange⟩ := cut
  obtain ⟨u, insideU, leaves⟩ := t.leaves_set inRange nonempty proper
  have rangeU := inRange u insideU
  obtain ⟨v, rangeV, outsideV, enters⟩ :=
    t.leaves (· ∉ inside) (t.next_lt rangeU) rangeU leaves (not_not_intro insideU)
  have successor := Graph.mem_successors.2 ⟨rangeU, t.arc rangeU⟩
  have predecessor := Graph.mem_predecessors.2 ⟨t.next_lt rangeV, t.arc rangeV⟩
  exact List.forall_mem_cons.2 ⟨⟨_, mem_crossing insideU leaves successor, rangeU, rfl⟩,
    List.forall_mem_singleton.2
      ⟨_, mem_crossing (Decidable.not_not.1 enters) outsideV predecessor, rangeV, rfl⟩⟩

/-! ## The whole formula -/

/-- The clauses of a certificate with this `parity` and these `cuts`. -/
def formula (g : Graph) (parity : Bool) (cuts : List (HashSet Nat)) : Formula :=
  (if g.tooSmall then [[]] else []) ++ degreeClauses g ++ turnClauses g ++
    (if parity then parityClauses g else []) ++ cutClauses g cuts

/-- Every tour gives a model of the formula. -/
theorem isModel_formula (t : Tour g) (canonical : g.Canonical) {parity : Bool}
    {cuts : List (HashSet Nat)} (even : parity → g.order % 2 = 0) (valid : cuts.all (isCut g)) :
    IsModel (meaning t) (formula g parity cuts) := by
  have empty : IsModel (meaning t) [] := by simp [IsModel]
  cases parity <;> simp [formula, t.not_tooSmall, isModel_degreeClauses canonical,
    isModel_turnClauses, isModel_parityClauses, isModel_cutClauses valid, even]

end Hamilton.Lrat

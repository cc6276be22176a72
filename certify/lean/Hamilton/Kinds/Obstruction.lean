import Std.Data.HashSet
import Hamilton.Kind
import Hamilton.Neighbours

/-!
# The kind `obstruction`: a set of vertices rules out a cycle by counting

There are four arguments about the set.

* `order`: it is empty, and the graph has too few vertices for a cycle.
* `components`: without it there are at least two components, and more than it has vertices. But a
  cycle leaves each component, and each time for a different vertex of the set.
* `successors`: its arcs reach fewer vertices than it has. But on a cycle, different vertices have
  different successors.
* `closed`: it has some vertices but not all, and no arc leaves it. But a cycle leaves every such
  set.
-/

namespace Hamilton.Obstruction

open Std (HashSet)

variable {g : Graph} {inside : HashSet Nat}

/-! ## Components -/

/-- Label each vertex outside the set with the first vertex of its component, with directions
ignored. This search needs no proof, since `manyComponents` tests its result. -/
def findLeaders (g : Graph) (inside : HashSet Nat) : Array Nat := Id.run do
  let neighbours := g.neighbours
  -- A leader waits once, and then each edge makes each of its ends wait at most once.
  let mostTurns := 1 + 2 * g.edges.length
  let unseen := g.order
  let mut leaders := Array.replicate g.order unseen
  for leader in [0:g.order] do
    let mut waiting := [leader]
    for _ in [0:mostTurns] do
      let v :: others := waiting | break
      waiting := others
      if leaders[v]! = unseen ∧ v ∉ inside then
        leaders := leaders.set! v leader
        waiting := neighbours[v]! ++ waiting
  return leaders

/-- Test that no edge outside the set joins vertices with different leaders, and that enough
vertices outside it are their own leaders. -/
def manyComponents (g : Graph) (inside : HashSet Nat) (leaderOf : Nat → Nat) : Bool :=
  (g.edges.all fun (u, v) => u ∈ inside ∨ v ∈ inside ∨ leaderOf u = leaderOf v) &&
    max 1 inside.size < ((List.range g.order).filter fun v => v ∉ inside ∧ leaderOf v = v).length

/-- A tour leaves the component of `u`, if there is another, and it does so into the set. -/
theorem leaves_component (t : Tour g) {leaderOf : Nat → Nat} {u v : Nat}
    (separate : ∀ a b, g.Arc a b → a ∉ inside → b ∉ inside → leaderOf a = leaderOf b)
    (rangeU : u < g.order) (rangeV : v < g.order) (outside : u ∉ inside)
    (different : leaderOf v ≠ leaderOf u) :
    ∃ exit ∈ inside, leaderOf (t.prev exit) = leaderOf u := by
  obtain ⟨last, inRange, ⟨lastOutside, same⟩, leaves⟩ :=
    t.leaves (fun w => w ∉ inside ∧ leaderOf w = leaderOf u) rangeU rangeV ⟨outside, rfl⟩
      (different ·.2)
  have := separate _ _ (t.arc inRange) lastOutside
  exact ⟨t.next last, by grind only, by rw [t.prev_next inRange, same]⟩

theorem exists_ne {items : List Nat} (nodup : items.Nodup) (two : 1 < items.length) (item : Nat) :
    ∃ other ∈ items, other ≠ item :=
  Classical.byContradiction fun alone =>
    Nat.not_le_of_lt two (nodup.length_le_of_subset (l₂ := [item]) fun _ _ => by grind)

/-- A graph with a tour has too few components, whatever the leaders are. -/
theorem manyComponents_sound {leaderOf : Nat → Nat} (accepted : manyComponents g inside leaderOf)
    (t : Tour g) : False := by
  simp only [manyComponents, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at accepted
  obtain ⟨edges, many⟩ := accepted
  have separate : ∀ a b, g.Arc a b → a ∉ inside → b ∉ inside → leaderOf a = leaderOf b := by
    grind only [Graph.Arc, Graph.Among]
  let leaders := (List.range g.order).filter fun v => v ∉ inside ∧ leaderOf v = v
  have ⟨two, more⟩ : 1 < leaders.length ∧ inside.size < leaders.length := Nat.max_lt.1 many
  have nodup : leaders.Nodup := List.nodup_range.filter _
  have mem : ∀ {v}, v ∈ leaders → v < g.order ∧ v ∉ inside ∧ leaderOf v = v := by simp [leaders]
  -- Each leader is that of a vertex from which the tour enters the set.
  have few : leaders ⊆ inside.toList.map (leaderOf <| t.prev ·) := fun u leadsU => by
    obtain ⟨v, leadsV, different⟩ := exists_ne nodup two u
    obtain ⟨rangeU, outside, ownU⟩ := mem leadsU
    obtain ⟨rangeV, -, ownV⟩ := mem leadsV
    simpa [ownU] using leaves_component t separate rangeU rangeV outside (by rwa [ownU, ownV])
  exact Nat.not_le_of_lt more (by simpa using nodup.length_le_of_subset few)

/-! ## Successors -/

/-- The vertices that the arcs from the set reach. -/
def successorsOf (g : Graph) (inside : HashSet Nat) : HashSet Nat :=
  .ofList ((g.arcs.filter (·.1 ∈ inside)).map (·.2))

theorem next_mem_successorsOf (t : Tour g) {v : Nat} (inRange : v < g.order) (mem : v ∈ inside) :
    t.next v ∈ successorsOf g inside := by
  simpa [successorsOf] using ⟨v, t.arc inRange, mem⟩

/-- A set has at least as many successors as vertices. -/
theorem size_le_successorsOf (t : Tour g) (inRange : ∀ v ∈ inside, v < g.order) :
    inside.size ≤ (successorsOf g inside).size := by
  have nodup : inside.toList.Nodup := HashSet.distinct_toList.imp (by simp)
  have covered : inside.toList ⊆ (successorsOf g inside).toList.map t.prev := fun v mem => by
    rw [HashSet.mem_toList] at mem
    simpa using ⟨_, next_mem_successorsOf t (inRange v mem) mem, t.prev_next (inRange v mem)⟩
  simpa using nodup.length_le_of_subset covered

/-! ## The kind -/

/-- What to count. -/
inductive Argument where
  | order
  | components
  | successors
  | closed

/-- Whether the argument holds of the set. -/
def Argument.holds (g : Graph) (inside : HashSet Nat) : Argument → Bool
  | order => inside.isEmpty && g.tooSmall
  | components =>
    let leaders := findLeaders g inside
    manyComponents g inside (leaders[·]!)
  | successors => (successorsOf g inside).size < inside.size
  | closed =>
    0 < inside.size && inside.size < g.order && (successorsOf g inside).toList.all (· ∈ inside)

theorem Argument.holds_sound {argument : Argument} (inRange : ∀ v ∈ inside, v < g.order)
    (accepted : argument.holds g inside) (t : Tour g) : False := by
  cases argument with
  | order => simp [holds, t.not_tooSmall] at accepted
  | components => exact manyComponents_sound accepted t
  | successors =>
    exact Nat.not_le_of_lt (of_decide_eq_true accepted) (size_le_successorsOf t inRange)
  | closed =>
    obtain ⟨⟨nonempty, proper⟩, closed⟩ := by simpa [holds, -HashSet.all_toList] using accepted
    obtain ⟨u, mem, leaves⟩ := t.leaves_set inRange nonempty proper
    exact leaves (closed _ (next_mem_successorsOf t (inRange u mem) mem))

/-- An argument, and the set that it is about. -/
structure Proof where
  argument : Argument
  vertices : List Nat

/-- The vertices must be those of the graph, each named once, and the argument must hold. -/
def check (g : Graph) (proof : Proof) : Bool :=
  let inside := HashSet.ofList proof.vertices
  inside.size == proof.vertices.length && proof.vertices.all (· < g.order) &&
    proof.argument.holds g inside

/-- No obstruction is accepted for a graph that has a tour. -/
theorem check_sound {proof : Proof} (accepted : check g proof) (t : Tour g) : False := by
  simp only [check, Bool.and_eq_true] at accepted
  obtain ⟨⟨-, inRange⟩, holds⟩ := accepted
  exact Argument.holds_sound (by simpa using inRange) holds t

/-- The argument that has this name in a header. -/
def Argument.read : String → Option Argument
  | "order" => order
  | "components" => components
  | "successors" => successors
  | "closed" => closed
  | _ => none

/-- The header holds the whole proof, so all the lines are left. -/
def read (header : Json) (lines : List String) : Option (Proof × List String) := do
  let argument ← Argument.read (← (← header.get? "argument").string?)
  let vertices ← (← header.get? "vertices").naturals?
  return ({ argument, vertices }, lines)

/-- The checker of `obstruction` certificates, with the proof that it is sound. -/
def kind : Kind := .ofReader "obstruction" read check fun _ => check_sound

end Hamilton.Obstruction

import Hamilton.Derived.CycleOn
import Hamilton.Question

/-!
# The derived graph of a question

A "no" to a question is a refutation of its *derived graph*, which is built in three steps:

1. Drop the deleted vertices and the forbidden edges, and add the edges to add.
2. Replace each required edge by two, through a new vertex, its *middle*.
3. For a path, add a *detour* of new vertices, from each vertex that may be last to each that may
   be first.

An answer becomes a Hamilton cycle of that graph: close it through the detour if it is a path, and
pass through the new vertex of each required edge. The converse holds too, but is not needed.
-/

namespace Hamilton.Graph

open Std (HashSet)

variable {g : Graph} {q : Question} {walk : List Nat} {u v : Nat}

/-! ## Building it -/

/-- The edges that an answer must use, in the order of the edge list. -/
def requiredEdges (g : Graph) (q : Question) : List (Nat × Nat) :=
  let required := HashSet.ofList q.require
  g.edges.filter required.contains

theorem mem_requiredEdges {edge : Nat × Nat} :
    edge ∈ g.requiredEdges q ↔ edge ∈ g.edges ∧ edge ∈ q.require := by
  simp [requiredEdges]

/-- The edges that an answer may use, and need not. -/
def freeEdges (g : Graph) (q : Question) : List (Nat × Nat) :=
  let named := HashSet.ofList (q.require ++ q.forbid)
  let deleted := HashSet.ofList q.without
  let kept := g.edges.filter fun (u, v) =>
    !named.contains (u, v) && !deleted.contains u && !deleted.contains v
  kept ++ q.add

/-- How many vertices the detour has. One is enough if the path may have any two ends. Otherwise
it has three, so that a cycle must enter it at one end and leave it at the other. -/
def detourLength (g : Graph) (q : Question) : Nat :=
  let count := (g.remaining q).length
  if !q.path || count = 0 then 0 else if q.first = none ∧ q.last = none ∧ 1 < count then 1 else 3

/-- The vertices at which a path may end: the one that is asked for, or else all. -/
def possibleEnds (g : Graph) (q : Question) : Option Nat → List Nat
  | some v => [v]
  | none => g.remaining q

/-- The edges along the detour, into it and out of it. -/
def detourEdges (g : Graph) (q : Question) (detour : List Nat) : List (Nat × Nat) :=
  match detour.head?, detour.getLast? with
  | some entrance, some exit =>
    pathSteps detour ++ (g.possibleEnds q q.last).map (·, entrance) ++
      (g.possibleEnds q q.first).map (exit, ·)
  | _, _ => []

/-- The graph whose Hamilton cycles stand for the answers. Its new vertices come last. -/
def derive (g : Graph) (q : Question) : Graph :=
  if q = {} then g else
    let required := g.requiredEdges q
    let middles := List.range' g.order required.length
    let detour := List.range' (g.order + required.length) (g.detourLength q)
    renumbered g.directed (g.remaining q ++ middles ++ detour)
      (g.freeEdges q ++ g.detourEdges q detour ++ subdivided g.order required)

/-! ## From an answer to a cycle -/

/-- Each step of an answer is along an edge that the derived graph keeps or splits. -/
theorem IsAnswer.free_or_required (answer : g.IsAnswer q walk) (step : (u, v) ∈ q.steps walk) :
    g.Among (g.freeEdges q) u v ∨ g.Among (g.requiredEdges q) u v := by
  have visited : u ∈ walk ∧ v ∈ walk := by
    unfold Question.steps at step
    split at step
    · exact mem_of_mem_pathSteps step
    · exact mem_of_mem_cycleSteps step
  have along := answer.along _ step
  have avoids := answer.avoids _ step
  simp only [answer.visits.mem_iff, List.mem_filter] at visited
  simp only [Arc, Among, freeEdges, mem_requiredEdges, List.mem_append, List.mem_filter,
    HashSet.contains_ofList] at along avoids ⊢
  grind

theorem IsAnswer.mem_possibleEnds (answer : g.IsAnswer q walk) {asked : Option Nat}
    (visited : v ∈ walk) (obeys : ∀ w, asked = some w → some v = some w) :
    v ∈ g.possibleEnds q asked := by
  cases asked with
  | none => exact answer.perm.mem_iff.1 visited
  | some w => simpa [possibleEnds] using obeys w rfl

/-- A path is closed through the detour. -/
theorem IsAnswer.close (answer : g.IsAnswer q walk) (path : q.path = true) {detour : List Nat}
    (nonempty : 1 ≤ detour.length) (long : 3 ≤ walk.length + detour.length) :
    g.IsCycleOn (g.remaining q ++ detour) (g.freeEdges q ++ g.detourEdges q detour)
      (g.requiredEdges q) (walk ++ detour) := by
  obtain ⟨first, last, starts, ends⟩ :=
    exists_ends (path := walk) (by simpa [path] using answer.long)
  obtain ⟨entrance, exit, enters, leaves⟩ := exists_ends nonempty
  have mayStart := answer.mem_possibleEnds (List.mem_of_mem_head? starts) (starts ▸ answer.starts)
  have mayEnd := answer.mem_possibleEnds (List.mem_of_getLast? ends) (ends ▸ answer.ends)
  have steps : ∀ step, step ∈ cycleSteps (walk ++ detour) ↔ step ∈ q.steps walk ∨
      step = (last, entrance) ∨ step ∈ pathSteps detour ∨ step = (exit, first) := by
    simp [cycleSteps_append starts ends enters leaves, Question.steps, path]
  refine ⟨answer.perm.append_right _, ?_, fun u v step => ?_, fun u v edge => ?_⟩
  · grind only [shortestCycle, List.length_append]
  · rcases (steps _).1 step with own | closing
    · have := answer.free_or_required own
      grind only [Among, List.mem_append]
    · refine .inl (.inl (List.mem_append_right _ ?_))
      simp only [detourEdges, enters, leaves]
      rcases closing with ⟨⟨⟩⟩ | inside | ⟨⟨⟩⟩ <;> simp [*]
  · exact (answer.uses _ (mem_requiredEdges.1 edge).2).imp (by simp +contextual [steps])
      (by simp +contextual [steps])

/-- Any answer makes a cycle through the remaining vertices and the detour. -/
theorem IsAnswer.isCycle (answer : g.IsAnswer q walk) {detour : List Nat}
    (length : detour.length = g.detourLength q) :
    g.IsCycleOn (g.remaining q ++ detour) (g.freeEdges q ++ g.detourEdges q detour)
      (g.requiredEdges q) (walk ++ detour) := by
  have long := answer.long
  rw [detourLength, ← answer.perm.length_eq] at length
  cases path : q.path with
  | true => exact answer.close path (by grind only) (by grind only)
  | false =>
    obtain rfl : detour = [] := by simpa [path] using length
    have steps : cycleSteps walk = q.steps walk := by simp [Question.steps, path]
    simp only [detourEdges, List.head?_nil, List.append_nil]
    exact ⟨answer.perm, by simpa [path] using long,
      fun _ _ step => answer.free_or_required (steps ▸ step),
      fun _ _ edge => steps ▸ answer.uses _ (mem_requiredEdges.1 edge).2⟩

/-! ## From that cycle to a Hamilton cycle -/

theorem Canonical.distinct (canonical : g.Canonical) : g.Distinct (g.requiredEdges q) := by
  refine (canonical.nodup.imp_of_mem fun {e f} memE memF different => ?_).filter _
  have upwardE := (canonical.upward · e memE)
  have upwardF := (canonical.upward · f memF)
  grind [Among]

/-- The new vertices differ from each other, and from those that remain. -/
theorem nodup_derived (required detour : Nat) :
    (g.remaining q ++ List.range' g.order required ++
      List.range' (g.order + required) detour).Nodup := by
  rw [List.append_assoc, List.range'_append_1]
  refine (List.filter_sublist.append_right _).nodup ?_
  simpa only [List.range_eq_range', ← List.range'_append_1, Nat.zero_add] using
    List.nodup_range (n := g.order + (required + detour))

/-- If the answer is yes, the derived graph has a Hamilton cycle. -/
theorem derive_sound (canonical : g.Canonical) : g.Has q → (g.derive q).Hamiltonian := by
  intro ⟨walk, answer⟩
  unfold derive
  split
  next plain => exact has_cycle.1 ⟨walk, plain ▸ answer⟩
  extract_lets required middles detour
  have nodup : (g.remaining q ++ middles ++ detour).Nodup := nodup_derived ..
  have reorder :
      (g.remaining q ++ detour ++ middles).Perm (g.remaining q ++ middles ++ detour) := by
    simpa only [List.append_assoc] using List.perm_append_comm.append_left _
  obtain ⟨cycle, isCycle⟩ := (answer.isCycle (detour := detour) List.length_range').split
    (reorder.nodup_iff.2 nodup) canonical.distinct
  exact IsCycleOn.hamiltonian { isCycle with visits := isCycle.visits.trans reorder } nodup

end Hamilton.Graph

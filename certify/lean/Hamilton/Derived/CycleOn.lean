import Hamilton.Paths
import Hamilton.Renumbering

/-!
# Cycles through given vertices and edges

`IsCycleOn` says that a cycle goes through a list of vertices, along some edges that it may use and
some that it must. Such a cycle stands between the answer to a question and a Hamilton cycle: a new
vertex takes the place of each edge that it must use, and then the vertices are numbered from 0.
-/

namespace Hamilton.Graph

/-- The cycle visits each of `vertices` once. It uses all the `required` edges, and otherwise only
`free` ones. The graph `g` only says whether edges are directed. -/
structure IsCycleOn (g : Graph) (vertices : List Nat) (free required : List (Nat × Nat))
    (cycle : List Nat) : Prop where
  visits : cycle.Perm vertices
  long : g.shortestCycle ≤ cycle.length
  along : ∀ u v, (u, v) ∈ cycleSteps cycle → g.Among free u v ∨ g.Among required u v
  uses : ∀ u v, (u, v) ∈ required → g.Among (cycleSteps cycle) u v

variable {g : Graph} {vertices cycle : List Nat} {free required : List (Nat × Nat)} {u v : Nat}

/-! ## A new vertex in each required edge -/

/-- A cycle that uses an edge can pass through a new vertex instead, and keep its other steps. -/
theorem exists_through (middle : Nat) (nodup : cycle.Nodup) (long : g.shortestCycle ≤ cycle.length)
    (used : g.Among (cycleSteps cycle) u v) :
    ∃ longer : List Nat, longer.Perm (cycle ++ [middle]) ∧
      (∀ a b, (a, b) ∈ cycleSteps longer → g.Among [(u, middle), (middle, v)] a b ∨
        ((a, b) ∈ cycleSteps cycle ∧ ¬g.Among [(u, v)] a b)) ∧
      ∀ a b, (a, b) ∈ cycleSteps cycle → ¬g.Among [(u, v)] a b → (a, b) ∈ cycleSteps longer := by
  obtain ⟨last, first, step, same⟩ : ∃ last first, (last, first) ∈ cycleSteps cycle ∧
      g.Among [(u, v)] last first := by
    rcases used with forward | ⟨undirected, backward⟩
    · exact ⟨u, v, forward, by simp [Among]⟩
    · exact ⟨v, u, backward, by simp [Among, undirected]⟩
  obtain ⟨path, perm, starts, ends, steps⟩ := exists_opened step
  have once := not_among_ends (perm.nodup_iff.2 nodup) (perm.length_eq ▸ long) starts ends
  refine ⟨path ++ [middle], perm.append_right _, ?_⟩
  rw [cycleSteps_append (v := middle) (last := middle) starts ends rfl rfl]
  clear nodup perm starts ends used long step
  simp only [Among, steps, pathSteps_singleton, List.mem_append, List.mem_cons, List.not_mem_nil,
    or_false, Prod.mk.injEq] at same once ⊢
  constructor <;> grind

/-- Two edges in place of each, through new vertices that are numbered from `fresh`. -/
def subdivided (fresh : Nat) (edges : List (Nat × Nat)) : List (Nat × Nat) :=
  (edges.zipIdx fresh).flatMap fun ((u, v), middle) => [(u, middle), (middle, v)]

/-- No edge is listed twice, not even the other way round. -/
def Distinct (g : Graph) (edges : List (Nat × Nat)) : Prop :=
  edges.Pairwise fun e f => ¬g.Among [e] f.1 f.2

/-- A new vertex takes the place of the first required edge. -/
theorem IsCycleOn.split_first (isCycle : g.IsCycleOn vertices free ((u, v) :: required) cycle)
    (nodup : vertices.Nodup) (distinct : g.Distinct ((u, v) :: required)) (middle : Nat) :
    ∃ longer,
      g.IsCycleOn (vertices ++ [middle]) (free ++ [(u, middle), (middle, v)]) required longer := by
  obtain ⟨longer, perm, onlyThese, keeps⟩ := exists_through middle
    (isCycle.visits.nodup_iff.2 nodup) isCycle.long (isCycle.uses u v List.mem_cons_self)
  refine ⟨longer, perm.trans (isCycle.visits.append_right _), ?_, fun a b step => ?_,
    fun a b edge => ?_⟩
  · exact Nat.le_trans isCycle.long (by simp [perm.length_eq])
  · rcases onlyThese a b step with half | ⟨old, other⟩
    · exact .inl (by grind only [Among, List.mem_append])
    · have := isCycle.along a b old
      grind only [Among, List.mem_append, List.mem_cons]
  · have other := List.rel_of_pairwise_cons distinct edge
    rcases isCycle.uses a b (List.mem_cons_of_mem _ edge) with forward | ⟨undirected, backward⟩
    · exact .inl (keeps a b forward other)
    · exact .inr ⟨undirected, keeps b a backward (by grind only [Among])⟩

/-- New vertices take the places of all the required edges. -/
theorem IsCycleOn.split {fresh : Nat} (isCycle : g.IsCycleOn vertices free required cycle)
    (nodup : (vertices ++ List.range' fresh required.length).Nodup)
    (distinct : g.Distinct required) :
    ∃ longer, g.IsCycleOn (vertices ++ List.range' fresh required.length)
      (free ++ subdivided fresh required) [] longer := by
  induction required generalizing vertices free cycle fresh with
  | nil => exact ⟨cycle, by simpa [subdivided] using isCycle⟩
  | cons edge rest ih =>
    obtain ⟨longer, isCycle⟩ := isCycle.split_first (List.nodup_append.1 nodup).1 distinct fresh
    simpa [subdivided, List.range'_succ] using
      ih (fresh := fresh + 1) isCycle (by simpa [List.range'_succ] using nodup) distinct.of_cons

/-! ## Numbering the vertices from 0 -/

/-- A cycle with no required edge becomes a Hamilton cycle. -/
theorem IsCycleOn.hamiltonian (isCycle : g.IsCycleOn vertices free [] cycle)
    (nodup : vertices.Nodup) : (renumbered g.directed vertices free).Hamiltonian := by
  let number := ((places vertices).getD · 0)
  have visits : (cycle.map number).Perm (List.range vertices.length) :=
    map_places nodup ▸ isCycle.visits.map number
  have long : g.shortestCycle ≤ (cycle.map number).length := by simpa using isCycle.long
  refine ⟨cycle.map number, visits, long, fun (a, b) step => arc_ofPairs.2 ⟨?_, ?_⟩⟩
  · exact ne_of_mem_cycleSteps (visits.nodup_iff.2 List.nodup_range)
      (Nat.le_trans g.two_le_shortestCycle long) step
  · obtain ⟨⟨u, v⟩, old, ⟨⟩⟩ := List.mem_map.1 (cycleSteps_map number ▸ step)
    rcases (isCycle.along u v old).resolve_right (by simp [Among]) with
      forward | ⟨undirected, backward⟩
    · exact .inl (List.mem_map_of_mem forward)
    · exact .inr ⟨undirected, List.mem_map_of_mem backward⟩

end Hamilton.Graph

import Hamilton.Kind
import Hamilton.Kinds.Contraction.Crossing
import Hamilton.Kinds.Contraction.Force

/-!
# The kind `contraction`

The certificate has steps that shrink the graph, and then a refutation of what is left. If the graph
has a Hamilton cycle before a step, it has one after it. So the first graph has none either.

* A step that names one vertex drops edges that no Hamilton cycle can take (`Force.lean`).
* A step that names a set makes one vertex of it. One of four rules must show that every Hamilton
  cycle crosses the set's boundary exactly twice (`Crossing.lean`). The cycle then passes through
  the set in one piece, and with that piece as one vertex it is a Hamilton cycle of the smaller
  graph (`CyclicOrder.lean`).

The vertices keep their numbers until the last step is done (`Shrinking.lean`), so a step costs only
as much as the edges that it touches.
-/

namespace Hamilton.Contraction

variable {g : Graph}

/-- The arcs once `set` has become its member `first`. Parallel arcs merge, and loops go. -/
def Arcs.contract (arcs : Arcs g) (set : List Nat) (first : Nat) : Arcs g :=
  let boundary := arcs.boundary set
  (arcs.drop (arcs.outOf set ++ arcs.into set)).add <|
    boundary.leaving.map (first, ·.2) ++ boundary.entering.map (·.2, first)

/-- An arc that is not within the set outlives the contraction. -/
theorem Arcs.mem_contract {arcs : Arcs g} {set : List Nat} {first u v : Nat}
    (arc : v ∈ arcs.headsOf u) (crosses : ¬(u ∈ set ∧ v ∈ set)) :
    merged set first v ∈ (arcs.contract set first).headsOf (merged set first u) := by
  rw [contract, mem_add, mem_drop, merged, merged]
  by_cases uInside : u ∈ set <;> by_cases vInside : v ∈ set
  · exact absurd ⟨uInside, vInside⟩ crosses
  · rw [if_pos uInside, if_neg vInside]
    exact .inl <| .inl <| List.mem_append_left _ <|
      List.mem_map.2 ⟨(u, v), mem_leaving.2 ⟨⟨uInside, arc⟩, vInside⟩, rfl⟩
  · rw [if_neg uInside, if_pos vInside]
    exact .inl <| .inl <| List.mem_append_right _ <|
      List.mem_map.2 ⟨(v, u), mem_entering.2 ⟨⟨vInside, arc⟩, uInside⟩, rfl⟩
  · rw [if_neg uInside, if_neg vInside]
    exact .inr ⟨by simp [Graph.Among, uInside, vInside], arc⟩

namespace Shrinking

variable {s smaller : Shrinking g}

/-- Contract the set of `first` and the `others`, if a rule shows that it is crossed twice. -/
def contract (s : Shrinking g) (first : Nat) (others : List Nat) : Option (Shrinking g) :=
  if s.isCrossedTwice (first :: others) then
    some ⟨s.left.without others, s.arcs.contract (first :: others) first⟩
  else none

/-- Contracting a set that is crossed twice keeps a Hamilton cycle. -/
theorem Hamiltonian.contract {first : Nat} {others : List Nat} (hamiltonian : s.Hamiltonian)
    (distinct : (first :: others).Nodup) (within : ∀ v ∈ first :: others, v ∈ s.left)
    (three : others.length + 3 ≤ s.left.size) (accepted : s.contract first others = some smaller) :
    smaller.Hamiltonian := by
  obtain ⟨-, c, follows⟩ := hamiltonian
  obtain ⟨rule, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 accepted
  have once := isCrossedTwice_sound follows (by omega) distinct within rule
  have mem_kept : ∀ {v}, v ∈ s.left.without others ↔
      v = first ∨ (v ∈ s.left ∧ v ∉ first :: others) := fun {v} => by
    by_cases same : v = first <;> simp [same, within first, (List.nodup_cons.1 distinct).1]
  obtain ⟨contracted, steps⟩ := c.exists_contracted once distinct within List.mem_cons_self
    (by rw [List.length_cons]; omega) mem_kept
  refine ⟨?_, contracted, fun vKept => ?_⟩
  · have size := s.left.size_without (vertices := others)
    simp only [Graph.shortestCycle]
    split <;> omega
  · obtain ⟨u, uLeft, crosses, rfl, next⟩ := steps _ vKept
    exact next ▸ Arcs.mem_contract (follows uLeft) crosses

/-- Take a step. It must name vertices that are left, each once, and leave at least three. -/
def step (s : Shrinking g) : List Nat → Option (Shrinking g)
  | [] => none
  | first :: others =>
    let vertices := first :: others
    if vertices.length ≤ (VertexSet.of vertices).size ∧ (∀ v ∈ vertices, v ∈ s.left) ∧
        others.length + 3 ≤ s.left.size then
      if others.isEmpty then s.force first else s.contract first others
    else none

/-- A step keeps a Hamilton cycle. -/
theorem Hamiltonian.step {vertices : List Nat} (hamiltonian : s.Hamiltonian)
    (accepted : s.step vertices = some smaller) : smaller.Hamiltonian := by
  obtain _ | ⟨first, others⟩ := vertices
  · contradiction
  obtain ⟨⟨once, within, three⟩, taken⟩ := Option.ite_none_right_eq_some.1 accepted
  split at taken
  · exact hamiltonian.force (by omega) (within first List.mem_cons_self) taken
  · exact hamiltonian.contract (VertexSet.nodup_of_size once) within three taken

/-- So do any number of steps. -/
theorem Hamiltonian.steps {steps : List (List Nat)} (hamiltonian : s.Hamiltonian)
    (accepted : steps.foldlM Shrinking.step s = some smaller) : smaller.Hamiltonian := by
  induction steps generalizing s with
  | nil => exact Option.some.inj accepted ▸ hamiltonian
  | cons vertices rest ih =>
    obtain ⟨_, first, later⟩ := Option.bind_eq_some_iff.1 accepted
    exact ih (hamiltonian.step first) later

end Shrinking

/-- The steps of a certificate, and the header and lines of the refutation that follows them. -/
structure Proof where
  steps : List (List Nat)
  header : Json
  lines : List String

/-- Read as many steps as the header counts, and then the next header. -/
def read (header : Json) (lines : List String) : Option Proof := do
  let count ← (← header.get? "steps").natural?
  let (steps, line :: rest) ← Text.readLines count Text.naturals? lines | none
  return ⟨steps, ← Json.parse line, rest⟩

/-- Whether the format lets a refutation of this kind follow a contraction. -/
def mayFollow (kind : Kind) : Bool := kind.name ∉ ["contraction", "closure", "subsets"]

/-- Take the steps, and refute what is left with one of the `inner` kinds. -/
def check (inner : List Kind) (g : Graph) (proof : Proof) : Option (List String) := do
  let last ← proof.steps.foldlM Shrinking.step (.start g)
  Kind.refute (inner.filter mayFollow) last.remainder proof.header proof.lines

/-- A graph whose contraction is accepted has no tour. -/
theorem check_sound {inner : List Kind} {proof : Proof} {rest : List String}
    (accepted : check inner g proof = some rest) (t : Tour g) : False := by
  obtain ⟨last, taken, refuted⟩ := Option.bind_eq_some_iff.1 accepted
  obtain ⟨large, c, follows⟩ := (Shrinking.start_hamiltonian t).steps taken
  exact Kind.refute_sound refuted (Shrinking.tourOf c follows large)

/-- The kind `contraction`, where one of the `inner` kinds refutes what is left. -/
def kind (inner : List Kind) : Kind where
  name := "contraction"
  check g header lines := (read header lines).bind (check inner g)
  sound _ accepted := by
    obtain ⟨_, -, checked⟩ := Option.bind_eq_some_iff.1 accepted
    exact check_sound checked

end Hamilton.Contraction

import Hamilton.Graph

/-!
# The specification on small graphs

A definition that always holds, or never does, would make the checker's theorems worthless. So here
is a yes and a no for each part of the specification. They use none of the checkers: as a rule,
Lean's kernel tries every order of the vertices.
-/

namespace Hamilton.Examples

/-! ## Trying every order -/

/-- The lists of `count` items that can be drawn from `pool`, one after another. -/
def draws : (count : Nat) → (pool : List Nat) → List (List Nat)
  | 0, _ => [[]]
  | count + 1, pool => pool.flatMap fun v => (draws count (pool.erase v)).map (v :: ·)

theorem mem_draws {walk pool : List Nat} (perm : walk.Perm pool) :
    walk ∈ draws walk.length pool := by
  induction walk generalizing pool with
  | nil => simp [draws]
  | cons v rest ih =>
    obtain ⟨drawn, perm⟩ := List.cons_perm_iff_perm_erase.1 perm
    exact List.mem_flatMap.2 ⟨v, drawn, List.mem_map_of_mem (ih perm)⟩

/-- Decide whether some list has a property that only the orders of `pool` can have. -/
@[instance_reducible] def tryEveryOrder {P : List Nat → Prop} [DecidablePred P] (pool : List Nat)
    (perm : ∀ walk, P walk → walk.Perm pool) : Decidable (∃ walk, P walk) :=
  decidable_of_iff (∃ walk ∈ draws pool.length pool, P walk) <| exists_congr fun walk =>
    and_iff_right_of_imp fun holds => (perm walk holds).length_eq ▸ mem_draws (perm walk holds)

section
variable {g : Graph} {q : Question} {walk : List Nat}

local instance : Decidable (g.IsHamiltonCycle walk) := inferInstanceAs (Decidable (_ ∧ _))

local instance : Decidable (g.IsHamiltonPath walk) := inferInstanceAs (Decidable (_ ∧ _))

local instance : Decidable (g.IsAnswer q walk) :=
  decidable_of_iff (_ ∧ _ ∧ _ ∧ _ ∧ _ ∧ (∀ v ∈ q.first, _) ∧ (∀ v ∈ q.last, _))
    ⟨fun ⟨visits, long, along, avoids, uses, starts, ends⟩ =>
      ⟨visits, long, along, avoids, uses, starts, ends⟩,
    fun ⟨visits, long, along, avoids, uses, starts, ends⟩ =>
      ⟨visits, long, along, avoids, uses, starts, ends⟩⟩

scoped instance : Decidable g.Hamiltonian := tryEveryOrder _ fun _ cycle => cycle.1

scoped instance : Decidable g.Traceable := tryEveryOrder _ fun _ path => path.1

scoped instance : Decidable (g.Has q) := tryEveryOrder _ fun _ answer => answer.visits

end

/-! ## Cycles and paths -/

def noVertex : Graph := ⟨false, 0, []⟩
def oneVertex : Graph := ⟨false, 1, []⟩
def oneEdge : Graph := ⟨false, 2, [(0, 1)]⟩
def threeInLine : Graph := ⟨false, 3, [(0, 1), (1, 2)]⟩
def triangle : Graph := ⟨false, 3, [(0, 1), (0, 2), (1, 2)]⟩
def claw : Graph := ⟨false, 4, [(0, 1), (0, 2), (0, 3)]⟩

theorem triangle_hamiltonian : triangle.Hamiltonian := by decide
theorem threeInLine_traceable : threeInLine.Traceable := by decide
theorem threeInLine_not_hamiltonian : ¬threeInLine.Hamiltonian := by decide
theorem claw_not_traceable : ¬claw.Traceable := by decide

theorem noVertex_not_traceable : ¬noVertex.Traceable := by decide
theorem noVertex_not_hamiltonian : ¬noVertex.Hamiltonian := by decide
theorem oneVertex_traceable : oneVertex.Traceable := by decide
theorem oneVertex_not_hamiltonian : ¬oneVertex.Hamiltonian := by decide

/-- A cycle may not go along an edge and straight back. -/
theorem oneEdge_not_hamiltonian : ¬oneEdge.Hamiltonian := by decide

/-! ## Several cycles are not one

Six vertices have too many orders to try quickly, so here is an argument. -/

def twoTriangles : Graph := ⟨false, 6, [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)]⟩

/-- A path stays in the triangle in which it starts. -/
theorem twoTriangles_stays {u : Nat} {rest : List Nat}
    (along : ∀ step ∈ pathSteps (u :: rest), twoTriangles.Arc step.1 step.2) :
    ∀ v ∈ u :: rest, v / 3 = u / 3 := by
  induction rest generalizing u with
  | nil => simp
  | cons next rest ih =>
    obtain ⟨arc, onward⟩ := List.forall_mem_cons.1 along
    have inside : ∀ edge ∈ twoTriangles.edges, edge.1 / 3 = edge.2 / 3 := by decide
    have same : next / 3 = u / 3 := arc.elim (inside _ · |>.symm) (inside _ ·.2)
    exact List.forall_mem_cons.2 ⟨rfl, same ▸ ih onward⟩

theorem twoTriangles_not_traceable : ¬twoTriangles.Traceable := by
  intro ⟨u :: _, visits, _, along⟩
  have first := twoTriangles_stays along 0 (visits.mem_iff.2 (by decide))
  have second := twoTriangles_stays along 3 (visits.mem_iff.2 (by decide))
  omega

theorem twoTriangles_not_hamiltonian : ¬twoTriangles.Hamiltonian := by
  intro ⟨u :: _, visits, _, along⟩
  have first := twoTriangles_stays along 0 (List.mem_append_left _ (visits.mem_iff.2 (by decide)))
  have second := twoTriangles_stays along 3 (List.mem_append_left _ (visits.mem_iff.2 (by decide)))
  omega

/-! ## Digraphs -/

def oppositeArcs : Graph := ⟨true, 2, [(0, 1), (1, 0)]⟩
def cyclicTriangle : Graph := ⟨true, 3, [(0, 1), (1, 2), (2, 0)]⟩
def transitiveTriangle : Graph := { triangle with directed := true }
def twoArcsOut : Graph := ⟨true, 3, [(0, 1), (0, 2)]⟩

theorem oppositeArcs_hamiltonian : oppositeArcs.Hamiltonian := by decide
theorem cyclicTriangle_hamiltonian : cyclicTriangle.Hamiltonian := by decide
theorem transitiveTriangle_not_hamiltonian : ¬transitiveTriangle.Hamiltonian := by decide
theorem transitiveTriangle_traceable : transitiveTriangle.Traceable := by decide
theorem twoArcsOut_not_traceable : ¬twoArcsOut.Traceable := by decide

/-! ## Questions -/

/-- The square 0, 1, 2, 3 with the diagonal from 0 to 2. The square is its only Hamilton cycle. -/
def diamond : Graph := ⟨false, 4, [(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)]⟩

theorem cycle_yes : diamond.Has {} := by decide
theorem cycle_no : ¬threeInLine.Has {} := by decide

theorem path_yes : threeInLine.Has { path := true } := by decide
theorem path_no : ¬claw.Has { path := true } := by decide

theorem first_yes : transitiveTriangle.Has { path := true, first := some 0 } := by decide
theorem first_no : ¬transitiveTriangle.Has { path := true, first := some 2 } := by decide

theorem last_yes : transitiveTriangle.Has { path := true, last := some 2 } := by decide
theorem last_no : ¬transitiveTriangle.Has { path := true, last := some 0 } := by decide

theorem ends_yes : diamond.Has { path := true, first := some 1, last := some 3 } := by decide
theorem ends_no : ¬diamond.Has { path := true, first := some 0, last := some 2 } := by decide

theorem require_yes : diamond.Has { require := [(0, 1), (0, 3)] } := by decide
theorem require_no : ¬diamond.Has { require := [(0, 2)] } := by decide

theorem forbid_yes : diamond.Has { forbid := [(0, 2)] } := by decide
theorem forbid_no : ¬diamond.Has { forbid := [(0, 1)] } := by decide

theorem without_yes : diamond.Has { without := [1] } := by decide
theorem without_no : ¬diamond.Has { without := [0] } := by decide

theorem add_yes : threeInLine.Has { add := [(0, 2)] } := by decide
theorem add_no : ¬claw.Has { add := [(1, 2)] } := by decide

/-- In a digraph, an edge to add leads only one way. -/
theorem add_arc_yes : transitiveTriangle.Has { add := [(2, 0)] } := by decide
theorem add_arc_no : ¬transitiveTriangle.Has { add := [(1, 0)] } := by decide

end Hamilton.Examples

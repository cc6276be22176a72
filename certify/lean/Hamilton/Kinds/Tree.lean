import Hamilton.Kind
import Hamilton.Kinds.Tree.Start

/-!
# The kind `tree`

The certificate lists the edges that a backtracking search branched on, in preorder. Each edge of
the graph is undecided, chosen or dead, and three rules apply until none does:

1. A vertex with two chosen edges loses the rest.
2. A vertex that needs all its undecided edges to reach two chooses them.
3. An edge between the ends of a path of chosen edges dies, unless that path has every vertex.

A *leaf* is a state in which a vertex can no longer get two edges. Any other state takes the next
edge of the list, and gives way to two *sides*: one with that edge chosen, and one with it dead.

Suppose that there is a Hamilton cycle. It fits the first state (`Tree/Start.lean`). If it fits a
state, then it fits one of the two sides, and still does when the rules have been applied; and that
is no leaf (`Tree/Fits.lean`). So some state always remains open, and no list is accepted.
-/

namespace Hamilton.Tree

/-- The two sides of a branch, with the rules applied, less those that are leaves. -/
def sides {order : Nat} (s : State order) (u v : Nat) : List (State order) :=
  let agenda := s.addAffected u (s.addAffected v [])
  ((s.choose u v).propagate agenda).toList ++ ((s.kill u v).propagate [u, v]).toList

/-- Whether the branches take all the open states to leaves, with none left over. A state that is a
Hamilton cycle has no undecided edge, so it stays open. -/
def follow {order : Nat} : (branches : List (Nat × Nat)) → (openStates : List (State order)) → Bool
  | (u, v) :: branches, s :: others => s.isUndecided u v && follow branches (sides s u v ++ others)
  | [], [] => true
  | _, _ => false

/-- Whether the branches are a whole tree below this state, and find no Hamilton cycle. -/
def refutes {order : Nat} (branches : List (Nat × Nat)) (root : State order) : Bool :=
  follow branches (root.propagate (List.range order)).toList

/-- Check a tree on a graph or a digraph. -/
def check (g : Graph) (branches : List (Nat × Nat)) : Bool :=
  !g.tooSmall && if g.directed then refutes branches (linked g) else refutes branches (start g)

/-! ## Soundness -/

variable {g : Graph} {t : Tour g} {s : State g.order} {isLast : Nat → Bool}
  {branches : List (Nat × Nat)}

/-- A tour that fits a state fits one of its sides. -/
theorem Fits.side {u v : Nat} (fits : Fits s t isLast) (three : 3 ≤ g.order)
    (undecided : s.isUndecided u v) : ∃ side ∈ sides s u v, ∃ isLast, Fits side t isLast := by
  by_cases isMissing : v ∈ missing t isLast u
  · obtain ⟨_, chosen⟩ := fits.choose (State.lt_of_isUndecided undecided) isMissing
    obtain ⟨side, reached, sideFits⟩ := chosen.propagate three
    exact ⟨side, List.mem_append_left _ (Option.mem_toList.2 reached), sideFits⟩
  · obtain ⟨side, reached, sideFits⟩ := (fits.kill isMissing).propagate three
    exact ⟨side, List.mem_append_right _ (Option.mem_toList.2 reached), sideFits⟩

/-- If the branches close the open states, then no tour fits any of them. -/
theorem follow_sound {openStates : List (State g.order)} (three : 3 ≤ g.order)
    (accepted : follow branches openStates) (isOpen : s ∈ openStates) : ¬Fits s t isLast := by
  intro fits
  fun_induction follow branches openStates generalizing s isLast with
  | case1 u v branches first others ih =>
    obtain ⟨undecided, accepted⟩ := Bool.and_eq_true_iff.1 accepted
    obtain rfl | later := List.mem_cons.1 isOpen
    · obtain ⟨side, isSide, _, sideFits⟩ := fits.side three undecided
      exact ih accepted (List.mem_append_left _ isSide) sideFits
    · exact ih accepted (List.mem_append_right _ later) fits
  | case2 | case3 => contradiction

/-- No tour fits the root of a whole tree. -/
theorem refutes_sound (undirected : g.directed = false) (accepted : refutes branches s) :
    ¬Fits s t isLast := fun fits =>
  have three := t.three_le undirected
  have ⟨_, reached, _, stillFits⟩ := fits.propagate three
  follow_sound three accepted (Option.mem_toList.2 reached) stillFits

/-- A graph whose tree is accepted has no Hamilton cycle. -/
theorem check_sound (accepted : check g branches) (t : Tour g) : False := by
  obtain ⟨-, accepted⟩ := Bool.and_eq_true_iff.1 accepted
  cases directed : g.directed <;> rw [directed] at accepted
  · exact refutes_sound directed accepted (start_fits directed t)
  · exact refutes_sound rfl accepted (linked_fits directed t)

/-! ## Reading -/

/-- The header has the number of `branches`, and each has a line with the two ends of its edge. -/
def read (header : Json) (lines : List String) : Option (List (Nat × Nat) × List String) := do
  let count ← (← header.get? "branches").natural?
  Text.readLines count (lines := lines) fun line => do
    let [u, v] ← Text.naturals? line | none
    return (u, v)

/-- The checker of the kind `tree`, with its proof. -/
def kind : Kind := .ofReader "tree" read check fun _ => check_sound

end Hamilton.Tree

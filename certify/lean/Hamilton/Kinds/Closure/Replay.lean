import Hamilton.Kinds.Closure.Cover
import Hamilton.Kinds.Closure.Symmetry

/-!
# What the steps so far have shown

A `Replay` is the state of the checker, and `Replay.Sound` is the statement that each step keeps
true. The lemmas at the end say what a step must show in order to make a deduction, to begin an
assumption, or to end one.

Beside its cover, the checker stores others for later use. The *table* of a cell is a cover of the
cycles that use that cell: `under` opens it, and `end` stores it. A *case* is a cover of the cycles
that use several cells: `keep` stores it, and `recall` uses it.
-/

namespace Hamilton.Closure

variable {n : Nat} {p : Positions}

/-! ## Assumptions -/

/-- An assumption about a cycle, named after the step that begins it. -/
inductive Assumption (n : Nat) where
  | assume (cell : Cell n)
  | under (cell : Cell n)
  | deny (first second : Cell n)

/-- What an assumption says of a matrix. -/
def Matrix.Agrees (matrix : Matrix n) : Assumption n → Prop
  | .assume cell | .under cell => matrix.Uses cell
  | .deny first second => ¬(matrix.Uses first ∧ matrix.Uses second)

/-- An assumption that is in force, and the cover from before it. -/
structure Level (n : Nat) where
  assumption : Assumption n
  before : Cover n

/-- The matrix agrees with the assumption of each level. -/
def Matrix.AgreesWith (matrix : Matrix n) (levels : List (Level n)) : Prop :=
  ∀ level ∈ levels, matrix.Agrees level.assumption

theorem Matrix.agreesWith_cons {matrix : Matrix n} {level : Level n}
    {outer : List (Level n)} :
    matrix.AgreesWith (level :: outer) ↔ matrix.Agrees level.assumption ∧ matrix.AgreesWith outer :=
  List.forall_mem_cons

/-- The cell that an assumption says is used. A denial has none. -/
def Assumption.cell? : Assumption n → Option (Cell n)
  | .assume cell | .under cell => some cell
  | .deny _ _ => none

theorem Matrix.agrees_iff {matrix : Matrix n} {assumption : Assumption n} {cell : Cell n}
    (assumed : assumption.cell? = some cell) : matrix.Agrees assumption ↔ matrix.Uses cell := by
  cases assumption <;> cases assumed <;> rfl

/-- The cells that are assumed, unless some assumption is a denial. -/
def assumedCells? (levels : List (Level n)) : Option (List (Cell n)) :=
  levels.mapM (·.assumption.cell?)

/-- With no denial, to agree with the assumptions is to use the assumed cells. -/
theorem Matrix.agreesWith_iff {matrix : Matrix n} {levels : List (Level n)} {cells : List (Cell n)}
    (assumed : assumedCells? levels = some cells) :
    matrix.AgreesWith levels ↔ ∀ cell ∈ cells, matrix.Uses cell := by
  induction levels generalizing cells with
  | nil => simp [AgreesWith, ← Option.some.inj assumed]
  | cons level outer ih =>
    simp only [assumedCells?, List.mapM_cons, Option.bind_eq_bind, Option.bind_eq_some_iff]
      at assumed
    obtain ⟨cell, own, outerCells, outerAssumed, ⟨⟩⟩ := assumed
    rw [agreesWith_cons, List.forall_mem_cons, agrees_iff own, ih outerAssumed]

/-- The cell whose table is open: that of the outermost assumption, if `under` began it. -/
def openTable? (levels : List (Level n)) : Option (Cell n) :=
  match levels.getLast? with
  | some ⟨.under cell, _⟩ => cell
  | _ => none

/-! ## The state, and the statement that it keeps true -/

/-- A case that was put aside: what was known of the cycles that use certain cells. -/
structure Kept (n : Nat) where
  cells : List (Cell n)
  cover : Cover n
  /-- The cell whose table was open. -/
  table : Option (Cell n)

/-- The state of the checker. -/
structure Replay (p : Positions) where
  cover : Cover p.n
  /-- The assumptions in force, the innermost first. -/
  levels : List (Level p.n) := []
  /-- The cases that are put aside, by their numbers. -/
  kept : List (Nat × Kept p.n) := []
  /-- For some cells, what was last known under that cell alone. -/
  tables : List (Cell p.n × Cover p.n) := []
  symmetries : Array (Symmetry p) := #[]

/-- The cover holds of each Hamilton cycle that agrees with the assumptions of these levels. -/
def Cover.HoldsUnder (cover : Cover p.n) (levels : List (Level p.n)) : Prop :=
  ∀ t, (p.matrix t).AgreesWith levels → cover.Holds (p.matrix t)

/-- The cover that each level has saved holds under the levels outside it. -/
def SavedHold : List (Level p.n) → Prop
  | [] => True
  | level :: outer => level.before.HoldsUnder outer ∧ SavedHold outer

/-- Each cover that the checker has holds under its own assumptions. -/
structure Replay.Sound (replay : Replay p) : Prop where
  cover : replay.cover.HoldsUnder replay.levels
  saved : SavedHold replay.levels
  kept : ∀ number case, (number, case) ∈ replay.kept →
    ∀ t, (∀ cell ∈ case.cells, (p.matrix t).Uses cell) → case.cover.Holds (p.matrix t)
  tables : ∀ cell table, (cell, table) ∈ replay.tables →
    ∀ t, (p.matrix t).Uses cell → table.Holds (p.matrix t)

namespace Replay

variable {replay : Replay p} {cover : Cover p.n}

/-- A step may replace the cover by one that follows from it and from the assumptions. -/
theorem Sound.deduce (sound : replay.Sound)
    (follows : ∀ t, (p.matrix t).AgreesWith replay.levels → replay.cover.Holds (p.matrix t) →
      cover.Holds (p.matrix t)) :
    { replay with cover }.Sound :=
  { sound with cover := fun t agrees => follows t agrees (sound.cover t agrees) }

/-- Begin an assumption: save the cover, and go on with this one. -/
def begin (replay : Replay p) (assumption : Assumption p.n) (cover : Cover p.n) : Replay p :=
  { replay with cover, levels := ⟨assumption, replay.cover⟩ :: replay.levels }

/-- The new cover must follow from the old one and from the new assumption. -/
theorem Sound.begin {assumption : Assumption p.n} (sound : replay.Sound)
    (follows : ∀ t, (p.matrix t).Agrees assumption → replay.cover.Holds (p.matrix t) →
      cover.Holds (p.matrix t)) :
    (replay.begin assumption cover).Sound :=
  { sound with
    saved := ⟨sound.cover, sound.saved⟩
    cover := fun t agrees =>
      have ⟨agreesNew, agreesOuter⟩ := Matrix.agreesWith_cons.1 agrees
      follows t agreesNew (sound.cover t agreesOuter) }

/-- A step that ends the last assumption has two facts from which to derive its cover: the saved
cover holds, and if the assumption is true, then so does the present one. -/
theorem Sound.conclude {last : Level p.n} {outer : List (Level p.n)} (sound : replay.Sound)
    (levels : replay.levels = last :: outer)
    (follows : ∀ t, last.before.Holds (p.matrix t) →
      ((p.matrix t).Agrees last.assumption → replay.cover.Holds (p.matrix t)) →
      cover.Holds (p.matrix t)) :
    { replay with cover, levels := outer }.Sound :=
  have ⟨before, saved⟩ : SavedHold (last :: outer) := levels ▸ sound.saved
  { sound with
    saved
    cover := fun t agreesOuter => follows t (before t agreesOuter) fun agreesLast =>
      sound.cover t (levels ▸ Matrix.agreesWith_cons.2 ⟨agreesLast, agreesOuter⟩) }

end Replay
end Hamilton.Closure

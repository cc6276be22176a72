import Hamilton.Kinds.Closure.Matrix

/-!
# Live cells and blocks, and the deductions that shrink them

Each deduction is followed by its proof: if a cover holds of a permutation matrix, then so does the
smaller cover that is deduced. Nothing here mentions a graph.
-/

namespace Hamilton.Closure

variable {n : Nat}

/-- What is known of the cycles: the cells that are `live`, and for each cell its *block*, which has
the cells that may go with it. -/
structure Cover (n : Nat) where
  live : Cells n
  blocks : Vector (Cells n) (n * n)

namespace Cover

/-- The block of a cell. -/
def block (cover : Cover n) (cell : Cell n) : Cells n := cover.blocks[cell.number]

/-- All the cells of the matrix are live, and they all lie in the block of each of them. -/
structure Holds (cover : Cover n) (matrix : Matrix n) : Prop where
  live : matrix.Within cover.live
  block : ∀ {cell}, matrix.Uses cell → matrix.Within (cover.block cell)

variable {cover other : Cover n} {matrix : Matrix n} {cell : Cell n} {cells : Cells n}

/-- A cover with no live cell holds of no matrix. -/
theorem Holds.not_isEmpty (holds : cover.Holds matrix) (positive : 0 < n) : ¬cover.live.isEmpty :=
  fun empty => Cells.not_mem_of_isEmpty empty (holds.live _ (matrix.uses_rowAt ⟨0, positive⟩))

/-! ## Killing cells -/

/-- Only these cells stay live. -/
def keepOnly (cover : Cover n) (cells : Cells n) : Cover n :=
  { cover with live := cover.live ∩ cells }

theorem Holds.keepOnly (holds : cover.Holds matrix) (within : matrix.Within cells) :
    (cover.keepOnly cells).Holds matrix :=
  ⟨holds.live.inter within, holds.block⟩

/-- These cells die. -/
def killAll (cover : Cover n) (cells : Cells n) : Cover n :=
  { cover with live := cover.live \ cells }

theorem Holds.killAll (holds : cover.Holds matrix) (unused : ∀ cell ∈ cells, ¬matrix.Uses cell) :
    (cover.killAll cells).Holds matrix :=
  ⟨holds.live.diff unused, holds.block⟩

/-- One cell dies. -/
def kill (cover : Cover n) (cell : Cell n) : Cover n := cover.killAll {cell}

theorem Holds.kill (holds : cover.Holds matrix) (unused : ¬matrix.Uses cell) :
    (cover.kill cell).Holds matrix :=
  holds.killAll fun _ same => Cells.mem_singleton.1 same ▸ unused

/-- Given that a cell is used, only the cells in its block stay live. -/
def given (cover : Cover n) (cell : Cell n) : Cover n := cover.keepOnly (cover.block cell)

theorem Holds.given (holds : cover.Holds matrix) (used : matrix.Uses cell) :
    (cover.given cell).Holds matrix :=
  holds.keepOnly (holds.block used)

/-- Only the cells in the block of some live cell of the line stay live. -/
def useLine (cover : Cover n) (line : Line n) : Cover n :=
  cover.keepOnly (.unionOf cover.block (cover.live ∩ line.cells))

/-- The matrix uses a cell of the line, which is live, and it lies in that cell's block. -/
theorem Holds.useLine (holds : cover.Holds matrix) (line : Line n) :
    (cover.useLine line).Holds matrix := by
  obtain ⟨choice, inLine, chosen⟩ := line.met matrix
  have isChoice := Cells.mem_inter.2 ⟨holds.live choice chosen, inLine⟩
  exact holds.keepOnly fun cell used =>
    Cells.mem_unionOf.2 ⟨choice, isChoice, holds.block chosen cell used⟩

/-- Use each of the lines in turn. -/
def useLines (cover : Cover n) (lines : List (Line n)) : Cover n := lines.foldl useLine cover

theorem Holds.useLines (holds : cover.Holds matrix) (lines : List (Line n)) :
    (cover.useLines lines).Holds matrix :=
  lines.foldlRecOn (motive := (Holds · matrix)) _ holds fun _ holds line _ => holds.useLine line

/-- Use a Hall set: rows and columns that have no live cell in common, and at least `n` members
together. With more than `n`, every cell dies. With `n`, the cells outside both die. -/
def useHallSet (cover : Cover n) (rows columns : Fin n → Bool) : Option (Cover n) :=
  let members := Matrix.count rows + Matrix.count columns
  if n ≤ members ∧ (cover.live ∩ .rectangle rows columns).isEmpty then
    some <| if n < members then cover.keepOnly ∅
      else cover.killAll (.rectangle (!rows ·) (!columns ·))
  else none

/-- The columns must take different rows outside the set. Those are too few, or else all needed. -/
theorem Holds.useHallSet (holds : cover.Holds matrix) {rows columns : Fin n → Bool}
    (accepted : cover.useHallSet rows columns = some other) : other.Holds matrix := by
  obtain ⟨⟨enough, empty⟩, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 accepted
  have avoids : ∀ column, columns column → ¬rows (matrix.rowAt column) := by
    intro column inColumns inRows
    have isLive := holds.live _ (matrix.uses_rowAt column)
    exact Cells.not_mem_of_isEmpty empty (Cells.mem_inter.2 ⟨isLive, by simp [inRows, inColumns]⟩)
  rw [if_neg (Nat.not_lt.2 (Matrix.count_le avoids))]
  refine holds.killAll fun cell outside used => ?_
  have ⟨otherRow, otherColumn⟩ : ¬rows cell.row ∧ ¬columns cell.column := by simpa using outside
  exact Nat.not_lt.2 enough (Matrix.count_lt avoids used otherRow otherColumn)

/-- Whether the cell's row has no other live cell. -/
def forces (cover : Cover n) (cell : Cell n) : Bool :=
  ((cover.live ∩ (Line.row cell.row).cells) \ {cell}).isEmpty

theorem Holds.uses_of_forces (holds : cover.Holds matrix) (forced : cover.forces cell) :
    matrix.Uses cell := by
  obtain ⟨choice, inRow, chosen⟩ := (Line.row cell.row).met matrix
  have same : choice = cell := by
    simpa [holds.live choice chosen, inRow] using Cells.not_mem_of_isEmpty (cell := choice) forced
  exact same ▸ chosen

/-! ## Shrinking blocks -/

/-- These cells leave the block of `cell`. -/
def shrinkBlock (cover : Cover n) (cell : Cell n) (cells : Cells n) : Cover n :=
  { cover with blocks := cover.blocks.set cell.number (cover.block cell \ cells) cell.number.isLt }

theorem Holds.shrinkBlock (holds : cover.Holds matrix)
    (apart : matrix.Uses cell → ∀ partner ∈ cells, ¬matrix.Uses partner) :
    (cover.shrinkBlock cell cells).Holds matrix := by
  refine ⟨holds.live, fun {owner} used => ?_⟩
  simp only [Cover.shrinkBlock, Cover.block, Fin.getElem_fin, Vector.getElem_set, Cell.number_inj]
  split
  next same => exact (holds.block (same ▸ used)).diff (apart (same ▸ used))
  next => exact holds.block used

/-- Exclude the pairs of `cell` with the live ones among `partners`: each leaves the block of the
other. -/
def exclude (cover : Cover n) (cell : Cell n) (partners : Cells n) : Cover n :=
  let lost := cover.block cell ∩ cover.live ∩ partners
  let own : Cells n := {cell}
  lost.toList.foldl (·.shrinkBlock · own) (cover.shrinkBlock cell lost)

theorem Holds.exclude {partners : Cells n} (holds : cover.Holds matrix)
    (apart : matrix.Uses cell → ∀ partner ∈ partners, ¬matrix.Uses partner) :
    (cover.exclude cell partners).Holds matrix := by
  apply List.foldlRecOn (motive := (Holds · matrix))
  · exact holds.shrinkBlock fun used partner lost => apart used partner (Cells.mem_inter.1 lost).2
  · intro cover holds partner lost
    have isPartner := (Cells.mem_inter.1 (Cells.mem_toList.1 lost)).2
    refine holds.shrinkBlock fun partnerUsed own same used => ?_
    exact apart (Cells.mem_singleton.1 same ▸ used) partner isPartner partnerUsed

/-- Exclude the pairs of `cell` with the live cells that are not `allowed`. -/
def restrictBlock (cover : Cover n) (cell : Cell n) (allowed : Cells n) : Cover n :=
  cover.exclude cell (cover.live \ allowed)

theorem Holds.restrictBlock {allowed : Cells n} (holds : cover.Holds matrix)
    (within : matrix.Uses cell → matrix.Within allowed) :
    (cover.restrictBlock cell allowed).Holds matrix :=
  holds.exclude fun used partner banned partnerUsed =>
    (Cells.mem_diff.1 banned).2 (within used partner partnerUsed)

/-- Intersect the live cells of two covers, and each of their blocks. -/
def intersect (cover other : Cover n) : Cover n where
  live := cover.live ∩ other.live
  blocks := .zipWith (· ∩ ·) cover.blocks other.blocks

theorem Holds.intersect (holds : cover.Holds matrix) (otherHolds : other.Holds matrix) :
    (cover.intersect other).Holds matrix where
  live := holds.live.inter otherHolds.live
  block used := by
    simpa [Cover.intersect, Cover.block] using (holds.block used).inter (otherHolds.block used)

end Cover
end Hamilton.Closure

import Hamilton.Kinds.Closure.Cells

/-!
# Permutation matrices

A permutation matrix uses one cell in each row and each column. That is all that most steps of a
closure need to know about a Hamilton cycle.
-/

namespace Hamilton.Closure

variable {n : Nat}

/-- A permutation matrix, given by the row that it uses in each column. -/
structure Matrix (n : Nat) where
  rowAt : Fin n → Fin n
  injective : ∀ {c d}, rowAt c = rowAt d → c = d
  surjective : ∀ row, ∃ column, rowAt column = row

namespace Matrix

/-- The matrix has a one in this cell. -/
def Uses (matrix : Matrix n) (cell : Cell n) : Prop := matrix.rowAt cell.column = cell.row

/-- Every cell that the matrix uses is in the set. -/
def Within (matrix : Matrix n) (cells : Cells n) : Prop := ∀ cell, matrix.Uses cell → cell ∈ cells

variable {matrix : Matrix n} {a b : Cells n} {rows columns : Fin n → Bool}

theorem uses_rowAt (matrix : Matrix n) (column : Fin n) :
    matrix.Uses (.of (matrix.rowAt column) column) := by
  simp [Uses]

theorem Within.inter (inA : matrix.Within a) (inB : matrix.Within b) : matrix.Within (a ∩ b) :=
  fun cell used => Cells.mem_inter.2 ⟨inA cell used, inB cell used⟩

theorem Within.diff (inA : matrix.Within a) (avoids : ∀ cell ∈ b, ¬matrix.Uses cell) :
    matrix.Within (a \ b) :=
  fun cell used => Cells.mem_diff.2 ⟨inA cell used, fun inB => avoids cell inB used⟩

/-! ## Hall's argument -/

/-- The number of rows, or of columns, that are chosen. -/
def count (chosen : Fin n → Bool) : Nat := (List.finRange n).countP chosen

/-- Columns that avoid some rows are no more than the other rows. -/
private theorem length_add_count_le {others : List (Fin n)} (distinct : others.Nodup)
    (avoid : ∀ column ∈ others, ¬rows (matrix.rowAt column)) : others.length + count rows ≤ n := by
  have distinctRows : (others.map matrix.rowAt).Nodup :=
    List.pairwise_map.2 (distinct.imp (mt matrix.injective))
  have fit := distinctRows.length_le_of_subset (l₂ := (List.finRange n).filter (¬rows ·))
    (by simpa [List.subset_def, List.mem_finRange] using avoid)
  have total := List.length_eq_countP_add_countP rows (l := List.finRange n)
  rw [List.length_map, ← List.countP_eq_length_filter] at fit
  rw [List.length_finRange] at total
  unfold count
  omega

/-- If a matrix avoids a rectangle, then its rows and columns are at most `n` together. -/
theorem count_le (avoids : ∀ column, columns column → ¬rows (matrix.rowAt column)) :
    count rows + count columns ≤ n := by
  have distinct : (List.finRange n).Nodup := List.nodup_finRange n
  have fit := length_add_count_le (rows := rows) (matrix := matrix) (distinct.filter columns)
    fun column member => avoids column (List.mem_filter.1 member).2
  rwa [← List.countP_eq_length_filter, Nat.add_comm] at fit

/-- They are fewer than `n` if it also uses a cell that is in none of those rows and columns. -/
theorem count_lt (avoids : ∀ column, columns column → ¬rows (matrix.rowAt column)) {cell : Cell n}
    (used : matrix.Uses cell) (otherRow : ¬rows cell.row) (otherColumn : ¬columns cell.column) :
    count rows + count columns < n := by
  have distinct : (cell.column :: (List.finRange n).filter columns).Nodup :=
    List.nodup_cons.2 ⟨by simp [otherColumn], (List.nodup_finRange n).filter columns⟩
  have fit := length_add_count_le (rows := rows) (matrix := matrix) distinct <|
    List.forall_mem_cons.2
      ⟨used ▸ otherRow, fun column member => avoids column (List.mem_filter.1 member).2⟩
  rw [List.length_cons, ← List.countP_eq_length_filter, ← count] at fit
  omega

end Matrix

/-! ## Lines -/

/-- A row or a column. What matters about it is that each matrix uses one of its cells. -/
structure Line (n : Nat) where
  cells : Cells n
  met : ∀ matrix : Matrix n, ∃ cell ∈ cells, matrix.Uses cell

namespace Line

/-- A row, as a line. -/
def row (row : Fin n) : Line n where
  cells := .rectangle (· = row) fun _ => true
  met matrix :=
    have ⟨column, same⟩ := matrix.surjective row
    ⟨_, by simpa using same, matrix.uses_rowAt column⟩

/-- A column, as a line. -/
def column (column : Fin n) : Line n where
  cells := .rectangle (fun _ => true) (· = column)
  met matrix := ⟨_, by simp, matrix.uses_rowAt column⟩

/-- The lines by their numbers: first the rows, and then the columns. -/
def all (n : Nat) : Array (Line n) := .ofFn row ++ .ofFn column

end Line
end Hamilton.Closure

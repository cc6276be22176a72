import Hamilton.Kinds.Closure.Matrix
import Hamilton.Tour

/-!
# Hamilton cycles as permutation matrices

Every cycle starts at the *anchor*. The other `n` vertices, in order, are the rows of a matrix, and
the positions after the anchor are its columns. So a cycle uses the cell in row `r` and column `c`
if the vertex of row `r` comes `c + 1` steps after the anchor.
-/

namespace Hamilton.Closure

/-- A graph with its anchor. A graph with no vertices has the anchor 0. -/
structure Positions where
  graph : Graph
  anchor : Nat
  anchor_le : anchor ≤ graph.order - 1

namespace Positions

variable (p : Positions) (t : Tour p.graph)

/-- The number of rows, and of columns. -/
def n : Nat := p.graph.order - 1

theorem order_eq (t : Tour p.graph) : p.graph.order = p.n + 1 :=
  (Nat.sub_add_cancel (Nat.le_of_succ_le t.two_le)).symm

theorem n_pos (t : Tour p.graph) : 0 < p.n := Nat.sub_pos_of_lt t.two_le

theorem anchor_lt (t : Tour p.graph) : p.anchor < p.graph.order :=
  p.order_eq t ▸ Nat.lt_succ_of_le p.anchor_le

/-! ## Rows and vertices -/

/-- The vertex of a row. -/
def vertex (row : Fin p.n) : Nat := if row < p.anchor then row else row + 1

/-- The vertices that have rows: all but the anchor. -/
def HasRow (v : Nat) : Prop := v < p.graph.order ∧ v ≠ p.anchor

/-- The row of a vertex. -/
def rowOf (v : Nat) (hasRow : p.HasRow v) : Fin p.n where
  val := if v < p.anchor then v else v - 1
  isLt := by
    have ⟨inRange, notAnchor⟩ := hasRow
    have anchor := p.anchor_le
    unfold n
    split <;> omega

theorem hasRow_vertex (row : Fin p.n) : p.HasRow (p.vertex row) := by
  have inRange : row < p.graph.order - 1 := row.isLt
  unfold HasRow vertex
  split <;> omega

variable {p} in
theorem rowOf_eq {v : Nat} {hasRow : p.HasRow v} {row : Fin p.n} :
    p.rowOf v hasRow = row ↔ v = p.vertex row := by
  have notAnchor := hasRow.2
  simp only [rowOf, vertex, Fin.ext_iff]
  split <;> split <;> omega

@[simp] theorem vertex_rowOf {v : Nat} (hasRow : p.HasRow v) : p.vertex (p.rowOf v hasRow) = v :=
  (rowOf_eq.1 rfl).symm

/-! ## The matrix of a tour -/

/-- The position of a column is less than a round from the anchor. -/
theorem position_lt (t : Tour p.graph) (column : Fin p.n) : column + 1 < p.graph.order :=
  p.order_eq t ▸ Nat.succ_lt_succ column.isLt

theorem hasRow_after (column : Fin p.n) : p.HasRow (t.after p.anchor (column + 1)) :=
  ⟨t.after_lt (p.anchor_lt t) _, fun returns =>
    Nat.not_le.2 (p.position_lt t column)
      (t.order_le_of_return (p.anchor_lt t) (Nat.succ_pos _) returns)⟩

/-- The permutation matrix of a tour. -/
def matrix : Matrix p.n where
  rowAt column := p.rowOf (t.after p.anchor (column + 1)) (p.hasRow_after t column)
  injective {c d} same := by
    rw [rowOf_eq, vertex_rowOf] at same
    have samePosition := t.after_inj (p.anchor_lt t) (p.position_lt t c) (p.position_lt t d) same
    exact Fin.ext (Nat.succ.inj samePosition)
  surjective row := by
    have ⟨inRange, notAnchor⟩ := p.hasRow_vertex row
    obtain ⟨steps, within, reaches⟩ := t.after_onto (p.anchor_lt t) inRange
    cases steps with
    | zero => exact absurd reaches.symm notAnchor
    | succ column => exact ⟨⟨column, Nat.lt_sub_of_add_lt within⟩, rowOf_eq.2 reaches⟩

variable {p t} in
/-- A tour uses a cell if it has the vertex of that row at the position of that column. -/
theorem uses_iff {cell : Cell p.n} :
    (p.matrix t).Uses cell ↔ t.after p.anchor (cell.column + 1) = p.vertex cell.row :=
  rowOf_eq (hasRow := p.hasRow_after t cell.column)

end Positions
end Hamilton.Closure

import Hamilton.Kinds.Closure.Bits

/-!
# The cells of a square matrix, and sets of them

A set is stored as the bits of a number. Other files need only the lemmas that say which cells each
operation gives.
-/

namespace Hamilton.Closure

variable {n : Nat}

/-- A cell of a matrix with `n` rows and `n` columns. -/
structure Cell (n : Nat) where
  number : Fin (n * n)
deriving DecidableEq

namespace Cell

/-- The cell in row `r` and column `c` has the number `n * r + c`. -/
def of (row column : Fin n) : Cell n :=
  ⟨n * row + column, Nat.lt_of_lt_of_le (Nat.add_lt_add_left column.isLt _)
    (Nat.mul_le_mul_left n row.isLt)⟩

/-- The row in which a cell lies. -/
def row (cell : Cell n) : Fin n := ⟨cell.number / n, Nat.div_lt_of_lt_mul cell.number.isLt⟩

/-- The column in which a cell lies. -/
def column (cell : Cell n) : Fin n := ⟨cell.number % n, Nat.mod_lt _ cell.row.pos⟩

/-- The cell with this number, if there is one. -/
@[inline] def numbered? (number : Nat) : Option (Cell n) :=
  if inRange : number < n * n then some ⟨number, inRange⟩ else none

@[simp] theorem row_of (row column : Fin n) : (of row column).row = row := by
  simp [of, Cell.row, Nat.mul_add_div row.pos, Nat.div_eq_of_lt column.isLt]

@[simp] theorem column_of (row column : Fin n) : (of row column).column = column := by
  simp [of, Cell.column, Nat.mod_eq_of_lt column.isLt]

@[simp] theorem of_row_column (cell : Cell n) : of cell.row cell.column = cell := by
  simp [of, row, column, Nat.div_add_mod]

theorem number_eq (cell : Cell n) : cell.number = n * cell.row + cell.column :=
  (Nat.div_add_mod ..).symm

theorem number_inj {a b : Cell n} : a.number.val = b.number.val ↔ a = b := by
  rw [Fin.val_inj, ← mk.injEq]

end Cell

/-- A set of cells. -/
structure Cells (n : Nat) where
  bits : Nat

namespace Cells

instance : Membership (Cell n) (Cells n) := ⟨fun cells cell => cells.bits.testBit cell.number⟩
instance : EmptyCollection (Cells n) := ⟨⟨0⟩⟩
instance : Singleton (Cell n) (Cells n) := ⟨fun cell => ⟨Bits.single cell.number⟩⟩
instance : Inter (Cells n) := ⟨fun a b => ⟨a.bits &&& b.bits⟩⟩
instance : SDiff (Cells n) := ⟨fun a b => ⟨Bits.without a.bits b.bits⟩⟩

variable {cell other : Cell n} {cells a b : Cells n}

theorem mem_iff : cell ∈ cells ↔ cells.bits.testBit cell.number := Iff.rfl

@[simp] theorem mem_singleton : cell ∈ ({other} : Cells n) ↔ cell = other :=
  Bits.testBit_single.trans Cell.number_inj

@[simp] theorem mem_inter : cell ∈ a ∩ b ↔ cell ∈ a ∧ cell ∈ b := by
  simp [mem_iff, Inter.inter]

@[simp] theorem mem_diff : cell ∈ a \ b ↔ cell ∈ a ∧ cell ∉ b := Bits.testBit_without

/-- Whether the set has no cell. -/
def isEmpty (cells : Cells n) : Bool := cells.bits == 0

theorem not_mem_of_isEmpty (empty : cells.isEmpty) : cell ∉ cells := by
  simp [mem_iff, eq_of_beq empty]

/-- The cells of a set, one by one. -/
def toList (cells : Cells n) : List (Cell n) := (Bits.members cells.bits).filterMap Cell.numbered?

@[simp] theorem mem_toList : cell ∈ cells.toList ↔ cell ∈ cells := by
  simp only [toList, List.mem_filterMap, Bits.mem_members, Cell.numbered?,
    Option.dite_none_right_eq_some, Option.some.injEq]
  constructor
  · rintro ⟨_, member, _, rfl⟩
    exact member
  · exact fun member => ⟨cell.number, member, cell.number.isLt, rfl⟩

/-- The union of the sets that `setOf` gives for these cells. -/
@[inline] def unionOf (setOf : Cell n → Cells n) (cells : Cells n) : Cells n :=
  ⟨Bits.unionOf (fun cell => (setOf cell).bits) cells.toList⟩

@[simp] theorem mem_unionOf {setOf : Cell n → Cells n} :
    cell ∈ unionOf setOf cells ↔ ∃ other ∈ cells, cell ∈ setOf other := by
  simp [mem_iff, unionOf]

/-! ## A row at a time -/

/-- The columns in which the set meets a row, as bits. -/
def columnsIn (cells : Cells n) (row : Fin n) : Nat := cells.bits >>> (n * row) % Bits.single n

@[simp] theorem testBit_columnsIn {row column : Fin n} :
    (cells.columnsIn row).testBit column ↔ Cell.of row column ∈ cells := by
  simp [columnsIn, mem_iff, Cell.of, Bits.single, Nat.one_shiftLeft]

/-- The set that meets each row in the given columns. -/
def ofRows (columnsIn : Fin n → Nat) : Cells n := ⟨Bits.joined n n columnsIn⟩

@[simp] theorem mem_ofRows {columnsIn : Fin n → Nat} :
    cell ∈ ofRows columnsIn ↔ (columnsIn cell.row).testBit cell.column := by
  rw [mem_iff, ofRows, cell.number_eq, Bits.testBit_joined]

/-- The cells that lie both in one of the rows and in one of the columns. -/
def rectangle (rows columns : Fin n → Bool) : Cells n :=
  let columns := Bits.satisfying n columns
  ofRows fun row => if rows row then columns else 0

@[simp] theorem mem_rectangle {rows columns : Fin n → Bool} :
    cell ∈ rectangle rows columns ↔ rows cell.row ∧ columns cell.column := by
  rw [rectangle, mem_ofRows]
  split <;> simp [*, Bits.testBit_satisfying]

end Cells
end Hamilton.Closure

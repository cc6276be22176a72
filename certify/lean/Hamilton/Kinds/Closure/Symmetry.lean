import Hamilton.Kinds.Closure.Positions
import Hamilton.Neighbours

/-!
# Symmetries

An automorphism that keeps the anchor maps the Hamilton cycles onto themselves, and so does reading
a cycle of an undirected graph backwards. In the matrix, the first moves the rows and the second
reverses the columns.
-/

namespace Hamilton.Closure

/-- An automorphism that keeps the anchor, with its inverse. If it `reverses`, it also reads each
cycle backwards. -/
structure Symmetry (p : Positions) where
  image : Nat → Nat
  preimage : Nat → Nat
  reverses : Bool
  image_lt : ∀ v < p.graph.order, image v < p.graph.order
  preimage_lt : ∀ v < p.graph.order, preimage v < p.graph.order
  preimage_image : ∀ v < p.graph.order, preimage (image v) = v
  image_preimage : ∀ v < p.graph.order, image (preimage v) = v
  image_anchor : image p.anchor = p.anchor
  preimage_anchor : preimage p.anchor = p.anchor
  arc : ∀ {u v}, p.graph.Arc u v → p.graph.Arc (preimage u) (preimage v)
  undirected : reverses → p.graph.directed = false

namespace Symmetry

/-- The symmetry that sends each `v` to `images[v]`, if it is one. A graph with no cell has none. -/
def ofImages? (p : Positions) (reverses : Bool) (images : List Nat) : Option (Symmetry p) := do
  let order := p.graph.order
  let inverse := Array.ofFn fun v : Fin order => images.idxOf v.val
  let image v := images.getD v 0
  let preimage v := inverse.getD v 0
  let successors := p.graph.successors
  guard (0 < p.n ∧ images.length = order)
  if passes : (∀ v < order, image v < order) ∧ (∀ v < order, preimage v < order) ∧
      (∀ v < order, preimage (image v) = v) ∧ (∀ v < order, image (preimage v) = v) ∧
      image p.anchor = p.anchor ∧ preimage p.anchor = p.anchor ∧
      (∀ arc ∈ p.graph.arcs, preimage arc.2 ∈ successors.getD (preimage arc.1) []) ∧
      (reverses → p.graph.directed = false) then
    have ⟨image_lt, preimage_lt, preimage_image, image_preimage, image_anchor, preimage_anchor,
      keepsArcs, undirected⟩ := passes
    have arc {u v} (arc : p.graph.Arc u v) : p.graph.Arc (preimage u) (preimage v) := by
      refine (Graph.mem_successors.1 ?_).2
      rw [← getD_nil]
      exact keepsArcs (u, v) (Graph.mem_arcs.2 arc)
    some { image, preimage, reverses, image_lt, preimage_lt, preimage_image, image_preimage,
           image_anchor, preimage_anchor, arc, undirected }
  else none

variable {p : Positions} (s : Symmetry p) (t : Tour p.graph)

/-! ## What a symmetry does to cells -/

/-- The row to which a row moves. -/
def ofRow (row : Fin p.n) : Fin p.n :=
  p.rowOf (s.image (p.vertex row)) <|
    have ⟨inRange, notAnchor⟩ := p.hasRow_vertex row
    ⟨s.image_lt _ inRange, fun isAnchor =>
      notAnchor (by rw [← s.preimage_image _ inRange, isAnchor, s.preimage_anchor])⟩

/-- The row that moves to a row. -/
def sourceRow (row : Fin p.n) : Fin p.n :=
  p.rowOf (s.preimage (p.vertex row)) <|
    have ⟨inRange, notAnchor⟩ := p.hasRow_vertex row
    ⟨s.preimage_lt _ inRange, fun isAnchor =>
      notAnchor (by rw [← s.image_preimage _ inRange, isAnchor, s.image_anchor])⟩

/-- The column to which a column moves. -/
def ofColumn (column : Fin p.n) : Fin p.n := if s.reverses then column.rev else column

/-- The image of a cell. -/
def ofCell (cell : Cell p.n) : Cell p.n := .of (s.ofRow cell.row) (s.ofColumn cell.column)

/-- The cell of which this one is the image. -/
def sourceCell (cell : Cell p.n) : Cell p.n := .of (s.sourceRow cell.row) (s.ofColumn cell.column)

theorem ofCell_sourceCell (cell : Cell p.n) : s.ofCell (s.sourceCell cell) = cell := by
  have sameRow : s.ofRow (s.sourceRow cell.row) = cell.row := by
    simp only [ofRow, sourceRow, Positions.rowOf_eq, Positions.vertex_rowOf]
    exact s.image_preimage _ (p.hasRow_vertex _).1
  have sameColumn : s.ofColumn (s.ofColumn cell.column) = cell.column := by
    cases reverses : s.reverses <;> simp [ofColumn, reverses]
  simp [ofCell, sourceCell, sameRow, sameColumn]

/-- The image of a set of cells. -/
def ofCells (cells : Cells p.n) : Cells p.n :=
  .ofRows fun row =>
    let columns := cells.columnsIn (s.sourceRow row)
    if s.reverses then Bits.satisfying p.n (columns.testBit ·.rev) else columns

theorem mem_ofCells {cell : Cell p.n} {cells : Cells p.n} :
    cell ∈ s.ofCells cells ↔ s.sourceCell cell ∈ cells := by
  rw [ofCells, Cells.mem_ofRows, sourceCell, ofColumn, ← Cells.testBit_columnsIn]
  cases s.reverses
  · rfl
  · simp only [if_true, Bits.testBit_satisfying cell.column.isLt]

/-! ## Each tour is the image of another -/

/-- The tour that the automorphism alone maps to `t`. -/
def renamed : Tour p.graph where
  next v := s.preimage (t.next (s.image v))
  prev v := s.preimage (t.prev (s.image v))
  large := t.large
  next_lt inRange := s.preimage_lt _ (t.next_lt (s.image_lt _ inRange))
  prev_lt inRange := s.preimage_lt _ (t.prev_lt (s.image_lt _ inRange))
  prev_next inRange := by
    have moved := s.image_lt _ inRange
    rw [s.image_preimage _ (t.next_lt moved), t.prev_next moved, s.preimage_image _ inRange]
  next_prev inRange := by
    have moved := s.image_lt _ inRange
    rw [s.image_preimage _ (t.prev_lt moved), t.next_prev moved, s.preimage_image _ inRange]
  arc inRange := by
    simpa only [s.preimage_image _ inRange] using s.arc (t.arc (s.image_lt _ inRange))
  spreads P u inRange holds passes v alsoInRange := by
    rw [← s.preimage_image u inRange] at holds
    rw [← s.preimage_image v alsoInRange]
    refine t.spreads (P ∘ s.preimage) (s.image_lt u inRange) holds ?_ _ (s.image_lt v alsoInRange)
    intro w inRange holds
    have passed := passes _ (s.preimage_lt w inRange) holds
    rwa [s.image_preimage w inRange] at passed

theorem after_renamed (steps : Nat) :
    (s.renamed t).after p.anchor steps = s.preimage (t.after p.anchor steps) := by
  induction steps with
  | zero => exact s.preimage_anchor.symm
  | succ steps ih =>
    rw [Tour.after_succ, ih]
    exact congrArg (s.preimage ∘ t.next) (s.image_preimage _ (t.after_lt (p.anchor_lt t) _))

/-- The tour of which `t` is the image. -/
def source : Tour p.graph :=
  s.renamed (if reverses : s.reverses then t.reverse (s.undirected reverses) else t)

theorem after_source (column : Fin p.n) : (s.source t).after p.anchor (column + 1) =
    s.preimage (t.after p.anchor (s.ofColumn column + 1)) := by
  rw [source, after_renamed, ofColumn]
  split
  · have order := p.order_eq t
    rw [t.after_reverse _ (p.anchor_lt t) (rest := column.rev + 1) (by rw [Fin.val_rev]; omega)]
  · rfl

variable {s t}

/-- If a tour uses the image of a cell, then its source uses the cell. -/
theorem source_uses {cell : Cell p.n} (used : (p.matrix t).Uses (s.ofCell cell)) :
    (p.matrix (s.source t)).Uses cell := by
  rw [Positions.uses_iff, ofCell, Cell.column_of, Cell.row_of, ofRow, p.vertex_rowOf] at used
  rw [Positions.uses_iff, after_source, used, s.preimage_image _ (p.hasRow_vertex _).1]

/-- If the source of a tour lies within a set, then the tour lies within the image of the set. -/
theorem within_ofCells {cells : Cells p.n} (within : (p.matrix (s.source t)).Within cells) :
    (p.matrix t).Within (s.ofCells cells) := fun cell used =>
  s.mem_ofCells.2 (within _ (source_uses (by rwa [ofCell_sourceCell])))

end Symmetry
end Hamilton.Closure

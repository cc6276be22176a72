import Hamilton.Kinds.Closure.Cover
import Hamilton.Kinds.Closure.Gaps
import Hamilton.Kinds.Closure.Positions

/-!
# The cover from which a closure starts

This is Algorithm 1 of Swart et al. A cell is live if the gaps allow the steps from the anchor to
it, and from it back to the anchor. Two cells are in each other's blocks if the gaps allow the steps
from the earlier to the later.
-/

namespace Hamilton.Closure.Positions

variable (p : Positions) (t : Tour p.graph)

/-- The cells that are live at the start. -/
def initialLive (heads : Array Nat) : Cells p.n :=
  .ofRows fun row =>
    let out := gaps heads p.anchor (p.vertex row)
    let back := gaps heads (p.vertex row) p.anchor
    Bits.satisfying p.n fun column => out.allows (column + 1) && back.allows (p.n - column)

theorem within_initialLive : (p.matrix t).Within (p.initialLive (heads p.graph)) := by
  intro cell used
  rw [uses_iff] at used
  have order := p.order_eq t
  have returns : t.after (p.vertex cell.row) (p.n - cell.column) = p.anchor := by
    have round : cell.column + 1 + (p.n - cell.column) = p.graph.order := by omega
    rw [← used, ← t.after_add, round, t.after_order (p.anchor_lt t)]
  rw [initialLive, Cells.mem_ofRows, Bits.testBit_satisfying cell.column.isLt, Bool.and_eq_true]
  exact ⟨gaps_allows t (p.anchor_lt t) (p.position_lt t _) used,
    gaps_allows t (p.hasRow_vertex _).1 (by omega) returns⟩

/-- Two cells of a tour are as many steps apart as their columns, so the gaps allow that many. -/
theorem allows_of_uses {earlier later : Cell p.n} (usesEarlier : (p.matrix t).Uses earlier)
    (usesLater : (p.matrix t).Uses later) {steps : Nat}
    (apart : earlier.column + steps = later.column) :
    (gaps (heads p.graph) (p.vertex earlier.row) (p.vertex later.row)).allows steps := by
  have order := p.order_eq t
  apply gaps_allows t (p.hasRow_vertex _).1 (by omega)
  rw [← uses_iff.1 usesEarlier, ← uses_iff.1 usesLater, ← t.after_add, Nat.add_right_comm, apart]

/-- The places, from 0 to `2 n - 1`, that the vertex of `other` may have if the vertex of `row` is
at place `n`. They serve for each cell of `row`: shifted right by `n - c`, they are the columns that
`other` may have if that vertex is in column `c`. -/
def placesAround (heads : Array Nat) (row other : Fin p.n) : Nat :=
  let ahead := gaps heads (p.vertex row) (p.vertex other)
  let behind := gaps heads (p.vertex other) (p.vertex row)
  Bits.satisfying (2 * p.n) fun place =>
    if p.n ≤ place then ahead.allows (place - p.n) else behind.allows (p.n - place)

theorem testBit_placesAround {cell partner : Cell p.n} (usesCell : (p.matrix t).Uses cell)
    (usesPartner : (p.matrix t).Uses partner) :
    (p.placesAround (heads p.graph) cell.row partner.row).testBit
      (p.n - cell.column + partner.column) := by
  rw [placesAround, Bits.testBit_satisfying (by omega)]
  dsimp only
  split
  · exact p.allows_of_uses t usesCell usesPartner (by omega)
  · exact p.allows_of_uses t usesPartner usesCell (by omega)

/-- The live cells and the blocks at the start. A graph that is too small has no live cell. -/
def initialCover : Cover p.n :=
  let heads := heads p.graph
  let places := Vector.ofFn fun row => Vector.ofFn (p.placesAround heads row)
  let block (cell : Cell p.n) : Cells p.n :=
    .ofRows fun other => places[cell.row][other] >>> (p.n - cell.column)
  { live := if p.graph.tooSmall then ∅ else p.initialLive heads
    blocks := .ofFn fun number => block ⟨number⟩ }

/-- The initial cover holds of every Hamilton cycle. -/
theorem initialCover_holds : p.initialCover.Holds (p.matrix t) where
  live := by simpa [initialCover, t.not_tooSmall] using p.within_initialLive t
  block usesCell partner usesPartner := by
    simpa [initialCover, Cover.block] using p.testBit_placesAround t usesCell usesPartner

end Hamilton.Closure.Positions

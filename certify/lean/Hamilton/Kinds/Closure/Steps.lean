import Hamilton.Kinds.Closure.Replay

/-!
# The steps of a closure

Each step is a function from one `Replay` to the next, which gives `none` if it refuses. It is
followed by the proof that it keeps `Replay.Sound` true.
-/

namespace Hamilton.Closure.Replay

variable {p : Positions} {replay next : Replay p} {cell : Cell p.n}

/-- Give a key a new value in a list of pairs. -/
def store {α β : Type} [DecidableEq α] (key : α) (value : β) (pairs : List (α × β)) :
    List (α × β) :=
  (key, value) :: pairs.filter (·.1 ≠ key)

theorem mem_store {α β : Type} [DecidableEq α] {key : α} {value : β} {pairs : List (α × β)}
    {pair : α × β} (member : pair ∈ store key value pairs) : pair = (key, value) ∨ pair ∈ pairs :=
  (List.mem_cons.1 member).imp_right fun older => (List.mem_filter.1 older).1

theorem mem_of_lookup {α β : Type} [DecidableEq α] {key : α} {value : β} {pairs : List (α × β)}
    (found : pairs.lookup key = some value) : (key, value) ∈ pairs := by
  obtain ⟨_, _, rfl, _⟩ := List.lookup_eq_some_iff.1 found
  simp

/-! ## Steps that kill cells -/

/-- `lines`: a cycle uses some cell of each line, so it lies in the union of their blocks. -/
def useLines (replay : Replay p) (lines : List (Line p.n)) : Replay p :=
  { replay with cover := replay.cover.useLines lines }

theorem Sound.useLines (sound : replay.Sound) (lines : List (Line p.n)) :
    (replay.useLines lines).Sound :=
  sound.deduce fun _ _ holds => holds.useLines lines

/-- `hall`: some rows have no live cell in some columns, so they must take the other columns. -/
def useHallSet (replay : Replay p) (rows columns : Fin p.n → Bool) : Option (Replay p) :=
  (replay.cover.useHallSet rows columns).map fun cover => { replay with cover }

theorem Sound.useHallSet {rows columns : Fin p.n → Bool} (sound : replay.Sound)
    (accepted : replay.useHallSet rows columns = some next) : next.Sound := by
  obtain ⟨cover, deduced, rfl⟩ := Option.map_eq_some_iff.1 accepted
  exact sound.deduce fun _ _ holds => holds.useHallSet deduced

/-- `not`: a cell dies if, given that it is used, the lines leave no cell live. -/
def refuteByLines (replay : Replay p) (cell : Cell p.n) (lines : List (Line p.n)) :
    Option (Replay p) :=
  if ((replay.cover.given cell).useLines lines).live.isEmpty then
    some { replay with cover := replay.cover.kill cell }
  else none

theorem Sound.refuteByLines {lines : List (Line p.n)} (sound : replay.Sound)
    (accepted : replay.refuteByLines cell lines = some next) : next.Sound := by
  obtain ⟨empty, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 accepted
  refine sound.deduce fun t _ holds => holds.kill fun used => ?_
  exact ((holds.given used).useLines lines).not_isEmpty (p.n_pos t) empty

/-! ## Steps that begin assumptions -/

/-- `assume`: suppose that a cycle uses this cell. -/
def assume (replay : Replay p) (cell : Cell p.n) : Replay p :=
  replay.begin (.assume cell) (replay.cover.given cell)

theorem Sound.assume (sound : replay.Sound) (cell : Cell p.n) : (replay.assume cell).Sound :=
  sound.begin fun _ used holds => holds.given used

/-- `deny`: suppose that a cycle does not use both of these cells. -/
def deny (replay : Replay p) (first second : Cell p.n) : Replay p :=
  replay.begin (.deny first second) (replay.cover.exclude first {second})

theorem Sound.deny (sound : replay.Sound) (first second : Cell p.n) :
    (replay.deny first second).Sound :=
  sound.begin fun _ notBoth holds => holds.exclude fun usesFirst _ isSecond usesSecond =>
    notBoth ⟨usesFirst, Cells.mem_singleton.1 isSecond ▸ usesSecond⟩

/-- The cover given that a cell is used, with what the cell's own table adds to it. -/
def withOwnTable (replay : Replay p) (cell : Cell p.n) : Cover p.n :=
  match replay.tables.lookup cell with
  | some table => (replay.cover.given cell).intersect table
  | none => replay.cover.given cell

theorem Sound.withOwnTable {t : Tour p.graph} (sound : replay.Sound)
    (holds : replay.cover.Holds (p.matrix t)) (used : (p.matrix t).Uses cell) :
    (replay.withOwnTable cell).Holds (p.matrix t) := by
  unfold Replay.withOwnTable
  split
  next table found =>
    exact (holds.given used).intersect (sound.tables cell table (mem_of_lookup found) t used)
  next => exact holds.given used

/-- `under`: suppose that a cycle uses this cell, and take in what the tables say of it. Only the
cells that another cell's table leaves, given this one, stay in the other cell's block. -/
def under (replay : Replay p) (cell : Cell p.n) : Option (Replay p) :=
  if replay.levels.isEmpty then
    some <| replay.begin (.under cell) <|
      replay.tables.foldl (init := replay.withOwnTable cell) fun cover (other, table) =>
        cover.restrictBlock other (table.given cell).live
  else none

/-- If a cycle also uses the other cell, then the other cell's table holds of it. -/
theorem Sound.under (sound : replay.Sound) (accepted : replay.under cell = some next) :
    next.Sound := by
  obtain ⟨-, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 accepted
  refine sound.begin fun t used holds => ?_
  apply List.foldlRecOn (motive := (Cover.Holds · (p.matrix t)))
  · exact sound.withOwnTable holds used
  · intro cover holds (other, table) stored
    exact holds.restrictBlock fun usesOther =>
      ((sound.tables other table stored t usesOther).given used).live

/-! ## Steps that end assumptions -/

/-- `drop`: forget the last assumption, and all that followed from it. -/
def drop (replay : Replay p) : Option (Replay p) :=
  match replay.levels with
  | last :: outer => some { replay with cover := last.before, levels := outer }
  | [] => none

theorem Sound.drop (sound : replay.Sound) (accepted : replay.drop = some next) : next.Sound := by
  unfold Replay.drop at accepted
  split at accepted <;> cases accepted
  next levels => exact sound.conclude levels fun _ before _ => before

/-- What a cover becomes once an assumption is known to be false. -/
def opposite (cover : Cover p.n) : Assumption p.n → Cover p.n
  | .assume cell | .under cell => cover.kill cell
  | .deny first second => (cover.given first).given second

theorem opposite_holds {cover : Cover p.n} {matrix : Matrix p.n} {assumption : Assumption p.n}
    (holds : cover.Holds matrix) (disagrees : ¬matrix.Agrees assumption) :
    (opposite cover assumption).Holds matrix := by
  cases assumption with
  | assume | under => exact holds.kill disagrees
  | deny =>
    have ⟨usesFirst, usesSecond⟩ := Classical.not_not.1 disagrees
    exact (holds.given usesFirst).given usesSecond

/-- `refuted`: the last assumption has left no cell live, so its opposite holds. -/
def endRefuted (replay : Replay p) : Option (Replay p) :=
  match replay.levels, replay.cover.live.isEmpty with
  | last :: outer, true =>
    some { replay with cover := opposite last.before last.assumption, levels := outer }
  | _, _ => none

theorem Sound.endRefuted (sound : replay.Sound) (accepted : replay.endRefuted = some next) :
    next.Sound := by
  unfold Replay.endRefuted at accepted
  split at accepted <;> cases accepted
  next levels empty =>
    refine sound.conclude levels fun t before ifAgrees => opposite_holds before fun agrees => ?_
    exact (ifAgrees agrees).not_isEmpty (p.n_pos t) empty

/-- `end`: a cell that has died under the assumed one cannot go with it. After `under`, which is
always the outermost assumption, the cover is first stored as the cell's table. -/
def endAssumed (replay : Replay p) : Option (Replay p) :=
  match replay.levels with
  | ⟨.assume cell, before⟩ :: outer =>
    some { replay with cover := before.restrictBlock cell replay.cover.live, levels := outer }
  | [⟨.under cell, before⟩] =>
    some { replay with
      cover := before.restrictBlock cell replay.cover.live
      levels := []
      tables := store cell replay.cover replay.tables }
  | _ => none

/-- If one cell is all that is assumed, then the cover may be stored as its table. -/
theorem Sound.storeTable {before : Cover p.n} (sound : replay.Sound)
    (levels : replay.levels = [⟨.under cell, before⟩]) :
    { replay with tables := store cell replay.cover replay.tables }.Sound := by
  refine { sound with tables := fun other table stored t used => ?_ }
  obtain ⟨⟨⟩⟩ | older := mem_store stored
  · exact sound.cover t (levels ▸ List.forall_mem_singleton.2 used)
  · exact sound.tables other table older t used

theorem Sound.endAssumed (sound : replay.Sound) (accepted : replay.endAssumed = some next) :
    next.Sound := by
  unfold Replay.endAssumed at accepted
  split at accepted <;> cases accepted
  next levels =>
    exact sound.conclude levels fun _ before ifUsed =>
      before.restrictBlock fun used => (ifUsed used).live
  next levels =>
    exact (sound.storeTable levels).conclude levels fun _ before ifUsed =>
      before.restrictBlock fun used => (ifUsed used).live

/-! ## Steps that reuse what was shown elsewhere -/

/-- `symmetry`: declare the next symmetry, by the image of each vertex. -/
def declareSymmetry (replay : Replay p) (reverses : Bool) (images : List Nat) : Option (Replay p) :=
  (Symmetry.ofImages? p reverses images).map fun symmetry =>
    { replay with symmetries := replay.symmetries.push symmetry }

theorem Sound.declareSymmetry {reverses : Bool} {images : List Nat} (sound : replay.Sound)
    (accepted : replay.declareSymmetry reverses images = some next) : next.Sound := by
  obtain ⟨symmetry, -, rfl⟩ := Option.map_eq_some_iff.1 accepted
  exact { sound with }

/-- Whether a symmetry maps the assumed cells to assumed cells, and there is no denial. -/
def keepsAssumptions (replay : Replay p) (s : Symmetry p) : Bool :=
  (assumedCells? replay.levels).any fun cells => cells.all (s.ofCell · ∈ cells)

/-- Then a cycle that agrees with the assumptions is the image of another that agrees with them, so
the cover holds of that other. -/
theorem Sound.holds_source {s : Symmetry p} {t : Tour p.graph} (sound : replay.Sound)
    (keeps : replay.keepsAssumptions s) (agrees : (p.matrix t).AgreesWith replay.levels) :
    replay.cover.Holds (p.matrix (s.source t)) := by
  simp only [keepsAssumptions, Option.any_eq_true, List.all_eq_true, decide_eq_true_eq] at keeps
  obtain ⟨cells, assumed, closed⟩ := keeps
  apply sound.cover
  rw [Matrix.agreesWith_iff assumed] at agrees ⊢
  exact fun cell member => Symmetry.source_uses (agrees _ (closed cell member))

/-- Carry the live cells over by a symmetry, or else the live cells in the block of one cell. -/
def mirrored (cover : Cover p.n) (s : Symmetry p) : Option (Cell p.n) → Cover p.n
  | none => cover.keepOnly (s.ofCells cover.live)
  | some cell => cover.restrictBlock (s.ofCell cell) (s.ofCells (cover.given cell).live)

theorem mirrored_holds {cover : Cover p.n} {s : Symmetry p} {t : Tour p.graph}
    (holds : cover.Holds (p.matrix t)) (ofSource : cover.Holds (p.matrix (s.source t))) :
    ∀ block, (mirrored cover s block).Holds (p.matrix t)
  | none => holds.keepOnly (Symmetry.within_ofCells ofSource.live)
  | some _ => holds.restrictBlock fun usesImage =>
    Symmetry.within_ofCells (ofSource.given (Symmetry.source_uses usesImage)).live

/-- `mirror`: use a symmetry that keeps the assumptions. The format also demands that it fix the
cell whose table is open, which soundness does not need. -/
def mirror (replay : Replay p) (number : Nat) (block : Option (Cell p.n)) : Option (Replay p) :=
  replay.symmetries[number]?.bind fun s =>
    if replay.keepsAssumptions s ∧ (openTable? replay.levels).all fun cell => s.ofCell cell = cell
    then some { replay with cover := mirrored replay.cover s block }
    else none

theorem Sound.mirror {number : Nat} {block : Option (Cell p.n)} (sound : replay.Sound)
    (accepted : replay.mirror number block = some next) : next.Sound := by
  obtain ⟨s, -, accepted⟩ := Option.bind_eq_some_iff.1 accepted
  obtain ⟨⟨keeps, -⟩, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 accepted
  exact sound.deduce fun _ agrees holds =>
    mirrored_holds holds (sound.holds_source keeps agrees) block

/-- `keep`: put aside what is known under the assumptions in force, none of which is a denial. -/
def keep (replay : Replay p) (number : Nat) : Option (Replay p) :=
  (assumedCells? replay.levels).map fun cells =>
    { replay with kept := store number ⟨cells, replay.cover, openTable? replay.levels⟩ replay.kept }

theorem Sound.keep {number : Nat} (sound : replay.Sound)
    (accepted : replay.keep number = some next) : next.Sound := by
  obtain ⟨cells, assumed, rfl⟩ := Option.map_eq_some_iff.1 accepted
  refine { sound with kept := fun other case stored t uses => ?_ }
  obtain ⟨⟨⟩⟩ | older := mem_store stored
  · exact sound.cover t ((Matrix.agreesWith_iff assumed).2 uses)
  · exact sound.kept other case older t uses

/-- `recall`: what was put aside holds wherever each of its assumed cells is alone in its row. The
format also keeps a case within the table that was open for it, which soundness does not need. -/
def recall (replay : Replay p) (number : Nat) : Option (Replay p) :=
  (replay.kept.lookup number).bind fun case =>
    if case.cells.all replay.cover.forces ∧ case.table ∈ [none, openTable? replay.levels] then
      some { replay with cover := replay.cover.intersect case.cover }
    else none

theorem Sound.recall {number : Nat} (sound : replay.Sound)
    (accepted : replay.recall number = some next) : next.Sound := by
  obtain ⟨case, found, accepted⟩ := Option.bind_eq_some_iff.1 accepted
  obtain ⟨⟨forced, -⟩, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 accepted
  refine sound.deduce fun t _ holds => holds.intersect ?_
  exact sound.kept number case (mem_of_lookup found) t fun cell assumed =>
    holds.uses_of_forces (List.all_eq_true.1 forced cell assumed)

end Hamilton.Closure.Replay

import Hamilton.Kind
import Hamilton.Kinds.Closure.Initial
import Hamilton.Kinds.Closure.Read
import Hamilton.Kinds.Closure.Steps

/-!
# The kind `closure`: the steps of the Weak Closure Algorithm

Let every Hamilton cycle start at one vertex, the *anchor*. A cycle is then a permutation matrix,
with a row for each other vertex and a column for each position after the anchor. It *uses* the
*cell* of a vertex and a position if it has that vertex there.

The checker keeps a *cover*: a set of *live* cells, and for each cell a set of cells, its *block*.
It also keeps a stack of assumptions, such as that the cycle uses a certain cell. One statement
stays true throughout:

> If a Hamilton cycle agrees with the assumptions in force, then all its cells are live, and they
> all lie in the block of each of them.

At the start it is true because the first cover excludes only what the graph's distances forbid.
Each step then shrinks the cover, or begins or ends an assumption, and keeps it true. If at the end
no assumption is in force and no cell is live, then there is no Hamilton cycle.

The files in `Closure/` are best read in this order:

| File | What it has |
|---|---|
| `Matrix` | Permutation matrices, their rows and columns, and Hall's argument |
| `Positions` | The matrix of a Hamilton cycle |
| `Cover` | Covers, and the deductions that shrink them |
| `Gaps`, `Initial` | The graph's distances, and the first cover |
| `Symmetry` | How an automorphism moves cycles and cells |
| `Replay` | The checker's state, and the statement above as `Replay.Sound` |
| `Steps` | Each step, with the proof that it keeps the statement true |
| `Bits`, `Cells`, `Read` | How sets are stored and steps are read; the argument is not in these |
-/

namespace Hamilton.Closure

variable {p : Positions} {replay next : Replay p}

/-- The state before the first step. -/
def Replay.start (p : Positions) : Replay p := { cover := p.initialCover }

theorem Replay.start_sound (p : Positions) : (Replay.start p).Sound where
  cover t _ := p.initialCover_holds t
  saved := trivial
  kept _ _ stored := absurd stored List.not_mem_nil
  tables _ _ stored := absurd stored List.not_mem_nil

/-- Take one step, or refuse it. -/
def Replay.step (replay : Replay p) : Step p.n → Option (Replay p)
  | .lines lines => replay.useLines lines
  | .hall rows columns => replay.useHallSet rows columns
  | .not cell lines => replay.refuteByLines cell lines
  | .assume cell => replay.assume cell
  | .deny first second => replay.deny first second
  | .under cell => replay.under cell
  | .drop => replay.drop
  | .refuted => replay.endRefuted
  | .end => replay.endAssumed
  | .symmetry reverses images => replay.declareSymmetry reverses images
  | .mirror number block => replay.mirror number block
  | .keep number => replay.keep number
  | .recall number => replay.recall number

/-- No step that is accepted loses a Hamilton cycle. -/
theorem Replay.Sound.step {step : Step p.n} (sound : replay.Sound)
    (accepted : replay.step step = some next) : next.Sound := by
  cases step with
  | lines lines => exact Option.some.inj accepted ▸ sound.useLines lines
  | hall => exact sound.useHallSet accepted
  | not => exact sound.refuteByLines accepted
  | assume cell => exact Option.some.inj accepted ▸ sound.assume cell
  | deny first second => exact Option.some.inj accepted ▸ sound.deny first second
  | under => exact sound.under accepted
  | drop => exact sound.drop accepted
  | refuted => exact sound.endRefuted accepted
  | «end» => exact sound.endAssumed accepted
  | symmetry => exact sound.declareSymmetry accepted
  | mirror => exact sound.mirror accepted
  | keep => exact sound.keep accepted
  | recall => exact sound.recall accepted

/-- Whether these steps, read one at a time, are all accepted, and leave no assumption in force and
no cell live. -/
def Replay.refutes (allLines : Array (Line p.n)) (replay : Replay p) : List String → Bool
  | [] => replay.levels.isEmpty && replay.cover.live.isEmpty
  | text :: rest =>
    match (readStep allLines text).bind replay.step with
    | some next => next.refutes allLines rest
    | none => false

theorem Replay.Sound.refutes {allLines : Array (Line p.n)} {steps : List String}
    (sound : replay.Sound) (accepted : replay.refutes allLines steps) (t : Tour p.graph) :
    False := by
  fun_induction Replay.refutes allLines replay steps with
  | case1 replay =>
    obtain ⟨noAssumption, noneLive⟩ := Bool.and_eq_true_iff.1 accepted
    have agrees : (p.matrix t).AgreesWith replay.levels := List.isEmpty_iff.1 noAssumption ▸ nofun
    exact (sound.cover t agrees).not_isEmpty (p.n_pos t) noneLive
  | case2 replay text rest next taken ih =>
    obtain ⟨step, -, stepAccepted⟩ := Option.bind_eq_some_iff.1 taken
    exact ih (sound.step stepAccepted) accepted
  | case3 => contradiction

/-- A certificate of this kind. Its steps stay text until the size of the matrix is known. -/
structure Proof where
  anchor : Nat
  steps : List String

/-- Take the anchor from the header, and as many lines as it states steps. -/
def read (header : Json) (lines : List String) : Option (Proof × List String) := do
  let anchor ← (← header.get? "anchor").natural?
  let count ← (← header.get? "steps").natural?
  let (steps, rest) ← Text.readLines count some lines
  return ({ anchor, steps }, rest)

/-- Replay the steps, from the cover that the graph and the anchor give. -/
def check (graph : Graph) (proof : Proof) : Bool :=
  if fits : proof.anchor ≤ graph.order - 1 ∧ graph.order ≤ maxOrder then
    let p : Positions := ⟨graph, proof.anchor, fits.1⟩
    (Replay.start p).refutes (Line.all p.n) proof.steps
  else false

/-- A graph whose closure is accepted has no Hamilton cycle. -/
theorem check_sound {g : Graph} {proof : Proof} (accepted : check g proof) (t : Tour g) :
    False := by
  unfold check at accepted
  split at accepted
  · exact (Replay.start_sound _).refutes accepted t
  · contradiction

/-- The kind `closure`. -/
def kind : Kind := .ofReader "closure" read check fun _ => check_sound

end Hamilton.Closure

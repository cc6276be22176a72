import Std.Data.HashMap
import Std.Data.HashSet
import Hamilton.Text

/-!
# LRAT proofs whose lemmas all follow by unit propagation

A proof adds clauses, its lemmas, to a formula, until it reaches the empty clause. Each lemma names
earlier clauses as its hints. With the lemma's literals false, each hint but the last must have one
literal left, which is then true, and the last hint must be false. So a model of the hints is a
model of the lemma. The empty clause has no model, and so the formula has none.
-/

namespace Hamilton.Lrat

open Std (HashMap HashSet)

/-- Some literals, of which one must be true. The negation of the literal `k` is `-k`. -/
abbrev Clause := List Int

/-- The clauses that a hint may name, by their ids. -/
abbrev Held := HashMap Nat Clause

/-- A choice of true literals, which never has both a literal and its negation. -/
structure Assignment where
  IsTrue : Int → Prop
  consistent : ∀ {literal}, IsTrue literal → ¬IsTrue (-literal)

/-- Some literal of the clause is true. -/
def Assignment.Satisfies (model : Assignment) (clause : Clause) : Prop :=
  ∃ literal ∈ clause, model.IsTrue literal

/-- Every clause that is held has a true literal. -/
def Assignment.SatisfiesAll (model : Assignment) (held : Held) : Prop :=
  ∀ (id : Nat) clause, held[id]? = some clause → model.Satisfies clause

variable {model : Assignment} {held : Held}

/-! ## One lemma -/

/-- The literal of a clause that is not `falsified`, if there is just one. It may be repeated. -/
def forced? (falsified : HashSet Int) (clause : Clause) : Option Int :=
  match clause.filter (!falsified.contains ·) with
  | literal :: others => if others.all (· == literal) then some literal else none
  | [] => none

theorem forced?_sound {falsified : HashSet Int} {clause : Clause} {forced : Int}
    (unit : forced? falsified clause = some forced) (satisfied : model.Satisfies clause)
    (allFalse : ∀ literal ∈ falsified, ¬model.IsTrue literal) : model.IsTrue forced := by
  obtain ⟨literal, mem, isTrue⟩ := satisfied
  have left : literal ∈ clause.filter (!falsified.contains ·) := by grind
  unfold forced? at unit
  generalize clause.filter (!falsified.contains ·) = remaining at unit left
  grind

/-- Whether each hint but the last forces a literal, and the last is then false. -/
def conflicts (held : Held) (falsified : HashSet Int) : (hints : List Nat) → Bool
  | [] => false
  | [last] => held[last]?.any (·.all falsified.contains)
  | hint :: hints =>
    match held[hint]?.bind (forced? falsified) with
    | some forced => conflicts held (falsified.insert (-forced)) hints
    | none => false

/-- If some literals lead to a conflict when they are false, then no model makes them all false. -/
theorem conflicts_sound {falsified : HashSet Int} {hints : List Nat}
    (satisfied : model.SatisfiesAll held) (conflict : conflicts held falsified hints)
    (allFalse : ∀ literal ∈ falsified, ¬model.IsTrue literal) : False := by
  fun_induction conflicts held falsified hints with
  | case1 | case4 => contradiction
  | case2 falsified last =>
    obtain ⟨clause, found, isFalse⟩ := (Option.any_eq_true _ _).1 conflict
    obtain ⟨literal, mem, isTrue⟩ := satisfied last clause found
    exact allFalse literal (List.all_eq_true.1 isFalse literal mem) isTrue
  | case3 falsified hint hints _ forced forces ih =>
    obtain ⟨clause, found, unit⟩ := Option.bind_eq_some_iff.1 forces
    have := model.consistent (forced?_sound unit (satisfied hint clause found) allFalse)
    exact ih conflict (by grind)

/-- A model of the clauses that are held is a model of a lemma that follows from them. -/
theorem Assignment.SatisfiesAll.lemma {clause : Clause} {hints : List Nat}
    (satisfied : model.SatisfiesAll held) (conflict : conflicts held (.ofList clause) hints) :
    model.Satisfies clause :=
  Classical.byContradiction fun unsatisfied =>
    conflicts_sound satisfied conflict fun literal mem isTrue =>
      unsatisfied ⟨literal, by simpa using mem, isTrue⟩

/-! ## The lines of a proof -/

/-- A line adds a clause, or drops some that are no longer needed. -/
inductive Step where
  /-- `id literals 0 hints 0` -/
  | lemma (id : Nat) (clause : Clause) (hints : List Nat)
  /-- `id d ids 0` -/
  | deletion (ids : List Nat)

/-- Positive numbers, and then a zero that ends the line. -/
def readIds (words : List String) : Option (List Nat) := do
  let (ids, [0]) := (← words.mapM Text.natural?).span (· != 0) | none
  return ids

/-- Read a line. The id that opens a deletion means nothing. -/
def Step.read (line : String) : Option Step :=
  match Text.words line with
  | id :: "d" :: words => Text.integer? id *> (readIds words).map deletion
  | id :: words => do
    let (literals, _ :: hints) := words.span (Text.natural? · != some 0) | none
    return .lemma (← Text.natural? id) (← literals.mapM Text.integer?) (← readIds hints)
  | [] => none

/-- Drop some clauses, each of which must be there. -/
def delete (held : Held) : (ids : List Nat) → Option Held
  | [] => some held
  | id :: ids => if held.contains id then delete (held.erase id) ids else none

theorem Assignment.SatisfiesAll.delete {ids : List Nat} {kept : Held}
    (satisfied : model.SatisfiesAll held) (deleted : delete held ids = some kept) :
    model.SatisfiesAll kept := by
  fun_induction Lrat.delete held ids <;> grind [SatisfiesAll]

theorem Assignment.SatisfiesAll.insert {clause : Clause} (satisfied : model.SatisfiesAll held)
    (id : Nat) (new : model.Satisfies clause) : model.SatisfiesAll (held.insert id clause) := by
  grind [SatisfiesAll]

/-- Follow a proof to its first empty clause, and return the lines after that. A lemma must have
an id above the `last` one, and no variable above `variables`. -/
def follow (variables last : Nat) (held : Held) : List String → Option (List String)
  | [] => none
  | line :: rest =>
    match Step.read line with
    | some (.lemma id clause hints) =>
      if last < id ∧ id < 2 ^ 63 ∧ clause.all (·.natAbs ≤ variables) ∧
          conflicts held (.ofList clause) hints then
        if clause = [] then some rest else follow variables id (held.insert id clause) rest
      else none
    | some (.deletion ids) =>
      match delete held ids with
      | some kept => follow variables last kept rest
      | none => none
    | none => none

/-- A proof cannot be followed to its end from clauses that have a model. -/
theorem follow_eq_none {variables last : Nat} {lines : List String}
    (satisfied : model.SatisfiesAll held) : follow variables last held lines = none := by
  fun_induction follow variables last held lines with
  | case2 _ _ _ _ _ _ _ valid =>
    obtain ⟨_, mem, _⟩ := satisfied.lemma valid.2.2.2
    contradiction
  | case3 _ _ _ _ id _ _ _ valid _ ih =>
    exact ih (satisfied.insert id (satisfied.lemma valid.2.2.2))
  | case5 _ _ _ _ _ _ _ deleted ih => exact ih (satisfied.delete deleted)
  | _ => rfl

/-! ## A whole proof -/

/-- Hold the clauses of a formula, with ids from 1. -/
def hold (formula : List Clause) : Held :=
  formula.foldl (fun held clause => held.insert (held.size + 1) clause) ∅

theorem satisfiesAll_hold {formula : List Clause}
    (satisfied : ∀ clause ∈ formula, model.Satisfies clause) : model.SatisfiesAll (hold formula) :=
  List.foldlRecOn formula _ (by simp [Assignment.SatisfiesAll]) fun _ earlier clause mem =>
    earlier.insert _ (satisfied clause mem)

/-- Check the proof that comes first in `lines`. If it holds, return the lines after it. -/
def checkProof (formula : List Clause) (lines : List String) : Option (List String) :=
  let variables := formula.foldl (List.foldl fun most literal => max most literal.natAbs) 0
  follow variables formula.length (hold formula) lines

/-- No proof refutes a formula that has a model. -/
theorem checkProof_eq_none {formula : List Clause} {lines : List String}
    (satisfied : ∀ clause ∈ formula, model.Satisfies clause) : checkProof formula lines = none :=
  follow_eq_none (satisfiesAll_hold satisfied)

end Hamilton.Lrat

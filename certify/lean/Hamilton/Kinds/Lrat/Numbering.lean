import Hamilton.Kinds.Lrat.Propagation

/-!
# From variables with names to variables with numbers

A formula is easiest to understand if the name of each variable says what it means. A proof has
numbers instead. Different variables get different numbers, so a model of the formula with names
gives a model of the formula with numbers.
-/

namespace Hamilton.Lrat

open Std (HashMap)

/-- A variable that has a name, or its negation. -/
inductive Literal (Name : Type) where
  | yes (name : Name)
  | no (name : Name)

variable {Name : Type}

/-- The variable of a literal. -/
def Literal.name : Literal Name → Name
  | yes name | no name => name

/-- The literal is true, where `meaning` says which variables are. -/
@[simp] def Literal.Holds (meaning : Name → Prop) : Literal Name → Prop
  | yes name => meaning name
  | no name => ¬meaning name

/-- Each clause of the formula has a true literal. -/
def IsModel (meaning : Name → Prop) (formula : List (List (Literal Name))) : Prop :=
  ∀ clause ∈ formula, ∃ literal ∈ clause, literal.Holds meaning

@[simp] theorem isModel_append {meaning : Name → Prop} {first second : List (List (Literal Name))} :
    IsModel meaning (first ++ second) ↔ IsModel meaning first ∧ IsModel meaning second :=
  List.forall_mem_append

@[simp] theorem isModel_flatMap {α : Type} {meaning : Name → Prop} {items : List α}
    {clauses : α → List (List (Literal Name))} :
    IsModel meaning (items.flatMap clauses) ↔ ∀ item ∈ items, IsModel meaning (clauses item) :=
  List.forall_mem_flatMap

/-- The variables of a formula, as often as they occur. -/
def namesIn (formula : List (List (Literal Name))) : List Name :=
  formula.flatMap (·.map Literal.name)

variable [DecidableEq Name] [Hashable Name]

/-- Number the names from 1, in the order in which they first occur. -/
def numbering (names : List Name) : HashMap Name Nat :=
  names.foldl (fun numbers name => numbers.insertIfNew name (numbers.size + 1)) ∅

/-- The names have different numbers, from 1 up to the count of names. -/
structure IsNumbering (numbers : HashMap Name Nat) : Prop where
  range : ∀ name ∈ numbers, 0 < numbers.getD name 0 ∧ numbers.getD name 0 ≤ numbers.size
  injective : ∀ a ∈ numbers, ∀ b ∈ numbers, numbers.getD a 0 = numbers.getD b 0 → a = b

theorem isNumbering_numbering (names : List Name) : IsNumbering (numbering names) := by
  refine List.foldlRecOn names _ ⟨by simp, by simp⟩ fun numbers ⟨range, injective⟩ name _ => ?_
  constructor
  all_goals
    simp only [HashMap.mem_insertIfNew, HashMap.getD_insertIfNew, HashMap.size_insertIfNew]
    grind only

theorem mem_numbering {names : List Name} {name : Name} (mem : name ∈ names) :
    name ∈ numbering names := by
  rw [numbering, List.foldl_eq_foldr_reverse]
  rw [← List.mem_reverse] at mem
  generalize names.reverse = reversed at mem
  induction mem <;> simp [*]

/-- The literal as a proof writes it. -/
def Literal.number (numbers : HashMap Name Nat) : Literal Name → Int
  | yes name => numbers.getD name 0
  | no name => -(numbers.getD name 0 : Nat)

/-- The assignment in which the numbers of the true literals are true. -/
def IsNumbering.assignment {numbers : HashMap Name Nat} (valid : IsNumbering numbers)
    (meaning : Name → Prop) : Assignment where
  IsTrue number := ∃ literal : Literal Name,
    literal.name ∈ numbers ∧ literal.Holds meaning ∧ literal.number numbers = number
  consistent := by
    rintro _ ⟨a, knownA, holdsA, rfl⟩ ⟨b, knownB, holdsB, opposite⟩
    have positive := (valid.range _ knownA).1
    have same := valid.injective _ knownA _ knownB
    cases a <;> cases b <;> grind only [Literal.name, Literal.number, Literal.Holds]

/-- The formula with numbers for names. Those of `first` get the lowest, in their order. -/
def numbered (first : List Name) (formula : List (List (Literal Name))) : List Clause :=
  let numbers := numbering (first ++ namesIn formula)
  formula.map (·.map (Literal.number numbers))

/-- A formula that has a model still has one when it is numbered. -/
theorem IsModel.numbered {meaning : Name → Prop} {formula : List (List (Literal Name))}
    (isModel : IsModel meaning formula) (first : List Name) :
    ∃ model : Assignment, ∀ clause ∈ numbered first formula, model.Satisfies clause := by
  refine ⟨(isNumbering_numbering (first ++ namesIn formula)).assignment meaning, ?_⟩
  refine List.forall_mem_map.2 fun clause inFormula => ?_
  obtain ⟨literal, inClause, holds⟩ := isModel clause inFormula
  have occurs : literal.name ∈ namesIn formula :=
    List.mem_flatMap_of_mem inFormula (List.mem_map_of_mem inClause)
  exact ⟨_, List.mem_map_of_mem inClause, literal, mem_numbering (by simp [occurs]), holds, rfl⟩

end Hamilton.Lrat

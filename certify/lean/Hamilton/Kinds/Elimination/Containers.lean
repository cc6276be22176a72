import Std.Data.HashMap
import Std.Data.HashSet
import Hamilton.Pairs

/-! # Lists in hash tables and in arrays, and the proofs that nothing in them is lost -/

namespace Hamilton.Elimination

open Std (HashMap HashSet)

variable {α β : Type}

/-! ## Hash tables -/

section

variable [BEq β] [Hashable β]

/-- The items, in groups that have the same key. -/
@[specialize] def groupsBy (key : α → β) (items : List α) : HashMap β (List α) :=
  items.foldr (init := ∅) fun item groups =>
    groups.alter (key item) fun group => item :: group.getD []

theorem mem_groupsBy [LawfulBEq β] (key : α → β) {items : List α} {item : α} (mem : item ∈ items) :
    ∃ group, (key item, group) ∈ (groupsBy key items).toList ∧ item ∈ group := by
  simp only [HashMap.mem_toList_iff_getElem?_eq_some]
  induction items with
  | nil => contradiction
  | cons first rest ih =>
    rw [groupsBy, List.foldr_cons, ← groupsBy, HashMap.getElem?_alter]
    grind

/-- All that `make` gives for the items, with no repeats. -/
@[specialize] def gather (items : List α) (make : α → List β) : HashSet β :=
  items.foldr (fun item found => found.insertMany (make item)) ∅

theorem mem_gather [LawfulBEq β] {items : List α} {make : α → List β} {made : β} :
    made ∈ gather items make ↔ ∃ item ∈ items, made ∈ make item := by
  induction items with
  | nil => simp [gather]
  | cons first rest ih =>
    rw [gather, List.foldr_cons, ← gather, HashSet.mem_insertMany_list, ih]
    simp [or_comm]

end

/-! ## Arrays of lists -/

/-- All the items in an array of lists. -/
def contents (lists : Array (List α)) : List α := lists.toList.flatten

theorem contents_replicate {count : Nat} : contents (.replicate count ([] : List α)) = [] := by
  simp [contents]

/-- Taking one of the lists out of the array loses nothing. -/
theorem contents_take (lists : Array (List α)) (place : Nat) :
    (contents lists).Perm (lists.getD place [] ++ contents (lists.setIfInBounds place [])) := by
  obtain ⟨lists⟩ := lists
  simp only [contents, Array.getD_eq_getD_getElem?, List.getElem?_toArray,
    Array.toList_setIfInBounds]
  induction lists generalizing place with
  | nil => rfl
  | cons first rest ih =>
    cases place with
    | zero => rfl
    | succ place => exact ((ih place).append_left first).trans (List.perm_append_comm_assoc ..)

/-- An item that is put into one of the lists is then in the array. -/
theorem contents_put {lists : Array (List α)} {place : Nat} (within : place < lists.size)
    (item : α) : (contents (lists.modify place (item :: ·))).Perm (item :: contents lists) := by
  obtain ⟨lists⟩ := lists
  simp only [contents, Array.toList_modify]
  induction lists generalizing place with
  | nil => contradiction
  | cons first rest ih =>
    cases place with
    | zero => rfl
    | succ place =>
      exact ((ih (Nat.lt_of_succ_lt_succ within)).append_left first).trans List.perm_middle

theorem contents_grouped {count : Nat} {key : α → Nat} (within : ∀ item, key item < count)
    (items : List α) :
    (contents (grouped count (items.map fun item => (key item, item)))).Perm items := by
  induction items with
  | nil => exact .of_eq contents_replicate
  | cons item rest ih =>
    exact (contents_put (size_grouped.symm ▸ within item) item).trans (ih.cons item)

end Hamilton.Elimination

/-! # Lists of pairs: swapped, sorted and grouped -/

namespace Hamilton

theorem mem_swapped {α β : Type} {pairs : List (α × β)} {a : α} {b : β} :
    (b, a) ∈ pairs.map Prod.swap ↔ (a, b) ∈ pairs :=
  ⟨by grind [Prod.swap], fun mem => List.mem_map.2 ⟨_, mem, rfl⟩⟩

/-! ## Sorting -/

/-- The order of pairs: by their first members, and then by their second. -/
def Before (e f : Nat × Nat) : Prop := e.1 < f.1 ∨ (e.1 = f.1 ∧ e.2 < f.2)

instance (e f : Nat × Nat) : Decidable (Before e f) := by unfold Before; infer_instance

/-- Whether each pair comes before the next. -/
def ascends : List (Nat × Nat) → Bool
  | e :: f :: rest => Before e f && ascends (f :: rest)
  | _ => true

theorem ascends_sound {pairs : List (Nat × Nat)} (h : ascends pairs) : pairs.Pairwise Before := by
  fun_induction ascends pairs with
  | case1 e f rest ih => grind [Before, List.pairwise_cons]
  | case2 pairs short =>
    match pairs with
    | [] | [_] => simp
    | e :: f :: rest => exact (short e f rest rfl).elim

/-- Sort pairs, and drop those that repeat. -/
def sortedPairs (pairs : List (Nat × Nat)) : List (Nat × Nat) :=
  (pairs.mergeSort fun e f => ¬Before f e).foldr (init := []) fun e kept =>
    if kept.head? = some e then kept else e :: kept

@[simp] theorem mem_sortedPairs {pairs : List (Nat × Nat)} {e : Nat × Nat} :
    e ∈ sortedPairs pairs ↔ e ∈ pairs := by
  rw [sortedPairs, ← List.mem_mergeSort (l := pairs) (le := fun e f => ¬Before f e)]
  induction pairs.mergeSort fun e f => ¬Before f e with
  | nil => simp
  | cons f rest ih => grind [List.mem_of_mem_head?]

/-! ## Grouping -/

/-- For each number below `count`, the values that are paired with it, in their order. -/
def grouped {α : Type} (count : Nat) (pairs : List (Nat × α)) : Array (List α) :=
  pairs.foldr (fun (key, value) groups => groups.modify key (value :: ·)) (.replicate count [])

@[simp] theorem size_grouped {α : Type} {count : Nat} {pairs : List (Nat × α)} :
    (grouped count pairs).size = count := by
  induction pairs <;> simp_all [grouped]

theorem mem_grouped {α : Type} {count key : Nat} {pairs : List (Nat × α)} {value : α} :
    value ∈ (grouped count pairs)[key]! ↔ key < count ∧ (key, value) ∈ pairs := by
  have empty : (default : List α) = [] := rfl
  induction pairs with
  | nil => grind [grouped]
  | cons pair rest ih =>
    have size := size_grouped (count := count) (pairs := rest)
    have step : grouped count (pair :: rest) = (grouped count rest).modify pair.1 (pair.2 :: ·) :=
      rfl
    grind

/-- The lemmas about groups have `[key]!`, and code whose key may be out of range has `getD`. -/
theorem getD_nil {α : Type} (groups : Array (List α)) (key : Nat) :
    groups.getD key [] = groups[key]! :=
  Array.getElem!_eq_getD.symm

end Hamilton

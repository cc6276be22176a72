import Hamilton.Tour

/-! # Sums over lists, and over the steps of a tour -/

namespace Hamilton.Counting

variable {α β : Type} {items : List α} {value other : α → Int}

/-- The sum of the values of the items. Unlike `List.sum`, it needs no stack. -/
def total (items : List α) (value : α → Int) : Int := items.foldr (value · + ·) 0

@[simp] theorem total_nil : total [] value = 0 := rfl

@[simp] theorem total_cons {item : α} :
    total (item :: items) value = value item + total items value := rfl

@[simp] theorem total_zero : total items (fun _ => 0) = 0 := by
  induction items <;> simp [*]

theorem total_add : total items (fun a => value a + other a) =
    total items value + total items other := by
  induction items with
  | nil => rfl
  | cons _ _ ih => simp only [total_cons]; omega

theorem total_map {source : List β} {f : β → α} :
    total (source.map f) value = total source fun b => value (f b) := List.foldr_map

theorem total_perm {shuffled : List α} (perm : items.Perm shuffled) :
    total items value = total shuffled value :=
  perm.foldr_eq' (fun a _ b _ => Int.add_left_comm (value b) (value a)) 0

theorem total_le_total (le : ∀ a ∈ items, value a ≤ other a) :
    total items value ≤ total items other := by
  induction items with
  | nil => simp
  | cons item rest ih =>
    rw [List.forall_mem_cons] at le
    exact Int.add_le_add le.1 (ih le.2)

/-- With no negative values, different items add up to no more than a list that has them all. -/
theorem total_le_of_subset [DecidableEq α] {all : List α} (nonnegative : ∀ a, 0 ≤ value a)
    (different : items.Nodup) (subset : items ⊆ all) : total items value ≤ total all value := by
  induction items generalizing all with
  | nil => simpa using total_le_total (items := all) fun a _ => nonnegative a
  | cons item rest ih =>
    obtain ⟨new, different⟩ := List.nodup_cons.1 different
    obtain ⟨mem, subset⟩ := List.cons_subset.1 subset
    rw [total_perm (List.perm_cons_erase mem)]
    refine Int.add_le_add_left (ih different fun a later => ?_) _
    exact (List.mem_erase_of_ne (ne_of_mem_of_not_mem later new)).2 (subset later)

/-- Each vertex is the head of one step of a tour, so a sum over the heads is one over the
vertices. -/
theorem total_next {g : Graph} (t : Tour g) (value : Nat → Int) :
    total (List.range g.order) (fun v => value (t.next v)) = total (List.range g.order) value := by
  rw [← total_map, total_perm t.perm_next]

end Hamilton.Counting

/-!
# Sets of numbers, as the bits of one number

The number `i` belongs to the set `bits` if `bits.testBit i`.
-/

namespace Hamilton.Closure.Bits

/-- The set whose one member is `i`. -/
def single (i : Nat) : Nat := 1 <<< i

@[simp] theorem testBit_single {i j : Nat} : (single i).testBit j ↔ j = i := by
  simp [single, Nat.one_shiftLeft, Nat.testBit_two_pow, eq_comm]

/-- The members of `bits` that are not in `removed`. -/
def without (bits removed : Nat) : Nat := bits ^^^ (bits &&& removed)

@[simp] theorem testBit_without {bits removed i : Nat} :
    (without bits removed).testBit i ↔ bits.testBit i ∧ ¬removed.testBit i := by
  rw [without, Nat.testBit_xor, Nat.testBit_and]
  cases bits.testBit i <;> simp

/-- The union of the sets that `setOf` gives for the items. -/
@[specialize] def unionOf {α : Type} (setOf : α → Nat) (items : List α) : Nat :=
  items.foldr (fun item union => setOf item ||| union) 0

@[simp] theorem testBit_unionOf {α : Type} {setOf : α → Nat} {items : List α} {i : Nat} :
    (unionOf setOf items).testBit i ↔ ∃ item ∈ items, (setOf item).testBit i := by
  induction items <;> simp_all [unionOf]

/-- The members of a set, from the greatest down. The greatest is the number's `log2`. -/
def members (bits : Nat) : List Nat :=
  if bits = 0 then [] else bits.log2 :: members (bits % single bits.log2)
decreasing_by
  rw [single, Nat.one_shiftLeft]
  exact Nat.lt_of_lt_of_le (Nat.mod_lt _ (Nat.two_pow_pos _)) (Nat.log2_self_le ‹_›)

@[simp] theorem mem_members {bits i : Nat} : i ∈ members bits ↔ bits.testBit i := by
  fun_induction members bits with
  | case1 => simp
  | case2 bits nonempty ih =>
    rw [List.mem_cons, ih, single, Nat.one_shiftLeft, Nat.testBit_mod_two_pow]
    rcases Nat.lt_trichotomy i bits.log2 with below | rfl | above
    · simp [below, Nat.ne_of_lt below]
    · simp [Nat.testBit_log2 nonempty]
    · simp [Nat.ne_of_gt above, Nat.testBit_lt_two_pow ((Nat.log2_lt nonempty).1 above)]

/-- The numbers below `count` that pass the test. -/
@[inline] def satisfying (count : Nat) (test : Fin count → Bool) : Nat :=
  Fin.foldr count (fun i higher => 2 * higher + (test i).toNat) 0

theorem testBit_satisfying {count i : Nat} {test : Fin count → Bool} (inRange : i < count) :
    (satisfying count test).testBit i = test ⟨i, inRange⟩ := by
  induction count generalizing i with
  | zero => contradiction
  | succ count ih =>
    rw [satisfying, Fin.foldr_succ]
    cases i with
    | zero => cases first : test 0 <;> simp [first]
    | succ i =>
      rw [Nat.testBit_succ, Nat.mul_add_div (by decide), Nat.div_eq_of_lt (Bool.toNat_lt _)]
      exact ih (Nat.lt_of_succ_lt_succ inRange)

/-- Put `count` pieces side by side, each cut to `width` bits. The first is the lowest. -/
@[inline] def joined (count width : Nat) (piece : Fin count → Nat) : Nat :=
  let bound := single width
  Fin.foldr count (fun i higher => higher <<< width ||| piece i % bound) 0

theorem testBit_joined {count width : Nat} {piece : Fin count → Nat} (i : Fin count)
    (j : Fin width) : (joined count width piece).testBit (width * i + j) = (piece i).testBit j := by
  simp only [joined, single, Nat.one_shiftLeft]
  induction count with
  | zero => exact i.elim0
  | succ count ih =>
    rw [Fin.foldr_succ, Nat.testBit_or, Nat.testBit_shiftLeft, Nat.testBit_mod_two_pow]
    cases i using Fin.cases with
    | zero => simp [Nat.not_le.2 j.isLt]
    | succ i =>
      have place : width * i.succ + j = width * i + j + width := by
        rw [Fin.val_succ, Nat.mul_succ, Nat.add_right_comm]
      rw [place, Nat.add_sub_cancel, ih]
      simp [Nat.not_lt.2 (Nat.le_add_left width _)]

end Hamilton.Closure.Bits

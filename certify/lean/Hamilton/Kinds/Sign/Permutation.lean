/-!
# The sign of a permutation

A permutation of `n + 1` numbers becomes one of `n` when the last is taken out of its cycle. That
takes one swap, or none if the last was fixed. `swapsNeeded` counts the swaps until nothing is
left, so it is the number of elements less the number of cycles. Its parity is the *sign*.

One more swap changes the sign, by induction on `n`. So signs add when permutations are composed.
-/

namespace Hamilton.Sign

variable {n a b v : Nat} {p q : Nat → Nat}

/-- The map permutes the numbers below `n`, and fixes the others. -/
structure Permutes (n : Nat) (p : Nat → Nat) : Prop where
  injective : ∀ {u v}, p u = p v → u = v
  fixes : ∀ {v}, n ≤ v → p v = v

theorem Permutes.lt (permutes : Permutes n p) (hv : v < n) : p v < n :=
  Nat.lt_of_not_le fun beyond => by
    have := permutes.injective (permutes.fixes beyond)
    omega

theorem Permutes.comp (outer : Permutes n p) (inner : Permutes n q) : Permutes n (p ∘ q) where
  injective same := inner.injective (outer.injective same)
  fixes beyond := by rw [Function.comp, inner.fixes beyond, outer.fixes beyond]

theorem Permutes.mono {m : Nat} (permutes : Permutes m p) (le : m ≤ n) : Permutes n p :=
  ⟨permutes.injective, fun beyond => permutes.fixes (Nat.le_trans le beyond)⟩

theorem permutes_id : Permutes n id := ⟨id, fun _ => rfl⟩

/-! ## Swaps -/

/-- The permutation that exchanges `a` and `b`. -/
def swap (a b v : Nat) : Nat := if v = a then b else if v = b then a else v

theorem swap_comm : swap a b = swap b a := by
  funext v
  grind [swap]

theorem swap_self : swap a a = id := by
  funext v
  grind [swap]

theorem swap_swap : swap a b ∘ swap a b ∘ p = p := by
  funext v
  grind [swap]

/-- A swap takes nothing else to a number that it does not touch. -/
theorem swap_eq_iff {u : Nat} (ha : a ≠ v) (hb : b ≠ v) : swap a b u = v ↔ u = v := by
  grind [swap]

theorem permutes_swap (ha : a < n) (hb : b < n) : Permutes n (swap a b) :=
  ⟨by grind [swap], by grind [swap]⟩

/-- Take `n` out of its cycle: what led to `n` now leads to its image, and `n` is fixed. -/
def bypass (n : Nat) (p : Nat → Nat) : Nat → Nat := swap n (p n) ∘ p

theorem Permutes.bypass (permutes : Permutes (n + 1) p) : Permutes n (bypass n p) := by
  have last := Nat.lt_add_one n
  have wider := (permutes_swap last (permutes.lt last)).comp permutes
  refine ⟨wider.injective, fun {v} beyond => ?_⟩
  obtain rfl | later := Nat.eq_or_lt_of_le beyond
  · simp [Sign.bypass, swap]
  · exact wider.fixes later

/-- The number of swaps that undo a permutation of the numbers below `n`, from the last down. -/
def swapsNeeded : Nat → (Nat → Nat) → Nat
  | 0, _ => 0
  | n + 1, p => swapsNeeded n (bypass n p) + if p n = n then 0 else 1

theorem swapsNeeded_id : swapsNeeded n id = 0 := by
  induction n <;> simp [swapsNeeded, bypass, swap_self, *]

/-- A swap that does not touch `n` can come before or after `n` is bypassed. -/
theorem bypass_swap_others (ha : a ≠ n) (hb : b ≠ n) :
    bypass n (swap a b ∘ p) = swap a b ∘ bypass n p := by
  funext v
  simp only [bypass, Function.comp]
  grind [swap]

/-- A swap that puts `n` into a cycle, or takes it out, is lost when `n` is bypassed. -/
theorem bypass_swap_lost (moves : p n = n ∨ p n = a) : bypass n (swap a n ∘ p) = bypass n p := by
  funext v
  simp only [bypass, Function.comp]
  grind [swap]

/-- Any other swap with `n` becomes a swap with its image. -/
theorem bypass_swap_image (ha : a ≠ n) (stays : ¬(p n = n ∨ p n = a)) :
    bypass n (swap a n ∘ p) = swap a (p n) ∘ bypass n p := by
  funext v
  simp only [bypass, Function.comp]
  grind [swap]

/-- A swap changes the sign. -/
theorem sign_swap_comp (permutes : Permutes n p) (ha : a < n) (hb : b < n) (different : a ≠ b) :
    swapsNeeded n (swap a b ∘ p) % 2 = (swapsNeeded n p + 1) % 2 := by
  induction n generalizing p a b with
  | zero => contradiction
  | succ n ih =>
    have withLast {a : Nat} (ha : a < n) :
        swapsNeeded (n + 1) (swap a n ∘ p) % 2 = (swapsNeeded (n + 1) p + 1) % 2 := by
      rw [swapsNeeded, swapsNeeded]
      by_cases moves : p n = n ∨ p n = a
      · rw [bypass_swap_lost moves]
        grind [swap]
      · have image := permutes.lt (Nat.lt_add_one n)
        have changed := ih (b := p n) permutes.bypass ha (by omega) (by omega)
        have untouched : (swap a n ∘ p) n = p n := (swap_eq_iff (by omega) (by omega)).2 rfl
        rw [bypass_swap_image (by omega) moves, untouched]
        omega
    obtain ⟨rfl, ha⟩ | ⟨rfl, hb⟩ | ⟨ha, hb⟩ :
        (b = n ∧ a < n) ∨ (a = n ∧ b < n) ∨ (a < n ∧ b < n) := by omega
    · exact withLast ha
    · exact swap_comm ▸ withLast hb
    · have changed := ih permutes.bypass ha hb different
      have fixed : (swap a b ∘ p) n = n ↔ p n = n := swap_eq_iff (by omega) (by omega)
      simp only [swapsNeeded, bypass_swap_others (Nat.ne_of_lt ha) (Nat.ne_of_lt hb), fixed]
      omega

/-- Signs add. For the induction, the outer permutation may be one of fewer numbers. -/
theorem sign_comp {m : Nat} (outer : Permutes m p) (inner : Permutes n q) (le : m ≤ n := by omega) :
    swapsNeeded n (p ∘ q) % 2 = (swapsNeeded m p + swapsNeeded n q) % 2 := by
  induction m generalizing p with
  | zero =>
    obtain rfl : p = id := funext fun v => outer.fixes (Nat.zero_le v)
    simp [swapsNeeded]
  | succ m ih =>
    have rest := ih outer.bypass (by omega)
    have image := outer.lt (Nat.lt_add_one m)
    have restored : p ∘ q = swap m (p m) ∘ bypass m p ∘ q := swap_swap.symm
    rw [restored, swapsNeeded]
    split
    next fixed => rwa [fixed, swap_self]
    next moved =>
      rw [sign_swap_comp ((outer.bypass.mono (by omega)).comp inner) le (by omega) (Ne.symm moved)]
      omega

/-! ## A single cycle -/

/-- The numbers below `n` are one cycle: what holds of one, and passes to images, holds of all. -/
def IsCyclic (n : Nat) (p : Nat → Nat) : Prop :=
  ∀ (P : Nat → Prop) {u}, u < n → P u → (∀ v, v < n → P v → P (p v)) → ∀ v, v < n → P v

theorem IsCyclic.bypass (cyclic : IsCyclic (n + 1) p) (permutes : Permutes (n + 1) p) :
    IsCyclic n (bypass n p) := by
  intro P u hu holds passes v hv
  -- Let `n` have the property if its image has it.
  let extended (w : Nat) := P (if w = n then p n else w)
  have stillPasses (w : Nat) (hw : w < n + 1) : extended w → extended (p w) := by
    obtain earlier | rfl := Nat.lt_add_one_iff_lt_or_eq.1 hw
    · have apart : p w ≠ p n := mt permutes.injective (Nat.ne_of_lt earlier)
      simpa [extended, Sign.bypass, swap, apart, Nat.ne_of_lt earlier] using passes w earlier
    · simp [extended]
  have same {w : Nat} (hw : w < n) : extended w = P w := congrArg P (if_neg (Nat.ne_of_lt hw))
  exact same hv ▸ cyclic extended (Nat.lt_succ_of_lt hu) (same hu ▸ holds) stillPasses v (by omega)

/-- A cycle of `n` numbers needs `n - 1` swaps. -/
theorem IsCyclic.swapsNeeded_eq (cyclic : IsCyclic n p) (permutes : Permutes n p) :
    swapsNeeded n p = n - 1 := by
  induction n generalizing p with
  | zero => rfl
  | succ n ih =>
    have last := Nat.lt_add_one n
    have image := permutes.lt last
    have alone (fixed : p n = n) : 0 = n :=
      cyclic (· = n) last rfl (fun _ _ same => same ▸ fixed) 0 (by omega)
    rw [swapsNeeded, ih (cyclic.bypass permutes) permutes.bypass]
    split <;> omega

end Hamilton.Sign

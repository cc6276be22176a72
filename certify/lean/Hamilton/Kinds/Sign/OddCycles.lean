import Hamilton.Kinds.Sign.Permutation

/-!
# A permutation whose cycles are odd is even

Some odd power of it is the identity, and an odd power has the sign of the permutation itself.
`Nat.repeat p k` is the `k`th power of `p`.
-/

namespace Hamilton.Sign

variable {n v : Nat} {p q : Nat → Nat}

/-- The map brings `v` back after an odd number of steps. -/
def InOddCycle (p : Nat → Nat) (v : Nat) : Prop := ∃ k, k % 2 = 1 ∧ Nat.repeat p k v = v

theorem repeat_add (i j : Nat) : Nat.repeat p (i + j) v = Nat.repeat p j (Nat.repeat p i v) := by
  induction j with
  | zero => rfl
  | succ _ ih => exact congrArg p ih

theorem repeat_mul {k : Nat} (back : Nat.repeat p k v = v) (rounds : Nat) :
    Nat.repeat p (k * rounds) v = v := by
  induction rounds with
  | zero => rfl
  | succ _ ih => rw [Nat.mul_succ, repeat_add, ih, back]

/-- One odd number of steps brings them all back: the product of their own numbers. -/
theorem common_period (odd : ∀ v, v < n → InOddCycle p v) :
    ∃ k, k % 2 = 1 ∧ ∀ v, v < n → Nat.repeat p k v = v := by
  induction n with
  | zero => exact ⟨1, rfl, nofun⟩
  | succ n ih =>
    obtain ⟨common, commonOdd, othersBack⟩ := ih fun v hv => odd v (by omega)
    obtain ⟨own, ownOdd, back⟩ := odd n (by omega)
    refine ⟨common * own, by rw [Nat.mul_mod, commonOdd, ownOdd], fun v hv => ?_⟩
    obtain earlier | rfl := Nat.lt_add_one_iff_lt_or_eq.1 hv
    · exact repeat_mul (othersBack v earlier) own
    · exact Nat.mul_comm .. ▸ repeat_mul back common

theorem Permutes.power (permutes : Permutes n p) : ∀ k, Permutes n (Nat.repeat p k)
  | 0 => permutes_id
  | k + 1 => permutes.comp (permutes.power k)

theorem sign_power (permutes : Permutes n p) (k : Nat) :
    swapsNeeded n (Nat.repeat p k) % 2 = k * swapsNeeded n p % 2 := by
  induction k with
  | zero => rw [show Nat.repeat p 0 = id from rfl, swapsNeeded_id, Nat.zero_mul]
  | succ k ih =>
    rw [show Nat.repeat p (k + 1) = p ∘ Nat.repeat p k from rfl,
      sign_comp permutes (permutes.power k), Nat.succ_mul]
    omega

/-- A permutation whose cycles all have odd lengths is even. -/
theorem even_of_odd_cycles (permutes : Permutes n p) (odd : ∀ v, v < n → InOddCycle p v) :
    swapsNeeded n p % 2 = 0 := by
  obtain ⟨k, kOdd, back⟩ := common_period odd
  have identity : Nat.repeat p k = id :=
    funext fun v => (Nat.lt_or_ge v n).elim (back v) (permutes.power k).fixes
  have sign := sign_power permutes k
  rw [identity, swapsNeeded_id, Nat.mul_mod, kOdd] at sign
  omega

/-- If a permutation agrees with `q` on all that it moves, its cycles are fixed points and cycles
of `q`. So they are odd if those of `q` are. -/
theorem InOddCycle.of_agrees (odd : InOddCycle q v) (permutes : Permutes n p)
    (agrees : ∀ w, p w ≠ w → p w = q w) : InOddCycle p v := by
  by_cases fixed : p v = v
  · exact ⟨1, rfl, fixed⟩
  have follows (k : Nat) :
      Nat.repeat p k v = Nat.repeat q k v ∧ p (Nat.repeat p k v) ≠ Nat.repeat p k v := by
    induction k with
    | zero => exact ⟨rfl, fixed⟩
    | succ k ih => exact ⟨(agrees _ ih.2).trans (congrArg q ih.1), mt permutes.injective ih.2⟩
  obtain ⟨k, kOdd, back⟩ := odd
  exact ⟨k, kOdd, (follows k).1.trans back⟩

/-- Whether the map takes each of an odd number of entries to the next, and the last to the
first. -/
def isOddCycle (p : Nat → Nat) (cycle : Array Nat) : Bool :=
  cycle.size % 2 = 1 && (List.range cycle.size).all fun i =>
    p (cycle.getD i 0) = cycle.getD ((i + 1) % cycle.size) 0

theorem isOddCycle_sound {cycle : Array Nat} (accepted : isOddCycle p cycle) (mem : v ∈ cycle) :
    InOddCycle p v := by
  simp only [isOddCycle, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true,
    List.mem_range] at accepted
  obtain ⟨odd, steps⟩ := accepted
  obtain ⟨i, hi, rfl⟩ := Array.mem_iff_getElem.1 mem
  have after (k : Nat) : Nat.repeat p k cycle[i] = cycle.getD ((i + k) % cycle.size) 0 := by
    induction k with
    | zero => simp [Nat.repeat, Nat.mod_eq_of_lt, hi]
    | succ k ih =>
      rw [Nat.repeat, ih, steps _ (Nat.mod_lt _ (by omega)), Nat.mod_add_mod, Nat.add_assoc]
  exact ⟨cycle.size, odd, by simp [after, Nat.mod_eq_of_lt, hi]⟩

end Hamilton.Sign

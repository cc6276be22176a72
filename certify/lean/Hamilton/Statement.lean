import Hamilton.Certificate

/-!
# From a certificate to a theorem

A theorem about a family says, for example, `∀ v < g.order, g.Has { without := [v] }`. It lists the
members itself, so no code that lists them has to be believed. Lean builds a test for such a
statement from its shape, with the instances below. The test asks the certificate each question that
the statement mentions.
-/

namespace Hamilton

/-- Something that answers questions: yes, no, or not at all. -/
abbrev Oracle := Question → Option Bool

/-- Every answer that the oracle gives is true of the graph. -/
def Oracle.Truthful (oracle : Oracle) (g : Graph) : Prop :=
  ∀ q yes, oracle q = some yes → (g.Has q ↔ yes = true)

/-- A statement that can be proved by asking a truthful oracle. -/
class Testable (g : Graph) (statement : Prop) where
  test : Oracle → Bool
  sound : ∀ {oracle : Oracle}, oracle.Truthful g → test oracle = true → statement

namespace Testable

variable {g : Graph} {q : Question} {P Q : Prop}

/-- The same test serves for a statement that follows. -/
@[reducible] def imp (testable : Testable g P) (follows : P → Q) : Testable g Q :=
  ⟨testable.test, fun truthful passed => follows (testable.sound truthful passed)⟩

/-! ## One question -/

instance hasIff [Decidable P] : Testable g (g.Has q ↔ P) where
  test oracle := oracle q == some (decide P)
  sound truthful passed := by simpa using truthful q _ (eq_of_beq passed)

instance has : Testable g (g.Has q) := (hasIff (q := q) (P := True)).imp of_iff_true

instance hasNot : Testable g ¬g.Has q := (hasIff (q := q) (P := False)).imp Iff.mp

instance hamiltonian : Testable g g.Hamiltonian := has.imp Graph.has_cycle.1

instance notHamiltonian : Testable g ¬g.Hamiltonian := hasNot.imp (mt Graph.has_cycle.2)

instance traceable : Testable g g.Traceable := has.imp Graph.has_path.1

instance notTraceable : Testable g ¬g.Traceable := hasNot.imp (mt Graph.has_path.2)

/-! ## Several questions -/

instance both [left : Testable g P] [right : Testable g Q] : Testable g (P ∧ Q) where
  test oracle := left.test oracle && right.test oracle
  sound truthful passed :=
    (Bool.and_eq_true_iff.1 passed).imp (left.sound truthful) (right.sound truthful)

instance given [Decidable P] [conclusion : Testable g Q] : Testable g (P → Q) where
  test oracle := !decide P || conclusion.test oracle
  sound truthful passed holds :=
    conclusion.sound truthful (by simpa [holds] using passed)

instance allIn {α : Type} {items : List α} {R : α → Prop} [each : ∀ item, Testable g (R item)] :
    Testable g (∀ item ∈ items, R item) where
  test oracle := items.all fun item => (each item).test oracle
  sound truthful passed item mem := (each item).sound truthful (List.all_eq_true.1 passed item mem)

instance allBelow {n : Nat} {R : Nat → Prop} [∀ v, Testable g (R v)] :
    Testable g (∀ v < n, R v) :=
  (allIn (items := List.range n) (R := R)).imp fun all v lt => all v (List.mem_range.2 lt)

/-- A statement about the graph alone needs no oracle. -/
instance (priority := low) decidable [Decidable P] : Testable g P where
  test _ := decide P
  sound _ passed := of_decide_eq_true passed

end Testable

/-- Check the certificate, and then whether its answers give the statement. -/
def proves (kinds : List Kind) (g : Graph) (certificate : String) (statement : Prop)
    [testable : Testable g statement] : Bool :=
  match Certificate.answers kinds g certificate with
  | some answers => testable.test (settle (Answers.prepare g answers) g)
  | none => false

/-- **The checker is sound**: whatever the kinds and the certificate, what it accepts is true. -/
theorem of_certificate (kinds : List Kind) (g : Graph) (certificate : String) {statement : Prop}
    [testable : Testable g statement] (accepted : proves kinds g certificate statement = true) :
    statement := by
  unfold proves at accepted
  split at accepted
  next answers checked =>
    exact testable.sound (fun _ _ => settle_sound (Certificate.answers_sound checked)) accepted
  next => contradiction

end Hamilton

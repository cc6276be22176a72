import Hamilton.Json
import Hamilton.Tour

/-!
# A kind of refutation

A `Kind` is a checker together with the proof that it is sound. So any list of kinds is sound, and a
theorem about a graph needs only those that its certificate uses. Each file in `Kinds/` makes one,
except `Walk.lean`, which checks a cycle or a path and refutes nothing.
-/

namespace Hamilton

/-- A checker of one kind of refutation, which accepts none for a graph that has a tour. -/
structure Kind where
  /-- What a certificate's header has as its `kind`. -/
  name : String
  /-- Check the refutation that has this header, and whose lines come first in the list. If it
  holds, return the lines after them. -/
  check : Graph → Json → List String → Option (List String)
  sound : ∀ {g header lines rest}, g.Canonical → check g header lines = some rest → Tour g → False

namespace Kind

/-- The usual way to make a kind: from a reader, which needs no proof, and a check of what it has
read. -/
def ofReader {Proof : Type} (name : String)
    (read : Json → List String → Option (Proof × List String)) (check : Graph → Proof → Bool)
    (sound : ∀ {g proof}, g.Canonical → check g proof = true → Tour g → False) : Kind where
  name := name
  check g header lines :=
    match read header lines with
    | some (proof, rest) => if check g proof then some rest else none
    | none => none
  sound canonical accepted := by
    split at accepted
    · exact sound canonical (Option.ite_none_right_eq_some.1 accepted).1
    · contradiction

/-- Check a refutation with that one of `kinds` which its header names. A graph that is not
canonical is refused. -/
def refute (kinds : List Kind) (g : Graph) (header : Json) (lines : List String) :
    Option (List String) :=
  let name := (header.get? "kind").bind Json.string?
  match kinds.find? (some ·.name == name) with
  | some kind => if g.isCanonical then kind.check g header lines else none
  | none => none

/-- No refutation is accepted for a graph that has a tour. -/
theorem refute_sound {kinds g header lines rest}
    (accepted : refute kinds g header lines = some rest) (t : Tour g) : False := by
  simp only [refute] at accepted
  split at accepted
  · obtain ⟨canonical, checked⟩ := Option.ite_none_right_eq_some.1 accepted
    exact Kind.sound _ (Graph.isCanonical_sound canonical) checked t
  · contradiction

end Kind
end Hamilton

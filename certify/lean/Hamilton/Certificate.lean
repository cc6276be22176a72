import Hamilton.Derived
import Hamilton.Kind
import Hamilton.Settling

/-!
# Checking a certificate

A certificate is a sequence of parts, and each part answers one question. A yes lists a cycle or a
path, which is tested on the graph itself. A no refutes the Hamilton cycles of the derived graph, by
one of the kinds. The result is a list of answers, all of which are true.
-/

namespace Hamilton.Certificate

variable {kinds : List Kind} {g : Graph}

/-- What a part's header says. -/
structure Header where
  json : Json
  question : Question
  /-- The cycle or path, if the part is of one of those kinds. -/
  walk : Option (List Nat)

/-- Read a header. One with a count is refused, since counts are not proved. -/
def Header.read (line : String) : Option Header := do
  let json ← Json.parse line
  guard ((json.get? "format").isSome && (json.get? "count").isNone)
  let question ← Question.read ((json.get? "question").getD (.object []))
  let kind ← (← json.get? "kind").string?
  if kind == (if question.path then "path" else "cycle") then
    return ⟨json, question, some (← (← json.get? "vertices").naturals?)⟩
  return ⟨json, question, none⟩

/-- Whether its question has a family or property. -/
def Header.isClaim (header : Header) : Bool :=
  ["each", "property", "hypohamiltonian", "hypotraceable", "hamilton_connected"].any fun key =>
    ((header.json.get? "question").bind (Json.get? key)).isSome

/-- Check one part, and return the lines after it. -/
def checkPart (kinds : List Kind) (g : Graph) (header : Header) (lines : List String) :
    Option (List String) :=
  if header.question.isValid g then
    match header.walk with
    | some walk => if Walk.check g header.question walk then some lines else none
    | none => Kind.refute kinds (g.derive header.question) header.json lines
  else none

theorem checkPart_sound {header lines rest} (canonical : g.Canonical)
    (accepted : checkPart kinds g header lines = some rest) :
    Answer.Holds g ⟨header.question, header.walk⟩ := by
  obtain ⟨-, checked⟩ := Option.ite_none_right_eq_some.1 accepted
  split at checked
  next walk isYes =>
    simpa only [Answer.Holds, isYes] using Walk.sound (Option.ite_none_right_eq_some.1 checked).1
  next isNo =>
    simp only [Answer.Holds, isNo]
    exact fun has => (Graph.derive_sound canonical has).tour.elim (Kind.refute_sound checked)

/-- Whether a line between parts is blank, or cites an earlier part. A citation can be passed over,
since `settle` searches all the answers. -/
def isPassedOver (line : String) : Bool := (Text.naturals? line).any (·.length ≤ 1)

/-- Check all the parts in these lines, and add their answers to `found`. Each line or part spends
`fuel`, so as much as there are lines is enough. -/
def checkParts (kinds : List Kind) (g : Graph) (found : List Answer) :
    (fuel : Nat) → List String → Option (List Answer)
  | _, [] => some found
  | 0, _ => none
  | fuel + 1, line :: lines =>
    if isPassedOver line then checkParts kinds g found fuel lines
    else
      match Header.read line with
      | none => none
      | some header =>
        match checkPart kinds g header lines with
        | none => none
        | some rest => checkParts kinds g (⟨header.question, header.walk⟩ :: found) fuel rest

theorem checkParts_sound {found fuel lines answers} (canonical : g.Canonical)
    (hold : ∀ answer ∈ found, answer.Holds g)
    (accepted : checkParts kinds g found fuel lines = some answers) :
    ∀ answer ∈ answers, answer.Holds g := by
  fun_induction checkParts kinds g found fuel lines with
  | case1 => exact Option.some.inj accepted ▸ hold
  | case3 _ _ _ _ _ ih => exact ih hold accepted
  | case6 _ _ _ _ _ _ _ _ checked ih =>
    exact ih (List.forall_mem_cons.2 ⟨checkPart_sound canonical checked, hold⟩) accepted
  | _ => contradiction

/-- The answers that a certificate proves, in its order; or `none` if any part of it fails. Only a
family or property has more than one part. -/
def answers (kinds : List Kind) (g : Graph) (text : String) : Option (List Answer) :=
  match Text.lines text with
  | [] => none
  | first :: lines =>
    (Header.read first).bind fun header =>
    (checkPart kinds g header lines).bind fun rest =>
      if g.isCanonical && (header.isClaim || rest.all fun line => (Text.words line).isEmpty) then
        (checkParts kinds g [⟨header.question, header.walk⟩] rest.length rest).map List.reverse
      else none

theorem answers_sound {text found} (accepted : answers kinds g text = some found) :
    ∀ answer ∈ found, answer.Holds g := by
  unfold answers at accepted
  split at accepted
  · contradiction
  simp only [Option.bind_eq_some_iff, Option.ite_none_right_eq_some, Option.map_eq_some_iff,
    Bool.and_eq_true] at accepted
  obtain ⟨header, -, rest, first, ⟨tested, -⟩, reversed, others, rfl⟩ := accepted
  have canonical := Graph.isCanonical_sound tested
  simpa using checkParts_sound canonical (by simpa using checkPart_sound canonical first) others

end Hamilton.Certificate

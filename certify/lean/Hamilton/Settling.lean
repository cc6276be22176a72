import Hamilton.Kinds.Walk
import Hamilton.Settling.Consequences
import Hamilton.Settling.Proposals

/-!
# Settling a question by the answers to others

The certificate of a family has fewer parts than the family has members, since one answer may settle
many questions. A cycle or path settles a question with "yes" if, perhaps reversed or rotated, it
passes the check of a walk. A refutation settles it with "no" if an answer to the question would
give one to the question that was refuted.

Either way the two questions delete the same vertices, so the answers are kept in groups by those.
-/

namespace Hamilton

/-- What a part of a certificate has proved: that `walk` answers the question, or that none does. -/
structure Answer where
  question : Question
  walk : Option (List Nat)

/-- The answer is right. -/
def Answer.Holds (g : Graph) (answer : Answer) : Prop :=
  match answer.walk with
  | some walk => g.IsAnswer answer.question walk
  | none => ¬g.Has answer.question

/-- Answers, arranged so that many questions can be held against them. -/
structure Answers where
  /-- The set of the graph's edges. -/
  edges : Std.HashSet (Nat × Nat)
  /-- The cycles and paths, in groups. -/
  walks : Array (List KnownWalk)
  /-- The questions that have no answer, in groups. -/
  refuted : Array (List Question)

namespace Answers

/-- Which of `count` groups a question is in. That depends only on the vertices that it deletes. -/
def groupOf (count : Nat) (q : Question) : Nat :=
  (hash (Question.sortedVertices q.without)).toNat % count

/-- Arrange the answers. Do it once, and keep the result. -/
def prepare (g : Graph) (answers : List Answer) : Answers :=
  let count := answers.length
  { edges := .ofList g.edges
    walks := grouped count <| answers.filterMap fun ⟨question, walk⟩ =>
      walk.map fun walk => (groupOf count question, .of g question walk)
    refuted := grouped count <| (answers.filter (·.walk.isNone)).map fun answer =>
      (groupOf count answer.question, answer.question) }

/-- Whether one of the cycles and paths gives an answer to the question. -/
def meets (prepared : Answers) (g : Graph) (q : Question) : Bool :=
  let sorted := { q with without := Question.sortedVertices q.without }
  (prepared.walks.getD (groupOf prepared.walks.size q) []).any fun known =>
    known.suits g sorted && (known.proposals q).any (Walk.checkWith prepared.edges g q)

/-- Whether an answer to the question would give one to a question that has none. -/
def rulesOut (prepared : Answers) (g : Graph) (q : Question) : Bool :=
  let group := prepared.refuted.getD (groupOf prepared.refuted.size q) []
  (g.consequences prepared.edges q).any fun other => group.any (g.isWeaker · other)

variable {g : Graph} {answers : List Answer} {q : Question}

theorem meets_sound (met : (prepare g answers).meets g q = true) : g.Has q := by
  simp only [meets, List.any_eq_true, Bool.and_eq_true] at met
  obtain ⟨_, -, -, walk, -, accepted⟩ := met
  exact ⟨walk, Walk.sound accepted⟩

theorem not_has_of_refuted {group : Nat} (hold : ∀ answer ∈ answers, answer.Holds g)
    (refuted : q ∈ (prepare g answers).refuted.getD group []) : ¬g.Has q := by
  rw [getD_nil] at refuted
  have listed := (mem_grouped.1 refuted).2
  obtain ⟨answer, kept, ⟨⟩⟩ := List.mem_map.1 listed
  obtain ⟨given, noWalk⟩ := List.mem_filter.1 kept
  simpa only [Answer.Holds, Option.isNone_iff_eq_none.1 noWalk] using hold answer given

theorem rulesOut_sound (hold : ∀ answer ∈ answers, answer.Holds g)
    (ruledOut : (prepare g answers).rulesOut g q = true) : ¬g.Has q := fun has => by
  simp only [rulesOut, List.any_eq_true] at ruledOut
  obtain ⟨other, follows, weak, refuted, weaker⟩ := ruledOut
  obtain ⟨walk, answer⟩ := has.consequence follows
  exact not_has_of_refuted hold refuted ⟨walk, answer.weaken weaker⟩

end Answers

/-- Say whether the question has an answer, if the prepared answers show that. A question that
leaves no edge needs none of them. -/
def settle (prepared : Answers) (g : Graph) (q : Question) : Option Bool :=
  if prepared.meets g q then some true
  else if prepared.rulesOut g q || g.leavesNoEdge q then some false
  else none

/-- If the answers are right, so is whatever they settle. -/
theorem settle_sound {g : Graph} {answers : List Answer} {q : Question} {yes : Bool}
    (hold : ∀ answer ∈ answers, answer.Holds g) :
    settle (Answers.prepare g answers) g q = some yes → (g.Has q ↔ yes = true) := by
  have := Answers.meets_sound (g := g) (answers := answers) (q := q)
  have := Answers.rulesOut_sound (q := q) hold
  have := Graph.not_has_of_leavesNoEdge (g := g) (q := q)
  grind [settle]

end Hamilton

import Std.Data.HashSet
import Hamilton.Graph
import Hamilton.Json

/-!
# Questions

With no demands, a question asks for a Hamilton cycle or path. Any other is read from a header, and
tested against the graph.
-/

namespace Hamilton

open Std (HashSet)

deriving instance DecidableEq for Question

/-! ## The two plain questions -/

namespace Graph

variable {g : Graph} {q : Question} {walk : List Nat}

private theorem filter_true (vertices : List Nat) : vertices.filter (fun _ => true) = vertices :=
  List.filter_eq_self.2 fun _ _ => rfl

/-- The question with no demands asks for a Hamilton cycle. -/
theorem has_cycle : g.Has {} ↔ g.Hamiltonian := by
  refine exists_congr fun walk => ⟨fun answer => ?_, fun ⟨visits, long, along⟩ => ?_⟩
  · exact ⟨by simpa [filter_true] using answer.visits, answer.long,
      by simpa [Among, Question.steps] using answer.along⟩
  · constructor <;> simp_all [Among, Question.steps, filter_true]

/-- The question with no other key than `path` asks for a Hamilton path. -/
theorem has_path : g.Has { path := true } ↔ g.Traceable := by
  refine exists_congr fun walk => ⟨fun answer => ?_, fun ⟨visits, long, along⟩ => ?_⟩
  · exact ⟨by simpa [filter_true] using answer.visits, answer.long,
      by simpa [Among, Question.steps] using answer.along⟩
  · constructor <;> simp_all [Among, Question.steps, filter_true]

/-! ## Quick forms of what the specification says -/

/-- The vertices that the question does not delete, in order. -/
def remaining (g : Graph) (q : Question) : List Nat :=
  let deleted := HashSet.ofList q.without
  (List.range g.order).filter (!deleted.contains ·)

theorem remaining_eq : g.remaining q = (List.range g.order).filter (· ∉ q.without) := by
  simp [remaining]

theorem IsAnswer.perm (answer : g.IsAnswer q walk) : walk.Perm (g.remaining q) :=
  remaining_eq ▸ answer.visits

/-- Test `Among` in constant time. -/
def isAmong (g : Graph) (pairs : HashSet (Nat × Nat)) (u v : Nat) : Bool :=
  pairs.contains (u, v) || (!g.directed && pairs.contains (v, u))

@[simp] theorem isAmong_ofList {pairs : List (Nat × Nat)} {u v : Nat} :
    g.isAmong (.ofList pairs) u v = decide (g.Among pairs u v) := by
  rw [Bool.eq_iff_iff, decide_eq_true_iff]
  simp [isAmong, Among]

end Graph

namespace Question

/-! ## Reading -/

/-- Sort vertices, and drop those that repeat. -/
def sortedVertices (vertices : List Nat) : List Nat := vertices.mergeSort.eraseReps

/-- Read the `question` of a header. The keys of a family or property are passed over, which leaves
the question about the graph itself. Lists stand for sets, so they are sorted. -/
def read (json : Json) : Option Question := do
  let .object _ := json | none
  let optional {α : Type} (key : String) (read : Json → Option α) : Option (Option α) :=
    (json.get? key).mapM read
  let edges (key : String) : Option (List (Nat × Nat)) := do
    return sortedPairs ((← optional key (Json.listOf? Json.pair?)).getD [])
  let path ← optional "path" Json.bool?
  guard (path != some false)
  let without ← optional "without" fun value => value.natural?.map ([·]) <|> value.naturals?
  return {
    path := path.isSome
    first := ← optional "start" Json.natural?
    last := ← optional "end" Json.natural?
    require := ← edges "require"
    forbid := ← edges "forbid"
    without := sortedVertices (without.getD [])
    add := ← edges "add" }

/-! ## Valid questions -/

/-- Whether the format allows the question on this graph:

* Only a path has ends.
* The edges to require or forbid are in the edge list, and none is both required and forbidden.
* The edges to add are missing, and are written as the edge list would have them.
* Each vertex is in the graph, and none is both demanded and deleted. -/
def isValid (g : Graph) (q : Question) : Bool :=
  let edges := HashSet.ofList g.edges
  let forbidden := HashSet.ofList q.forbid
  let deleted := HashSet.ofList q.without
  let remains (v : Nat) := v < g.order && !deleted.contains v
  (q.path || (q.first.isNone && q.last.isNone)) &&
  q.require.all edges.contains && q.forbid.all edges.contains &&
  !q.require.any forbidden.contains &&
  q.add.all (fun (u, v) => !edges.contains (u, v) && (if g.directed then u != v else u < v)) &&
  q.without.all (· < g.order) && q.first.all remains && q.last.all remains &&
  (q.require ++ q.add).all fun (u, v) => remains u && remains v

end Question
end Hamilton

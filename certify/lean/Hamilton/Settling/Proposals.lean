import Hamilton.Question

/-!
# From a known cycle or path, walks that may answer another question

Nothing here needs a proof, since each walk that is proposed is then checked.
-/

namespace Hamilton

/-- A walk that answers `question`, with what makes it quick to hold against another. -/
structure KnownWalk where
  question : Question
  walk : List Nat
  first : Nat
  last : Nat
  /-- The vertex after each. Where there is none, it is the order of the graph. -/
  following : Array Nat

namespace KnownWalk

/-- Tabulate a walk that answers the question. -/
def of (g : Graph) (question : Question) (walk : List Nat) : KnownWalk where
  question := { question with without := Question.sortedVertices question.without }
  walk := walk
  first := walk.headD 0
  last := walk.getLastD 0
  following := (question.steps walk).foldl (fun following (u, v) => following.setIfInBounds u v)
    (.replicate g.order g.order)

/-- Whether the walk uses the edge from `u` to `v`. -/
def takes (known : KnownWalk) (g : Graph) (u v : Nat) : Bool :=
  known.following[u]? == some v || (!g.directed && known.following[v]? == some u)

/-- Whether the walk can be given the ends that are asked for. -/
def suitsEnds (known : KnownWalk) (g : Graph) (q : Question) : Bool :=
  if known.question.path then
    let allows (first last : Nat) := q.first.all (· == first) && q.last.all (· == last)
    q.path && (allows known.first known.last || (!g.directed && allows known.last known.first))
  else
    q.first.all fun first => q.last.all fun last => known.takes g last first

/-- Whether the walk is worth a check. This looks only at what the two questions name. The vertices
that `q` deletes must be sorted. -/
def suits (known : KnownWalk) (g : Graph) (q : Question) : Bool :=
  known.suitsEnds g q &&
  q.require.all (fun (u, v) => known.takes g u v) &&
  q.forbid.all (fun (u, v) => !known.takes g u v) &&
  known.question.add.all (fun (u, v) => !known.takes g u v || g.Among q.add u v) &&
  known.question.without == q.without

/-- Rotate a cycle so that it has the first vertex that is asked for, or else the last. -/
def rotate (q : Question) (cycle : List Nat) : List Nat :=
  match q.first, q.last with
  | some first, _ => cycle.rotateLeft (cycle.idxOf first)
  | none, some last => cycle.rotateLeft (cycle.idxOf last + 1)
  | none, none => cycle

/-- The walk, forwards and backwards, and rotated if it is a cycle. -/
def proposals (known : KnownWalk) (q : Question) : List (List Nat) :=
  let ways := [known.walk, known.walk.reverse]
  if known.question.path then ways else ways.map (rotate q)

end KnownWalk
end Hamilton

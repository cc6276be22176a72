import Hamilton.Paths
import Hamilton.Question

/-!
# When an answer to one question gives an answer to another

An answer also answers each question that demands less. A path of an undirected graph may be read
backwards, and an edge from the last vertex of a path to its first closes it. So a "no" to any of
these other questions is a "no" to the first.
-/

namespace Hamilton.Graph

variable {g : Graph} {q weak : Question} {walk : List Nat}

/-! ## Demanding less -/

/-- Whether `q` makes every demand that `weak` does, and adds no other edge. The slowest test comes
last. -/
def isWeaker (g : Graph) (weak q : Question) : Bool :=
  weak.path == q.path &&
  weak.first.all (q.first == some ·) && weak.last.all (q.last == some ·) &&
  weak.require.all (fun edge => g.Among q.require edge.1 edge.2) &&
  weak.forbid.all (fun edge => g.Among q.forbid edge.1 edge.2) &&
  q.add.all (fun edge => g.Among weak.add edge.1 edge.2) &&
  g.remaining weak == g.remaining q

theorem IsAnswer.weaken (answer : g.IsAnswer q walk) (weaker : g.isWeaker weak q = true) :
    g.IsAnswer weak walk := by
  simp only [isWeaker, Bool.and_eq_true, and_assoc, beq_iff_eq, List.all_eq_true,
    Option.all_eq_true, decide_eq_true_eq] at weaker
  obtain ⟨path, first, last, require, forbid, add, remaining⟩ := weaker
  have steps : q.steps walk = weak.steps walk := by simp only [Question.steps, path]
  exact {
    visits := remaining_eq ▸ remaining ▸ answer.perm
    long := path ▸ answer.long
    along := fun step taken => (answer.along step (steps ▸ taken)).imp_right (·.trans add)
    avoids := fun step taken forbidden =>
      answer.avoids step (steps ▸ taken) (forbidden.trans forbid)
    uses := fun edge required => (require edge required).trans (steps ▸ answer.uses)
    starts := fun v asked => answer.starts v (first v asked)
    ends := fun v asked => answer.ends v (last v asked) }

/-! ## Reversing and closing a path -/

theorem IsAnswer.reverse (answer : g.IsAnswer q walk) (path : q.path = true)
    (undirected : g.directed = false) :
    g.IsAnswer { q with first := q.last, last := q.first } walk.reverse := by
  obtain ⟨visits, long, along, avoids, uses, starts, ends⟩ := answer
  refine ⟨walk.reverse_perm.trans visits, by simpa using long, ?_, ?_, ?_, by simpa using ends,
    by simpa using starts⟩
  all_goals
    simp only [Question.steps, path, if_true, Prod.forall, Arc, Among, undirected,
      mem_pathSteps_reverse] at along avoids uses ⊢
    grind only

/-- Whether the question asks for a path that an edge would close to a cycle. -/
def closes (g : Graph) (edges : Std.HashSet (Nat × Nat)) (q : Question) : Bool :=
  match q.first, q.last with
  | some first, some last =>
    q.path && g.isAmong edges last first && g.shortestCycle ≤ (g.remaining q).length
  | _, _ => false

/-- The edge that closes a path might be a forbidden one, so the cycle is asked to avoid none. -/
theorem IsAnswer.closed (answer : g.IsAnswer q walk)
    (closes : g.closes (.ofList g.edges) q = true) :
    g.IsAnswer { q with path := false, first := none, last := none, forbid := [] } walk := by
  unfold Graph.closes at closes
  split at closes
  next first last askedFirst askedLast =>
    simp only [Bool.and_eq_true, isAmong_ofList, decide_eq_true_eq] at closes
    obtain ⟨⟨path, arc⟩, long⟩ := closes
    have steps : cycleSteps walk = q.steps walk ++ [(last, first)] := by
      simpa [Question.steps, path] using
        cycleSteps_eq (answer.starts _ askedFirst) (answer.ends _ askedLast)
    refine ⟨answer.visits, answer.perm.length_eq ▸ long,
      fun step (taken : _ ∈ cycleSteps walk) => ?_, by simp [Among], fun edge required => ?_,
      nofun, nofun⟩
    · rcases List.mem_append.1 (steps ▸ taken) with inner | closing
      · exact answer.along step inner
      · rw [List.mem_singleton.1 closing]
        exact .inl arc
    · exact (answer.uses edge required).trans fun step taken =>
        .inl (show _ ∈ cycleSteps walk from steps ▸ List.mem_append_left _ taken)
  next => contradiction

/-- The question itself, and those to which its answer leads by being reversed or closed. `edges` is
the set of the graph's edges. -/
def consequences (g : Graph) (edges : Std.HashSet (Nat × Nat)) (q : Question) : List Question :=
  let reversed := { q with first := q.last, last := q.first }
  let closed := { q with path := false, first := none, last := none, forbid := [] }
  q :: (if q.path ∧ g.directed = false then [reversed] else []) ++
    (if g.closes edges q then [closed] else [])

theorem Has.consequence {other : Question} (has : g.Has q)
    (follows : other ∈ g.consequences (.ofList g.edges) q) : g.Has other := by
  obtain ⟨walk, answer⟩ := has
  simp only [consequences, List.mem_append, List.mem_cons, List.mem_ite_nil_right,
    List.not_mem_nil, or_false] at follows
  rcases follows with (rfl | ⟨⟨path, undirected⟩, rfl⟩) | ⟨closes, rfl⟩
  · exact ⟨_, answer⟩
  · exact ⟨_, answer.reverse path undirected⟩
  · exact ⟨_, answer.closed closes⟩

/-! ## No edge at all -/

/-- Whether the question leaves two vertices or more, but no edge. -/
def leavesNoEdge (g : Graph) (q : Question) : Bool :=
  q.add.isEmpty && g.edges.all (fun (u, v) => u ∈ q.without || v ∈ q.without) &&
    2 ≤ (g.remaining q).length

theorem not_has_of_leavesNoEdge (bare : g.leavesNoEdge q = true) : ¬g.Has q := by
  intro ⟨walk, answer⟩
  simp only [leavesNoEdge, Bool.and_eq_true, List.isEmpty_iff, List.all_eq_true,
    decide_eq_true_eq, ← answer.perm.length_eq] at bare
  obtain ⟨⟨addsNone, touches⟩, long⟩ := bare
  match walk, long with
  | u :: v :: rest, _ =>
    have along := answer.along (u, v) <| by
      cases path : q.path <;> simp [Question.steps, cycleSteps, path]
    have keepsU := answer.visits.mem_iff (a := u)
    have keepsV := answer.visits.mem_iff (a := v)
    simp only [List.mem_filter, List.mem_cons] at keepsU keepsV
    grind [Arc, Among]

end Hamilton.Graph

import Hamilton.Kind
import Hamilton.Kinds.Elimination.Karp
import Hamilton.Kinds.Elimination.Table

/-!
# The kind `elimination`: a dynamic programme along an ordering of the vertices

A *table* stands for a set of edges, and has a *state* for each way in which a Hamilton cycle could
meet that set. Tables start as single edges and are joined two at a time. `Elimination/Table.lean`
shows that a Hamilton cycle has a state in every table. So an empty table refutes the graph.

The certificate lists the vertices in an *ordering*, which only chooses the joins. Each vertex has a
*turn*, at which the tables that wait for it are joined, and then its edges to later vertices. The
result waits for the earliest vertex of which it has some edges but not all. If there is none, it
waits for one last turn, which joins the components of the graph. All that the proof needs of this
is that no edge is used twice.

A state whose paths have closed into one cycle is kept. If that cycle misses a vertex, a later join
drops it. So the last table is empty exactly when the graph has no Hamilton cycle, but only
soundness is proved. A digraph is first made undirected, in `Elimination/Karp.lean`.
-/

namespace Hamilton.Elimination

/-! ## The checker -/

/-- The degree of each vertex. -/
def degrees (order : Nat) (edges : List Edge) : Array Nat :=
  edges.foldr (init := .replicate order 0) fun (u, v) counts =>
    (counts.modify u (· + 1)).modify v (· + 1)

/-- The turn of each vertex: its place in the ordering. -/
def turns (ordering : List Nat) : Array Nat :=
  ordering.zipIdx.foldl (init := .replicate ordering.length 0) fun turns (v, turn) =>
    turns.setIfInBounds v turn

/-- The earliest turn of these vertices. If there are none, it is the last turn, after all those of
the ordering. -/
def earliest (turns : Array Nat) (vertices : List Nat) : Nat :=
  vertices.foldr (fun v turn => min (turns.getD v 0) turn) turns.size

/-- Take the turns from `turn` on, and say whether one of them ends with an empty table. `waiting`
has the tables that wait for each turn, and the list has the edges for each turn that is left. -/
def sweep (degreeOf : Nat → Nat) (turns : Array Nat) (turn : Nat) (waiting : Array (List Table)) :
    List (List Edge) → Bool
  | [] => false
  | edges :: later =>
    let parts := (waiting.getD turn []).reverse ++ edges.map (Table.ofEdge degreeOf)
    let waiting := waiting.setIfInBounds turn []
    match parts with
    | [] => sweep degreeOf turns (turn + 1) waiting later
    | first :: others =>
      let table := others.foldl (Table.join degreeOf) first
      let waiting := waiting.modify (earliest turns table.vertices) (table :: ·)
      table.states.isEmpty || sweep degreeOf turns (turn + 1) waiting later

/-- Whether the programme shows that an undirected graph has no Hamilton cycle. The tables
suppose that each vertex has two edges or more, so that is tested first. -/
def findsNoCycle (g : Graph) (turns : Array Nat) : Bool :=
  let degrees := degrees g.order g.edges
  let edges := grouped (turns.size + 1) (g.edges.map fun e => (earliest turns [e.1, e.2], e))
  g.tooSmall || degrees.any (· < 2) ||
    sweep (degrees.getD · 0) turns 0 (.replicate (turns.size + 1) []) edges.toList

/-- Whether the ordering lists each vertex once, and the programme finds no cycle. -/
def checkUndirected (g : Graph) (ordering : List Nat) : Bool :=
  ordering.mergeSort = List.range g.order && findsNoCycle g (turns ordering)

/-- Check an elimination ordering of a graph, or of the reduction of a digraph. -/
def check (g : Graph) (ordering : List Nat) : Bool :=
  if g.directed then
    let reduced := karp g
    reduced.isCanonical && checkUndirected reduced ordering
  else checkUndirected g ordering

/-! ## No edge is used twice -/

variable {g : Graph} {cycle : Cycle g} {table : Table} {tables others : List Table}
  {edges : List Edge}

/-- The edges can be shared out among the tables, so that each table owns its share. -/
def Share (cycle : Cycle g) : List Table → List Edge → Prop
  | [], edges => edges = []
  | table :: tables, edges =>
    ∃ own rest, edges.Perm (own ++ rest) ∧ table.Owns cycle own ∧ Share cycle tables rest

theorem Share.perm (share : Share cycle tables edges) (perm : tables.Perm others) :
    Share cycle others edges := by
  induction perm generalizing edges with
  | nil => exact share
  | cons _ _ ih =>
    obtain ⟨own, rest, split, owns, share⟩ := share
    exact ⟨own, rest, split, owns, ih share⟩
  | swap =>
    obtain ⟨first, _, split, ownsFirst, second, rest, splitRest, ownsSecond, share⟩ := share
    have swapped := (split.trans (splitRest.append_left first)).trans
      (List.perm_append_comm_assoc ..)
    exact ⟨second, _, swapped, ownsSecond, first, rest, .rfl, ownsFirst, share⟩
  | trans _ _ first second => exact second (first share)

/-- At the start, each edge has a table to itself. -/
theorem share_ofEdge (canonical : g.Canonical) (subset : edges ⊆ g.edges) :
    Share cycle (edges.map (Table.ofEdge (degree g.edges))) edges := by
  induction edges with
  | nil => rfl
  | cons e rest ih =>
    obtain ⟨edge, subset⟩ := List.cons_subset.1 subset
    exact ⟨[e], rest, .rfl, Table.owns_ofEdge canonical edge, ih subset⟩

/-- Some of the tables may be replaced by their join. -/
theorem Share.join (canonical : g.Canonical)
    (share : Share cycle (table :: tables ++ others) g.edges) :
    Share cycle (tables.foldl (Table.join (degree g.edges)) table :: others) g.edges := by
  induction tables generalizing table with
  | nil => exact share
  | cons next tables ih =>
    obtain ⟨first, _, split, ownsFirst, second, rest, splitRest, ownsSecond, share⟩ := share
    have split : g.edges.Perm (first ++ second ++ rest) :=
      List.append_assoc .. ▸ split.trans (splitRest.append_left first)
    exact ih ⟨_, rest, split, Table.owns_join split ownsFirst ownsSecond canonical, share⟩

theorem Share.not_isEmpty (share : Share cycle (table :: tables) edges) :
    table.states.isEmpty = false := by
  obtain ⟨_, _, _, owns, _⟩ := share
  obtain ⟨_, mem, _⟩ := owns.state
  exact List.isEmpty_eq_false_iff.2 (List.ne_nil_of_mem mem)

theorem earliest_lt (turns : Array Nat) (vertices : List Nat) :
    earliest turns vertices < turns.size + 1 := by
  induction vertices with
  | nil => exact Nat.lt_succ_self _
  | cons _ _ ih => exact Nat.lt_of_le_of_lt (Nat.min_le_right ..) ih

/-- If there is a Hamilton cycle, no table is ever empty. At each turn, the graph's edges are shared
out among the tables that wait and those of the edges that are still to come. -/
theorem sweep_eq_false (canonical : g.Canonical) {turns : Array Nat} {turn : Nat}
    {waiting : Array (List Table)} {later : List (List Edge)} (size : waiting.size = turns.size + 1)
    (share : Share cycle (contents waiting ++ later.flatten.map (Table.ofEdge (degree g.edges)))
      g.edges) :
    sweep (degree g.edges) turns turn waiting later = false := by
  induction later generalizing turn waiting with
  | nil => rfl
  | cons edges later ih =>
    have share : Share cycle
        (((waiting.getD turn []).reverse ++ edges.map (Table.ofEdge (degree g.edges))) ++
          (contents (waiting.setIfInBounds turn []) ++
            later.flatten.map (Table.ofEdge (degree g.edges)))) g.edges := by
      refine share.perm (((contents_take waiting turn).append_right _).trans ?_)
      simp only [List.flatten_cons, List.map_append, List.append_assoc]
      exact (List.reverse_perm _).symm.append (List.perm_append_comm_assoc ..)
    simp only [sweep]
    split <;> rename_i parts <;> rw [parts] at share
    · exact ih (by simpa using size) share
    · have joined := share.join canonical
      rw [joined.not_isEmpty, Bool.false_or]
      refine ih (by simpa using size) (joined.perm ((contents_put ?_ _).symm.append_right _))
      simpa only [Array.size_setIfInBounds, size] using earliest_lt ..

/-! ## Soundness -/

theorem getElem?_degrees {order v : Nat} :
    (degrees order edges)[v]? = if v < order then some (degree edges v) else none := by
  induction edges with
  | nil => simp [degrees, Array.getElem?_replicate]
  | cons e rest ih =>
    rw [degrees, List.foldr_cons, ← degrees]
    simp only [Array.getElem?_modify, ih, degree_cons]
    grind

theorem Cycle.no_small_degree (cycle : Cycle g) :
    (degrees g.order g.edges).any (· < 2) = false := by
  refine Array.any_eq_false.2 fun v within => ?_
  have entry := getElem?_degrees (order := g.order) (edges := g.edges) (v := v)
  grind [cycle.two (v := v), degree_filter_le g.edges cycle.takes v]

/-- The programme does not refute an undirected graph that has a tour. -/
theorem findsNoCycle_eq_false (canonical : g.Canonical) (undirected : g.directed = false)
    (t : Tour g) (turns : Array Nat) : findsNoCycle g turns = false := by
  have cycle := Cycle.ofTour t canonical undirected
  have degreeOf : ((degrees g.order g.edges).getD · 0) = degree g.edges := funext fun v => by
    rw [Array.getD_eq_getD_getElem?, getElem?_degrees]
    grind [degree_of_no_vertex (v := v) canonical]
  simp only [findsNoCycle, t.not_tooSmall, cycle.no_small_degree, degreeOf, Bool.false_or]
  refine sweep_eq_false (cycle := cycle) canonical Array.size_replicate ?_
  rw [contents_replicate, List.nil_append]
  exact (share_ofEdge canonical (List.Subset.refl _)).perm
    ((contents_grouped (fun _ => earliest_lt ..) g.edges).symm.map _)

/-- A graph or digraph whose ordering is accepted has no tour. -/
theorem check_sound {ordering : List Nat} (canonical : g.Canonical) (accepted : check g ordering)
    (t : Tour g) : False := by
  cases directed : g.directed with
  | false =>
    simp [check, checkUndirected, directed, findsNoCycle_eq_false canonical directed t] at accepted
  | true =>
    simp only [check, checkUndirected, directed, if_true, Bool.and_eq_true] at accepted
    obtain ⟨tested, -, refuted⟩ := accepted
    rw [findsNoCycle_eq_false (Graph.isCanonical_sound tested) rfl (karpTour t directed)] at refuted
    contradiction

/-- The header's `vertices` are the ordering. No lines follow it. -/
def read (header : Json) (lines : List String) : Option (List Nat × List String) := do
  return (← (← header.get? "vertices").naturals?, lines)

/-- The kind `elimination`. -/
def kind : Kind := .ofReader "elimination" read check check_sound

end Hamilton.Elimination

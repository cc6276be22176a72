import Hamilton.Kinds.Elimination.Containers
import Hamilton.Kinds.Elimination.Cycle

/-!
# Tables, and how two of them are joined

A table stands for a set of edges, its *own*. A vertex is *open* while the table owns some of its
edges but not all. A Hamilton cycle takes some of the table's edges, and the table has a state that
describes them: how many there are at each open vertex, and which paths they make. This holds of the
table of one edge, and a join preserves it.

The functions here are given `degreeOf`, the number of edges that the graph has at each vertex.
-/

namespace Hamilton.Elimination

/-! ## The programme -/

/-- What a cycle may do on the edges of a table. -/
structure State where
  /-- Each open vertex, in order, once for each edge that the cycle takes at it. -/
  visits : List Nat
  /-- The paths that the edges make; or one loop, if they close. -/
  pieces : List Edge
  deriving DecidableEq, Hashable

/-- All that a cycle may do on a set of edges. -/
structure Table where
  /-- Each open vertex, with the number of its edges that the table owns. -/
  frontier : List (Nat × Nat)
  states : List State

/-- The open vertices. -/
def Table.vertices (table : Table) : List Nat := table.frontier.map (·.1)

/-- The number of edges that the table owns at `v`, or 0 if `v` is not open. -/
def Table.seen (table : Table) (v : Nat) : Nat := (table.frontier.lookup v).getD 0

/-- The table of one edge. A cycle may leave it out only if each end has two others. -/
def Table.ofEdge (degreeOf : Nat → Nat) (e : Edge) : Table where
  frontier := [(e.1, 1), (e.2, 1)]
  states := ⟨[e.1, e.2], [e]⟩ :: if 2 < degreeOf e.1 ∧ 2 < degreeOf e.2 then [⟨[], []⟩] else []

/-- Combine two states, and forget the vertices that are `done`. Fail if some of the paths close
into a cycle and others remain. -/
def State.join (done : List Nat) (left right : State) : Option State :=
  let pieces := attachAll right.pieces left.pieces
  if loopIsAlone pieces then some ⟨(left.visits.merge right.visits).filter (· ∉ done), pieces⟩
  else none

/-- The number of edges that a state takes at each of these vertices. -/
def State.degrees (vertices : List Nat) (state : State) : List Nat :=
  vertices.map state.visits.count

/-- No vertex gets three edges, and each can still get two. The lists have an entry for each vertex:
its edges outside both tables, and its degrees in the two states. -/
def degreesFit : (outside left right : List Nat) → Bool
  | spare :: outside, a :: left, b :: right =>
    a + b ≤ 2 && 2 ≤ a + b + spare && degreesFit outside left right
  | _, _, _ => true

namespace Table

variable (degreeOf : Nat → Nat) (left right : Table)

/-- The vertices that are open in both tables. A join changes nothing at any other. -/
def shared : List Nat := left.vertices.filter fun v => 0 < left.seen v ∧ 0 < right.seen v

/-- The number of edges at a shared vertex that neither table owns. -/
def outside (v : Nat) : Nat := degreeOf v - (left.seen v + right.seen v)

/-- The vertices that the join closes. -/
def done : List Nat := (shared left right).filter (outside degreeOf left right · = 0)

/-- Combine each state of one table with each of the other. States are grouped by their degrees at
the shared vertices, so that one test of the degrees serves for two whole groups. -/
def joinStates : List State :=
  let shared := shared left right
  let outside := shared.map (outside degreeOf left right)
  let done := done degreeOf left right
  let leftGroups := (groupsBy (State.degrees shared) left.states).toList
  let rightGroups := (groupsBy (State.degrees shared) right.states).toList
  Std.HashSet.toList <| gather leftGroups fun (degrees, group) =>
    let partners := (rightGroups.filter (degreesFit outside degrees ·.1)).flatMap (·.2)
    group.flatMap fun state => partners.filterMap (state.join done)

/-- The table of the edges of two tables, which have none in common. -/
def join : Table where
  frontier := ((left.vertices ++ right.vertices).eraseDups.removeAll (done degreeOf left right)).map
    fun v => (v, left.seen v + right.seen v)
  states := joinStates degreeOf left right

end Table

/-! ## What a join computes -/

variable {degreeOf : Nat → Nat} {left right : Table} {v : Nat}

theorem Table.seen_eq_zero {table : Table} (absent : v ∉ table.vertices) : table.seen v = 0 := by
  rw [seen, List.lookup_eq_none_iff.2 (by grind [vertices]), Option.getD_none]

theorem Table.mem_shared : v ∈ shared left right ↔ 0 < left.seen v ∧ 0 < right.seen v := by
  grind [shared, seen_eq_zero]

theorem lookup_map (vertices : List Nat) (count : Nat → Nat) :
    (vertices.map fun u => (u, count u)).lookup v =
      if v ∈ vertices then some (count v) else none := by
  induction vertices <;> grind

theorem Table.seen_join : (join degreeOf left right).seen v =
    if v ∈ done degreeOf left right then 0 else left.seen v + right.seen v := by
  rw [seen, join, lookup_map]
  simp only [List.removeAll, List.mem_filter, List.mem_eraseDups, List.mem_append]
  grind [seen_eq_zero]

theorem degreesFit_map {vertices : List Nat} {spare a b : Nat → Nat}
    (fit : ∀ v ∈ vertices, a v + b v ≤ 2 ∧ 2 ≤ a v + b v + spare v) :
    degreesFit (vertices.map spare) (vertices.map a) (vertices.map b) := by
  induction vertices with
  | nil => rfl
  | cons v rest ih =>
    obtain ⟨here, others⟩ := List.forall_mem_cons.1 fit
    exact Bool.and_eq_true_iff.2 ⟨by simpa using here, ih others⟩

/-- A join keeps the combination of any two states whose degrees fit. -/
theorem Table.mem_joinStates {first second joined : State} (inLeft : first ∈ left.states)
    (inRight : second ∈ right.states)
    (fit : degreesFit ((shared left right).map (outside degreeOf left right))
      (first.degrees (shared left right)) (second.degrees (shared left right)))
    (joins : first.join (done degreeOf left right) second = some joined) :
    joined ∈ joinStates degreeOf left right := by
  obtain ⟨_, leftGroup, inLeftGroup⟩ := mem_groupsBy (State.degrees (shared left right)) inLeft
  obtain ⟨_, rightGroup, inRightGroup⟩ := mem_groupsBy (State.degrees (shared left right)) inRight
  simp only [joinStates, Std.HashSet.mem_toList, mem_gather, List.mem_flatMap, List.mem_filterMap,
    List.mem_filter]
  exact ⟨_, leftGroup, first, inLeftGroup, second, ⟨_, ⟨rightGroup, fit⟩, inRightGroup⟩, joins⟩

/-! ## A Hamilton cycle has a state in every table -/

variable {g : Graph} {cycle : Cycle g} {own leftOwn rightOwn rest : List Edge}

/-- What a table that owns `own` knows of the degree of `v` in `edges`: it forgets the degree once
it owns all the edges at `v`. -/
def openDegree (g : Graph) (own edges : List Edge) (v : Nat) : Nat :=
  if degree own v < degree g.edges v then degree edges v else 0

/-- The state describes what the cycle does on the edges `own`. -/
structure State.Describes (state : State) (cycle : Cycle g) (own : List Edge) : Prop where
  visits : ∀ v, state.visits.count v = openDegree g own (own.filter cycle.takes) v
  pieces : Shortens (own.filter cycle.takes) state.pieces

/-- The table is right about the edges `own`, and has a state for the cycle. -/
structure Table.Owns (table : Table) (cycle : Cycle g) (own : List Edge) : Prop where
  seen : ∀ v, table.seen v = openDegree g own own v
  state : ∃ state ∈ table.states, state.Describes cycle own

/-- The cycle takes at most two of a table's edges at a vertex, and enough of them that the other
edges there can make up two. -/
theorem Cycle.degree_bounds (cycle : Cycle g) (split : g.edges.Perm (own ++ rest))
    (inRange : v < g.order) : degree (own.filter cycle.takes) v ≤ 2 ∧
      2 + degree own v ≤ degree (own.filter cycle.takes) v + degree g.edges v := by
  have two := cycle.two inRange
  rw [degree_perm (split.filter _), List.filter_append, degree_append] at two
  rw [degree_perm split, degree_append]
  have := degree_filter_le rest cycle.takes v
  omega

/-- Each end of an edge has a second edge, and also a third if the cycle leaves the first out. -/
theorem Cycle.degree_of_end (cycle : Cycle g) (canonical : g.Canonical) {e : Edge}
    (edge : e ∈ g.edges) (atEnd : e.1 = v ∨ e.2 = v) :
    (if cycle.takes e then 1 else 2) < degree g.edges v := by
  have ends := canonical.ends e edge
  have enough := (cycle.degree_bounds (own := [e]) (List.perm_cons_erase edge) (v := v)
    (by omega)).2
  have once : degree [e] v = 1 := by grind [degree_cons, degree_nil]
  cases taken : cycle.takes e <;> simp [taken, once] at enough ⊢ <;> omega

/-- The table of an edge owns it. -/
theorem Table.owns_ofEdge (canonical : g.Canonical) {e : Edge} (edge : e ∈ g.edges) :
    (ofEdge (degree g.edges) e).Owns cycle [e] := by
  have first := cycle.degree_of_end canonical edge (.inl rfl)
  have second := cycle.degree_of_end canonical edge (.inr rfl)
  have distinct := (canonical.ends e edge).2.2
  have endsOpen : ∀ v, openDegree g [e] [e] v = if v = e.1 ∨ v = e.2 then 1 else 0 := fun v => by
    simp only [openDegree, degree_cons, degree_nil]
    grind
  constructor
  · intro v
    simp only [endsOpen, Table.seen, ofEdge, List.lookup]
    grind
  · by_cases taken : cycle.takes e
    · refine ⟨_, List.mem_cons_self, fun v => ?_, by simpa [taken] using Shortens.refl [e]⟩
      simp only [List.filter, taken, endsOpen, List.count_cons, List.count_nil]
      grind
    · rw [if_neg taken] at first second
      refine ⟨⟨[], []⟩, by simp [ofEdge, first, second], by simp [openDegree, taken], ?_⟩
      simpa [taken] using Shortens.refl []

section Join

variable (split : g.edges.Perm (leftOwn ++ rightOwn ++ rest))
  (leftOwns : left.Owns cycle leftOwn) (rightOwns : right.Owns cycle rightOwn)
include split leftOwns rightOwns

/-- To know degrees after a join, add those that the two tables know, and forget the vertices that
are done. This serves both for all their edges and for those that the cycle takes. -/
theorem openDegree_append {leftPart rightPart : List Edge}
    (inLeft : degree leftPart v ≤ degree leftOwn v)
    (inRight : degree rightPart v ≤ degree rightOwn v) :
    openDegree g (leftOwn ++ rightOwn) (leftPart ++ rightPart) v =
      if v ∈ Table.done (degree g.edges) left right then 0
      else openDegree g leftOwn leftPart v + openDegree g rightOwn rightPart v := by
  simp only [Table.done, List.mem_filter, Table.mem_shared, Table.outside, leftOwns.seen,
    rightOwns.seen, openDegree, degree_perm split, degree_append]
  grind

/-- The two states of a Hamilton cycle pass the test of degrees. -/
theorem degreesFit_of_describes (canonical : g.Canonical) {first second : State}
    (onLeft : first.Describes cycle leftOwn) (onRight : second.Describes cycle rightOwn) :
    degreesFit ((Table.shared left right).map (Table.outside (degree g.edges) left right))
      (first.degrees (Table.shared left right)) (second.degrees (Table.shared left right)) := by
  refine degreesFit_map fun v shared => ?_
  simp only [Table.mem_shared, leftOwns.seen, rightOwns.seen, openDegree] at shared
  have inRange : v < g.order := by grind [degree_of_no_vertex (v := v) canonical]
  have bounds := cycle.degree_bounds split inRange
  simp only [List.filter_append, degree_append] at bounds
  simp only [onLeft.visits, onRight.visits, Table.outside, leftOwns.seen, rightOwns.seen,
    openDegree]
  grind

/-- They combine into its state for the edges of both tables. -/
theorem State.describes_join {first second : State} (onLeft : first.Describes cycle leftOwn)
    (onRight : second.Describes cycle rightOwn) :
    ∃ joined, first.join (Table.done (degree g.edges) left right) second = some joined ∧
      joined.Describes cycle (leftOwn ++ rightOwn) := by
  have pieces : Shortens ((leftOwn ++ rightOwn).filter cycle.takes)
      (attachAll second.pieces first.pieces) := by
    rw [List.filter_append]
    exact (onLeft.pieces.append onRight.pieces).trans <|
      (Shortens.of_perm List.perm_append_comm).trans (shortens_attachAll _ _)
  have whole := cycle.strand.perm (split.filter cycle.takes)
  rw [List.filter_append] at whole
  refine ⟨_, if_pos (pieces _ whole).loopIsAlone, fun v => ?_, pieces⟩
  rw [List.filter_append, openDegree_append split leftOwns rightOwns (degree_filter_le ..)
    (degree_filter_le ..), ← onLeft.visits, ← onRight.visits, ← List.count_append,
    ← (List.merge_perm_append (· ≤ ·)).count_eq]
  split
  · exact List.count_eq_zero.2 (by simp [*])
  · exact List.count_filter (by simpa)

/-- The join of two tables owns the edges of both. -/
theorem Table.owns_join (canonical : g.Canonical) :
    (join (degree g.edges) left right).Owns cycle (leftOwn ++ rightOwn) where
  seen v := by
    rw [seen_join, openDegree_append split leftOwns rightOwns (Nat.le_refl _) (Nat.le_refl _),
      leftOwns.seen, rightOwns.seen]
  state := by
    obtain ⟨first, inLeft, onLeft⟩ := leftOwns.state
    obtain ⟨second, inRight, onRight⟩ := rightOwns.state
    obtain ⟨joined, joins, describes⟩ :=
      State.describes_join split leftOwns rightOwns onLeft onRight
    have fit := degreesFit_of_describes split leftOwns rightOwns canonical onLeft onRight
    exact ⟨joined, mem_joinStates inLeft inRight fit joins, describes⟩

end Join

end Hamilton.Elimination

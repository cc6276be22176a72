import Hamilton.Kinds.Elimination.Pieces

/-!
# A Hamilton cycle as a set of edges

The dynamic programme does not know in which direction a cycle runs. It needs only that the cycle
is connected, and has two edges at each vertex.
-/

namespace Hamilton.Elimination

variable {g : Graph} {u v : Nat}

/-- A Hamilton cycle of an undirected graph, given by the edges that it `takes`. -/
structure Cycle (g : Graph) where
  takes : Edge → Bool
  strand : Strand (g.edges.filter takes)
  two : ∀ {v}, v < g.order → degree (g.edges.filter takes) v = 2

theorem degree_of_no_vertex (canonical : g.Canonical) (beyond : g.order ≤ v) :
    degree g.edges v = 0 :=
  degree_eq_zero.2 fun e mem => by grind [canonical.ends e mem]

/-- Without loops, the degree of a vertex is the number of edges at it. -/
theorem degree_eq_length {edges : List Edge} (loopless : ∀ e ∈ edges, e.1 ≠ e.2) :
    degree edges v = (edges.filter fun e => e.1 = v ∨ e.2 = v).length := by
  induction edges with
  | nil => rfl
  | cons e rest ih => grind [degree_cons]

/-- The tour goes along the edge, in one direction or the other. -/
def goesAlong (t : Tour g) (e : Edge) : Bool := t.next e.1 = e.2 ∨ t.next e.2 = e.1

section

variable (t : Tour g) (canonical : g.Canonical) (undirected : g.directed = false)
include canonical undirected

theorem between_next_mem (inRange : v < g.order) :
    between v (t.next v) ∈ g.edges.filter (goesAlong t) := by
  have forward := canonical.upward undirected (v, t.next v)
  have backward := canonical.upward undirected (t.next v, v)
  grind [t.arc inRange, Graph.Arc, Graph.Among, between, goesAlong]

/-- The tour's edges at a vertex are those to the next vertex and from the one before. -/
theorem edges_at (inRange : v < g.order) :
    ((g.edges.filter (goesAlong t)).filter fun e => e.1 = v ∨ e.2 = v).Perm
      [between v (t.next v), between (t.prev v) v] := by
  have distinct : [between v (t.next v), between (t.prev v) v].Nodup := by
    grind [between, t.next_ne_prev (t.three_le undirected) inRange]
  rw [List.perm_ext_iff_of_nodup ((canonical.nodup.filter _).filter _) distinct]
  intro (a, b)
  constructor
  · intro mem
    have ends := canonical.ends (a, b)
    have upward := canonical.upward undirected (a, b)
    grind [between, goesAlong, t.prev_next]
  · have leaving := between_next_mem t canonical undirected inRange
    have entering := between_next_mem t canonical undirected (t.prev_lt inRange)
    rw [t.next_prev inRange] at entering
    rw [List.mem_filter]
    generalize g.edges.filter (goesAlong t) = taken at leaving entering
    grind [between]

theorem degree_goesAlong (inRange : v < g.order) : degree (g.edges.filter (goesAlong t)) v = 2 := by
  rw [degree_eq_length fun e mem => (canonical.ends e (List.mem_filter.1 mem).1).2.2]
  exact (edges_at t canonical undirected inRange).length_eq

theorem strand_goesAlong : Strand (g.edges.filter (goesAlong t)) where
  unbranched v := by
    by_cases inRange : v < g.order
    · exact Nat.le_of_eq (degree_goesAlong t canonical undirected inRange)
    · have := degree_filter_le g.edges (goesAlong t) v
      have := degree_of_no_vertex canonical (Nat.le_of_not_lt inRange)
      omega
  connected set closed e first f second inside := by
    have passes : ∀ v, v < g.order → set v → set (t.next v) := fun v inRange => by
      have step := closed _ (between_next_mem t canonical undirected inRange)
      unfold between at step
      split at step <;> simp [step]
    exact t.spreads set (canonical.ends e (List.mem_filter.1 first).1).1 inside passes _
      (canonical.ends f (List.mem_filter.1 second).1).1

/-- The edges of a tour. -/
def Cycle.ofTour : Cycle g where
  takes := goesAlong t
  strand := strand_goesAlong t canonical undirected
  two := degree_goesAlong t canonical undirected

end

end Hamilton.Elimination

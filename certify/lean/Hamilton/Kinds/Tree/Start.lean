import Hamilton.Kinds.Tree.Fits
import Hamilton.Neighbours

/-!
# The state from which a search starts

In a graph, nothing is decided at first. A digraph on `n` vertices is searched as an undirected
graph on `2 n`: an arc from `u` to `v` becomes an edge from `u` to `n + v`. Each `v` also has an
edge to `n + v`, its *link*, which is chosen from the start.
-/

namespace Hamilton.Tree

variable {g : Graph}

/-- The state with no edge decided. -/
def start (g : Graph) : State g.order where
  neighbours := g.successors
  lacking := .replicate _ 2
  farEnd := .range _
  length := .replicate _ 0

/-- The start of a graph fits every tour: each vertex is a path, and each step is missing. -/
theorem start_fits (undirected : g.directed = false) (t : Tour g) :
    Fits (start g) t fun _ => true :=
  have stretch (v : Nat) (hv : v < g.order) : Stretch (start g) t v v := by
    constructor <;> simp [start, hv]
  { lacking v hv := by simp [start, hv]
    alive v hv _ := ⟨Graph.mem_successors.2 ⟨hv, t.arc hv⟩,
      Graph.mem_successors.2 ⟨t.next_lt hv, (t.arc hv).symm undirected⟩⟩
    alone v hv _ _ := (stretch v hv).farEnd_first
    of_first v hv _ := ⟨v, hv, rfl, stretch v hv⟩
    of_last v hv _ := ⟨v, hv, rfl, stretch v hv⟩ }

/-! ## Digraphs -/

/-- The undirected graph that stands for a digraph: an edge for each arc, and the links. -/
def doubled (g : Graph) : Graph where
  directed := false
  order := g.order + g.order
  edges := g.edges.map (fun (u, v) => (u, g.order + v)) ++
    (List.range g.order).map fun v => (g.order + v, v)

theorem order_doubled : (doubled g).order = g.order + g.order := rfl

/-- What passes along the tour's arcs and along the links reaches the vertices below `n`, and from
them the others. -/
theorem doubled_spreads (t : Tour g) (P : Nat → Prop) {u : Nat} (hu : u < g.order + g.order)
    (holds : P u) (passes : ∀ v, v < g.order + g.order → P v →
      P (if v < g.order then g.order + t.next v else v - g.order)) :
    ∀ v, v < g.order + g.order → P v := by
  have alongArc (v : Nat) (hv : v < g.order) : P v → P (g.order + t.next v) := by
    simpa only [if_pos hv] using passes v (by omega)
  have alongLink (v : Nat) (hv : v < g.order) : P (g.order + v) → P v := by
    simpa [Nat.not_lt.2 (Nat.le_add_right ..)] using passes (g.order + v) (by omega)
  obtain ⟨w, hw, holds⟩ : ∃ w < g.order, P w := by
    by_cases low : u < g.order
    · exact ⟨u, low, holds⟩
    · exact ⟨u - g.order, by omega, by simpa only [if_neg low] using passes u hu holds⟩
  have onLow := t.spreads P hw holds fun v hv p => alongLink _ (t.next_lt hv) (alongArc v hv p)
  intro v hv
  by_cases low : v < g.order
  · exact onLow v low
  · have inRange : v - g.order < g.order := by omega
    have onHigh := alongArc _ (t.prev_lt inRange) (onLow _ (t.prev_lt inRange))
    rwa [t.next_prev inRange, Nat.add_sub_cancel' (by omega)] at onHigh

/-- A tour of the digraph as one of the doubled graph: from `u` to `v` it goes by `n + v`. -/
def doubledTour (directed : g.directed = true) (t : Tour g) : Tour (doubled g) where
  next v := if v < g.order then g.order + t.next v else v - g.order
  prev v := if v < g.order then g.order + v else t.prev (v - g.order)
  large := show 3 ≤ g.order + g.order by grind only [t.two_le]
  next_lt {v} := by
    have := t.next_lt (v := v)
    grind only [order_doubled]
  prev_lt {v} := by
    have := t.prev_lt (v := v - g.order)
    grind only [order_doubled]
  prev_next := by grind only [order_doubled, Tour.prev_next]
  next_prev := by grind only [order_doubled, Tour.next_prev, Tour.prev_lt]
  arc {v} hv := .inl <| by
    split
    next low =>
      exact List.mem_append_left _ (List.mem_map.2 ⟨_, (t.arc low).mem_edges directed, rfl⟩)
    next high =>
      rw [order_doubled] at hv
      exact List.mem_append_right _ (List.mem_map.2 ⟨v - g.order, by grind, by grind⟩)
  spreads P _ hu holds passes := doubled_spreads t P hu holds passes

/-- The state of the doubled graph in which just the links are chosen. -/
def linked (g : Graph) : State (doubled g).order where
  neighbours := (doubled g).successors
  lacking := .replicate _ 1
  farEnd := .ofFn fun v => if v < g.order then g.order + v else v - g.order
  length := .replicate _ 1

/-- The start of a digraph fits every tour: each link is a path from `n + v` to `v`. -/
theorem linked_fits (directed : g.directed = true) (t : Tour g) :
    Fits (linked g) (doubledTour directed t) (· < g.order) := by
  have stretch (v : Nat) (hv : v < g.order) :
      Stretch (linked g) (doubledTour directed t) (g.order + v) v := by
    have low : v < (doubled g).order := Nat.lt_add_right _ hv
    have high : g.order + v < (doubled g).order := Nat.add_lt_add_left hv _
    have notLow : ¬g.order + v < g.order := by omega
    constructor <;> simp [linked, getElem!_pos, low, high, notLow, hv, Tour.after_succ, doubledTour]
  have alternates (v : Nat) (hv : v < g.order + g.order) :
      (doubledTour directed t).prev v < g.order ↔ ¬v < g.order := by
    simp only [doubledTour]
    grind only [Tour.prev_lt]
  constructor
  case lacking =>
    intro v hv
    by_cases low : v < g.order <;> simp [linked, hv, alternates v hv, low]
  case alive =>
    intro v hv _
    have arc := (doubledTour directed t).arc hv
    exact ⟨Graph.mem_successors.2 ⟨hv, arc⟩,
      Graph.mem_successors.2 ⟨Tour.next_lt _ hv, arc.symm rfl⟩⟩
  case alone => exact fun v hv => by simp +contextual [alternates v hv]
  case of_first =>
    intro first inRange isFirst
    have high := (alternates first inRange).1 (of_decide_eq_true isFirst)
    obtain ⟨v, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt high)
    have hv : v < g.order := Nat.lt_of_add_lt_add_left inRange
    exact ⟨v, Nat.lt_add_right _ hv, decide_eq_true hv, stretch v hv⟩
  case of_last =>
    intro v _ isLast
    have hv : v < g.order := of_decide_eq_true isLast
    have inRange := Nat.add_lt_add_left hv g.order
    exact ⟨_, inRange, decide_eq_true ((alternates _ inRange).2 (by omega)), stretch v hv⟩

end Hamilton.Tree

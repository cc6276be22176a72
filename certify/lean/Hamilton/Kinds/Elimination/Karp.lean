import Hamilton.Tour

/-!
# Karp's reduction of a digraph to a graph

Vertex `v` becomes the path `3v, 3v + 1, 3v + 2`, from its way in to its way out. An arc becomes an
edge from the way out of its tail to the way into its head. A tour of the digraph then gives a tour
of the graph, which runs through each of these paths in turn.
-/

namespace Hamilton.Elimination

variable {g : Graph} {u v : Nat}

/-- An undirected graph that has a Hamilton cycle if the digraph `g` has one. -/
def karp (g : Graph) : Graph :=
  .ofPairs false (3 * g.order) <|
    g.edges.map (fun (u, v) => (3 * u + 2, 3 * v)) ++
      (List.range g.order).flatMap fun v => [(3 * v, 3 * v + 1), (3 * v + 1, 3 * v + 2)]

theorem order_karp : (karp g).order = 3 * g.order := rfl

/-- An arc leads from a way out to a way in. -/
theorem arc_karp_across (directed : g.directed) (arc : g.Arc u v) :
    (karp g).Arc (3 * u + 2) (3 * v) := by
  have edge := arc.mem_edges directed
  exact Graph.arc_ofPairs.2 ⟨by omega, .inl (List.mem_append_left _ (List.mem_map_of_mem edge))⟩

/-- Each vertex that is not a way out is joined to the next on its path. -/
theorem arc_karp_within (inRange : v < 3 * g.order) (notOut : v % 3 ≠ 2) :
    (karp g).Arc v (v + 1) := by
  refine Graph.arc_ofPairs.2 ⟨by omega, .inl (List.mem_append_right _ ?_)⟩
  refine List.mem_flatMap.2 ⟨v / 3, List.mem_range.2 (by omega), ?_⟩
  simp only [List.mem_cons, Prod.mk.injEq]
  omega

/-- After a way out comes the way into the tour's next vertex. -/
def karpNext (t : Tour g) (v : Nat) : Nat := if v % 3 = 2 then 3 * t.next (v / 3) else v + 1

/-- Before a way in comes the way out of the tour's previous vertex. -/
def karpPrev (t : Tour g) (v : Nat) : Nat := if v % 3 = 0 then 3 * t.prev (v / 3) + 2 else v - 1

section
variable {t : Tour g} {P : Nat → Prop} (passes : ∀ v, v < 3 * g.order → P v → P (karpNext t v))
include passes

/-- What passes along `karpNext` goes on to the later vertices of the same path, -/
theorem passes_within (u v : Nat) (inRange : u < 3 * g.order) (le : u ≤ v)
    (samePath : v / 3 = u / 3) (holds : P u) : P v := by
  induction le with
  | refl => exact holds
  | @step w le ih =>
    have le : u ≤ w := le
    have next := passes w (by omega) (ih (by omega))
    rwa [karpNext, if_neg (by omega)] at next

/-- and from a way out to the next way in. -/
theorem passes_across (v : Nat) (inRange : v < g.order) (holds : P (3 * v + 2)) :
    P (3 * t.next v) := by
  have next := passes _ (by omega) holds
  rwa [karpNext, if_pos (by omega), show (3 * v + 2) / 3 = v by omega] at next

end

/-- So it passes from each way out to the next, and reaches all. -/
theorem karpNext_spreads (t : Tour g) (P : Nat → Prop) (start : u < 3 * g.order) (holds : P u)
    (passes : ∀ v, v < 3 * g.order → P v → P (karpNext t v)) (inRange : v < 3 * g.order) : P v := by
  have within := passes_within passes
  have across := passes_across passes
  have waysOut : ∀ v, v < g.order → P (3 * v + 2) := by
    refine t.spreads _ (u := u / 3) (by omega) (within u _ start (by omega) (by omega) holds) ?_
    intro v inRange holds
    have := t.next_lt inRange
    exact within _ _ (by omega) (by omega) (by omega) (across v inRange holds)
  have original : v / 3 < g.order := by omega
  have wayIn := across _ (t.prev_lt original) (waysOut _ (t.prev_lt original))
  rw [t.next_prev original] at wayIn
  exact within _ v (by omega) (by omega) (by omega) wayIn

/-- A tour of a digraph gives one of its reduction. -/
def karpTour (t : Tour g) (directed : g.directed) : Tour (karp g) where
  next := karpNext t
  prev := karpPrev t
  large := show 3 ≤ 3 * g.order by have := t.two_le; omega
  next_lt {v} inRange := by
    have := t.next_lt (Nat.div_lt_of_lt_mul inRange)
    rw [order_karp] at *
    grind [karpNext]
  prev_lt {v} inRange := by
    have := t.prev_lt (Nat.div_lt_of_lt_mul inRange)
    rw [order_karp] at *
    grind [karpPrev]
  prev_next {v} inRange := by
    have := t.prev_next (Nat.div_lt_of_lt_mul inRange)
    grind [karpNext, karpPrev]
  next_prev {v} inRange := by
    have := t.next_prev (Nat.div_lt_of_lt_mul inRange)
    grind [karpNext, karpPrev]
  arc {v} inRange := by
    rw [order_karp] at inRange
    unfold karpNext
    split
    · have arc := arc_karp_across directed (t.arc (v := v / 3) (by omega))
      rwa [show 3 * (v / 3) + 2 = v by omega] at arc
    · exact arc_karp_within inRange ‹_›
  spreads P _ start holds passes _ := karpNext_spreads t P start holds passes

end Hamilton.Elimination

import Hamilton.Spec

/-! # The form in which the checkers take a graph, and quick ways to find its arcs -/

namespace Hamilton.Graph

variable {g : Graph} {u v : Nat}

instance (pairs : List (Nat × Nat)) : Decidable (g.Among pairs u v) := by
  unfold Among; infer_instance

instance : Decidable (g.Arc u v) := by unfold Arc; infer_instance

theorem Arc.symm (undirected : g.directed = false) (arc : g.Arc u v) : g.Arc v u := by
  grind [Arc, Among]

/-- The graph has too few vertices for a cycle. -/
def tooSmall (g : Graph) : Bool := g.order < g.shortestCycle

/-! ## Canonical graphs -/

/-- The order of pairs: by their first members, and then by their second. -/
def Before (e f : Nat × Nat) : Prop := e.1 < f.1 ∨ (e.1 = f.1 ∧ e.2 < f.2)

instance (e f : Nat × Nat) : Decidable (Before e f) := by unfold Before; infer_instance

/-- The graph is as the format of certificates has it: each edge joins two of its vertices and is
listed once, in order, and if it is undirected, with its smaller end first. -/
structure Canonical (g : Graph) : Prop where
  ends : ∀ e ∈ g.edges, e.1 < g.order ∧ e.2 < g.order ∧ e.1 ≠ e.2
  upward : g.directed = false → ∀ e ∈ g.edges, e.1 < e.2
  sorted : g.edges.Pairwise Before

/-- Whether each pair comes before the next. -/
def ascends : List (Nat × Nat) → Bool
  | e :: f :: rest => Before e f && ascends (f :: rest)
  | _ => true

theorem ascends_sound {pairs : List (Nat × Nat)} (h : ascends pairs) : pairs.Pairwise Before := by
  fun_induction ascends pairs with
  | case1 e f rest ih => grind [Before, List.pairwise_cons]
  | case2 pairs short =>
    match pairs with
    | [] | [_] => simp
    | e :: f :: rest => exact (short e f rest rfl).elim

/-- Test `Canonical` in linear time. -/
def isCanonical (g : Graph) : Bool :=
  ascends g.edges && g.edges.all fun (u, v) =>
    u < g.order && v < g.order && (if g.directed then u != v else u < v)

theorem isCanonical_sound (h : g.isCanonical) : g.Canonical := by
  simp only [isCanonical, Bool.and_eq_true, List.all_eq_true] at h
  exact ⟨by grind, by grind, ascends_sound h.1⟩

theorem Canonical.nodup (canonical : g.Canonical) : g.edges.Nodup :=
  canonical.sorted.imp (by grind [Before])

theorem Canonical.arc (canonical : g.Canonical) (arc : g.Arc u v) :
    u < g.order ∧ v < g.order ∧ u ≠ v := by
  have := canonical.ends (u, v)
  have := canonical.ends (v, u)
  grind [Arc, Among]

/-! ## Making a graph -/

/-- Sort pairs, and drop those that repeat. -/
def sortedPairs (pairs : List (Nat × Nat)) : List (Nat × Nat) :=
  (pairs.mergeSort fun e f => ¬Before f e).foldr (init := []) fun e kept =>
    if kept.head? = some e then kept else e :: kept

@[simp] theorem mem_sortedPairs {pairs : List (Nat × Nat)} {e : Nat × Nat} :
    e ∈ sortedPairs pairs ↔ e ∈ pairs := by
  rw [sortedPairs, ← List.mem_mergeSort (l := pairs) (le := fun e f => ¬Before f e)]
  induction pairs.mergeSort fun e f => ¬Before f e with
  | nil => simp
  | cons f rest ih => grind [List.mem_of_mem_head?]

/-- The graph with these edges, less loops and repeats. It is canonical if their ends are in range,
but no proof relies on that: `Kind.refute` tests it. -/
def ofPairs (directed : Bool) (order : Nat) (pairs : List (Nat × Nat)) : Graph where
  directed := directed
  order := order
  edges := sortedPairs <| (pairs.filter fun (u, v) => u ≠ v).map fun (u, v) =>
    if directed ∨ u < v then (u, v) else (v, u)

theorem arc_ofPairs {directed : Bool} {order : Nat} {pairs : List (Nat × Nat)} :
    (ofPairs directed order pairs).Arc u v ↔
      u ≠ v ∧ ((u, v) ∈ pairs ∨ (directed = false ∧ (v, u) ∈ pairs)) := by
  have mem : ∀ u v, (u, v) ∈ (ofPairs directed order pairs).edges ↔
      if directed then u ≠ v ∧ (u, v) ∈ pairs else u < v ∧ ((u, v) ∈ pairs ∨ (v, u) ∈ pairs) := by
    intro u v
    simp only [ofPairs, mem_sortedPairs, List.mem_map, List.mem_filter]
    refine ⟨by grind, fun h => ?_⟩
    by_cases forward : (u, v) ∈ pairs
    · exact ⟨(u, v), by grind⟩
    · exact ⟨(v, u), by grind⟩
  have same : (ofPairs directed order pairs).directed = directed := rfl
  simp only [Arc, Among, mem, same]
  grind

/-! ## Arcs and neighbours -/

theorem mem_swapped {α β : Type} {pairs : List (α × β)} {a : α} {b : β} :
    (b, a) ∈ pairs.map Prod.swap ↔ (a, b) ∈ pairs :=
  ⟨by grind [Prod.swap], fun mem => List.mem_map.2 ⟨_, mem, rfl⟩⟩

/-- Every step that a cycle may take, in order. An undirected edge gives two. -/
def arcs (g : Graph) : List (Nat × Nat) :=
  if g.directed then g.edges else sortedPairs (g.edges ++ g.edges.map Prod.swap)

@[simp] theorem mem_arcs : (u, v) ∈ g.arcs ↔ g.Arc u v := by
  unfold arcs Arc Among
  split <;> simp_all [-List.mem_map, mem_swapped]

/-- For each number below `count`, the values that are paired with it, in their order. -/
def grouped {α : Type} (count : Nat) (pairs : List (Nat × α)) : Array (List α) :=
  pairs.foldr (fun (key, value) groups => groups.modify key (value :: ·)) (.replicate count [])

@[simp] theorem size_grouped {α : Type} {count : Nat} {pairs : List (Nat × α)} :
    (grouped count pairs).size = count := by
  induction pairs <;> simp_all [grouped]

theorem mem_grouped {α : Type} {count key : Nat} {pairs : List (Nat × α)} {value : α} :
    value ∈ (grouped count pairs)[key]! ↔ key < count ∧ (key, value) ∈ pairs := by
  have empty : (default : List α) = [] := rfl
  induction pairs with
  | nil => grind [grouped]
  | cons pair rest ih =>
    have size := size_grouped (count := count) (pairs := rest)
    have step : grouped count (pair :: rest) = (grouped count rest).modify pair.1 (pair.2 :: ·) :=
      rfl
    grind

/-- For each vertex, the heads of its arcs, in order. Build it once, and keep it. -/
def successors (g : Graph) : Array (List Nat) := grouped g.order g.arcs

/-- For each vertex, the tails of the arcs into it, in order. -/
def predecessors (g : Graph) : Array (List Nat) := grouped g.order (g.arcs.map Prod.swap)

theorem mem_successors : v ∈ g.successors[u]! ↔ u < g.order ∧ g.Arc u v := by
  simp [successors, mem_grouped]

theorem mem_predecessors : u ∈ g.predecessors[v]! ↔ v < g.order ∧ g.Arc u v := by
  simp only [predecessors, mem_grouped, mem_swapped, mem_arcs]

end Hamilton.Graph

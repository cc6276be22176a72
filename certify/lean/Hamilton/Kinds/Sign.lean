import Std.Data.HashSet
import Hamilton.Kind
import Hamilton.Kinds.Sign.OddCycles
import Hamilton.Neighbours

/-!
# The kind `sign`: Rankin's argument

Take a digraph with two arcs out of each vertex and two in. A *factor* is a set of disjoint cycles
through all the vertices, and so a permutation. Fix one. From a vertex, go back along the arc into
it that the factor does not use, and then forwards along the factor: call that a *zigzag*. Repeated
zigzags go round an *alternating cycle*, whose arcs point backwards and forwards in turn. Those that
point forwards are a *half* of it, and each takes one zigzag.

Now suppose that there is a tour, and go one step back along the tour and one forwards along the
factor. This permutation either fixes a vertex or moves it by a zigzag. If the halves all have odd
sizes, its cycles are odd, so it is even, and the tour has the sign of the factor. But a tour is one
cycle, so it is a product of `n - 1` swaps. A factor with an even number of cycles has the other
sign.

The certificate holds nothing. The checker finds the factor and the zigzags itself, with no proof,
and then tests what it has found.
-/

namespace Hamilton.Sign

variable {g : Graph} {n : Nat}

/-! ## The argument -/

/-- The map that is `p` below `n`, and fixes the rest. -/
def below (n : Nat) (p : Nat → Nat) (v : Nat) : Nat := if v < n then p v else v

theorem below_below {p q : Nat → Nat} (stays : ∀ {v}, v < n → p v < n)
    (undoes : ∀ {v}, v < n → q (p v) = v) (v : Nat) : below n q (below n p v) = v := by
  by_cases hv : v < n <;> simp [below, *]

/-- A map of the numbers below `n` that can be undone is a permutation. -/
theorem permutes_below {p q : Nat → Nat} (stays : ∀ {v}, v < n → p v < n)
    (undoes : ∀ {v}, v < n → q (p v) = v) : Permutes n (below n p) where
  injective {u v} same := by
    rw [← below_below stays undoes u, same, below_below stays undoes v]
  fixes beyond := if_neg (Nat.not_lt_of_le beyond)

/-- A tour is one cycle through all the vertices. -/
theorem swapsNeeded_next (t : Tour g) :
    swapsNeeded g.order (below g.order t.next) = g.order - 1 := by
  refine IsCyclic.swapsNeeded_eq ?_ (permutes_below t.next_lt t.prev_next)
  intro P u hu holds passes
  exact t.spreads P hu holds fun v hv => by simpa only [below, if_pos hv] using passes v hv

/-- Rankin's theorem: if the zigzags have only odd cycles, the factor has the sign of any tour. -/
theorem sign_factor {factor zigzag : Nat → Nat} (permutes : Permutes g.order factor)
    (zigzags : ∀ u v, g.Arc u v → factor u ≠ v → factor u = zigzag v)
    (odd : ∀ v, v < g.order → InOddCycle zigzag v) (t : Tour g) :
    swapsNeeded g.order factor % 2 = (g.order - 1) % 2 := by
  let difference := factor ∘ below g.order t.prev
  have differencePermutes : Permutes g.order difference :=
    permutes.comp (permutes_below t.prev_lt t.next_prev)
  have agrees (v : Nat) (moved : difference v ≠ v) : difference v = zigzag v := by
    have hv : v < g.order := Nat.lt_of_not_le (mt differencePermutes.fixes moved)
    exact zigzags _ v (by simpa only [below, if_pos hv] using t.arc_prev hv) moved
  have even := even_of_odd_cycles differencePermutes fun v hv =>
    (odd v hv).of_agrees differencePermutes agrees
  have factored : factor = difference ∘ below g.order t.next :=
    funext fun v => congrArg factor (below_below t.next_lt t.prev_next v).symm
  rw [factored, sign_comp differencePermutes (permutes_below t.next_lt t.prev_next),
    swapsNeeded_next]
  omega

/-! ## Permutations in arrays -/

/-- The map that an array holds. It fixes the numbers beyond the array. -/
def image (array : Array Nat) (v : Nat) : Nat := array.getD v v

/-- The product of swaps of numbers below `n`. The first swap is applied first. -/
def product (n : Nat) (swaps : List (Nat × Nat)) : Array Nat :=
  swaps.foldr (fun (a, b) array => array.swapIfInBounds a b) (.range n)

theorem size_product {swaps : List (Nat × Nat)} : (product n swaps).size = n := by
  induction swaps <;> simp_all [product]

theorem image_product_nil : image (product n []) = id := by
  funext v
  by_cases hv : v < n <;> simp [image, product, hv]

theorem image_product_cons {a b : Nat} {swaps : List (Nat × Nat)} (ha : a < n) (hb : b < n) :
    image (product n ((a, b) :: swaps)) = image (product n swaps) ∘ swap a b := by
  have size := size_product (n := n) (swaps := swaps)
  funext v
  rw [product, List.foldr_cons, ← product]
  simp only [image, Function.comp, Array.getD_eq_getD_getElem?, Array.swapIfInBounds_def]
  grind [swap]

/-- A product of swaps is a permutation, whose sign is the parity of their number. -/
theorem sign_product {swaps : List (Nat × Nat)}
    (proper : ∀ pair ∈ swaps, pair.1 < n ∧ pair.2 < n ∧ pair.1 ≠ pair.2) :
    Permutes n (image (product n swaps)) ∧
      swapsNeeded n (image (product n swaps)) % 2 = swaps.length % 2 := by
  induction swaps with
  | nil => exact image_product_nil ▸ ⟨permutes_id, by rw [swapsNeeded_id, List.length_nil]⟩
  | cons pair rest ih =>
    obtain ⟨⟨ha, hb, different⟩, proper⟩ := List.forall_mem_cons.1 proper
    obtain ⟨permutes, sign⟩ := ih proper
    have odd := sign_swap_comp permutes_id ha hb different
    rw [Function.comp_id, swapsNeeded_id] at odd
    rw [image_product_cons ha hb, sign_comp permutes (permutes_swap ha hb), List.length_cons]
    exact ⟨permutes.comp (permutes_swap ha hb), by omega⟩

/-! ## Testing what is found -/

/-- What the argument needs to know of a digraph. -/
structure Witness where
  /-- The factor, as a product of swaps: one for each vertex, less one for each cycle. -/
  swaps : List (Nat × Nat)
  /-- Where a zigzag takes each vertex. -/
  zigzag : Array Nat
  /-- The cycles of `zigzag`. Each has the heads of the arcs in a half of an alternating cycle. -/
  halves : List (Array Nat)

/-- Whether the witness has true zigzags, odd halves, and a factor with an even number of cycles. -/
def Witness.isValid (witness : Witness) (g : Graph) : Bool :=
  let factor := product g.order witness.swaps
  let covered := Std.HashSet.ofList (witness.halves.flatMap Array.toList)
  witness.swaps.all (fun (a, b) => a < g.order ∧ b < g.order ∧ a ≠ b) &&
    g.arcs.all (fun (u, v) => image factor u ≠ v → image factor u = image witness.zigzag v) &&
    witness.halves.all (isOddCycle (image witness.zigzag)) &&
    (List.range g.order).all covered.contains &&
    witness.swaps.length % 2 = g.order % 2

/-- A digraph with a valid witness has no tour. -/
theorem Witness.isValid_sound {witness : Witness} (valid : witness.isValid g) (t : Tour g) :
    False := by
  simp only [isValid, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at valid
  obtain ⟨⟨⟨⟨proper, zigzags⟩, halvesOdd⟩, covered⟩, evenCycles⟩ := valid
  obtain ⟨permutes, sign⟩ := sign_product proper
  have odd (v : Nat) (hv : v < g.order) : InOddCycle (image witness.zigzag) v := by
    obtain ⟨half, listed, mem⟩ : ∃ half ∈ witness.halves, v ∈ half := by
      simpa using covered v (List.mem_range.2 hv)
    exact isOddCycle_sound (halvesOdd half listed) mem
  have same := sign_factor permutes (fun u v arc => zigzags (u, v) (Graph.mem_arcs.2 arc)) odd t
  have := t.two_le
  omega

/-! ## Finding a witness

Nothing here needs a proof. Each vertex has two `successors` and two `predecessors`. -/

/-- The one of the two neighbours of `v` that is not `known`. -/
def other (neighbours : Array (List Nat)) (v known : Nat) : Nat :=
  (neighbours.getD v []).sum - known

/-- For each vertex, the next in some factor. -/
def findFactor (successors predecessors : Array (List Nat)) : Array Nat := Id.run do
  let mut factor : Array (Option Nat) := .replicate successors.size none
  for start in [0:successors.size] do
    let mut u := start
    let mut v := (successors.getD u []).headD 0
    for _ in [0:successors.size] do
      if (factor.getD u none).isSome then break
      factor := factor.setIfInBounds u v
      -- Taking an arc rules out the other arc into its head, whose tail must take its other arc.
      u := other predecessors v u
      v := other successors u v
  return factor.map (·.getD 0)

/-- The cycles of a permutation. -/
def findCycles (permutation : Array Nat) : List (Array Nat) := Id.run do
  let mut seen := Array.replicate permutation.size false
  let mut cycles := []
  for start in [0:permutation.size] do
    let mut cycle := #[]
    let mut v := start
    for _ in [0:permutation.size] do
      if seen.getD v true then break
      seen := seen.setIfInBounds v true
      cycle := cycle.push v
      v := image permutation v
    unless cycle.isEmpty do
      cycles := cycle :: cycles
  return cycles

/-- Find a factor, its zigzags and their cycles. -/
def findWitness (successors predecessors : Array (List Nat)) : Witness :=
  let factor := findFactor successors predecessors
  let zigzag := predecessors.mapIdx fun v tails => ((tails.map (image factor)).find? (· ≠ v)).getD v
  -- The cycle `a, b, c` is the swap of `b` and `c`, and then that of `a` and `b`.
  let swaps := (findCycles factor).flatMap fun cycle => (pathSteps cycle.toList).reverse
  { swaps, zigzag, halves := findCycles zigzag }

/-! ## The check -/

/-- Whether the graph is a digraph with two arcs out of each vertex and two in, to which Rankin's
argument applies. -/
def check (g : Graph) : Bool :=
  let successors := g.successors
  let predecessors := g.predecessors
  g.directed && 0 < g.order && successors.all (·.length = 2) && predecessors.all (·.length = 2) &&
    (findWitness successors predecessors).isValid g

/-- A graph that passes the check has no tour. -/
theorem check_sound (accepted : check g) (t : Tour g) : False :=
  Witness.isValid_sound (Bool.and_eq_true_iff.1 accepted).2 t

/-- The checker of `sign` certificates. -/
def kind : Kind :=
  .ofReader "sign" (fun _ lines => some ((), lines)) (fun g _ => check g) fun _ => check_sound

end Hamilton.Sign

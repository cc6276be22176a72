import Std.Data.HashMap
import Hamilton.Kind
import Hamilton.Kinds.Counting.Cut

/-!
# The kind `counting`: constraints that add up to a contradiction

A tour takes one step out of each vertex and one into it. These are the degree equations. It also
satisfies the subtour and blossom inequalities of `Counting/Cut.lean`. The certificate gives each
constraint a weight. Their weighted sum gives each arc a *worth*, and says that the arcs of a tour
are together worth at least what is `needed`.

But a tour takes an edge at most once, in one of its directions. So it can get no more than by
taking every edge of positive worth, in its better direction. The checker accepts if even that is
less than what is needed.
-/

namespace Hamilton.Counting

open Std

variable {g : Graph} {near : Array (List Nat)}

/-! ## The sum of the cuts -/

/-- Add to the entry of each of `edges`. -/
def addAll (table : HashMap Edge Int) (edges : List Edge) (amount : Edge → Int) :
    HashMap Edge Int :=
  edges.foldr (fun e table => table.insert e (table.getD e 0 + amount e)) table

theorem getD_addAll {table : HashMap Edge Int} {edges : List Edge} {amount : Edge → Int}
    (different : edges.Nodup) (e : Edge) : (addAll table edges amount).getD e 0 =
      (if e ∈ edges then amount e else 0) + table.getD e 0 := by
  induction edges with
  | nil => simp [addAll]
  | cons first rest ih =>
    rw [List.nodup_cons] at different
    rw [addAll, List.foldr_cons, ← addAll, HashMap.getD_insert]
    grind

/-- For each edge, what all the cuts together gain from it. -/
def gains (near : Array (List Nat)) (cuts : List Cut) : HashMap Edge Int :=
  cuts.foldr (fun cut table => addAll table (cut.leaving near).toList cut.coefficient) ∅

theorem getD_gains_cons (cut : Cut) (cuts : List Cut) (e : Edge) :
    (gains near (cut :: cuts)).getD e 0 = cut.gain near e + (gains near cuts).getD e 0 := by
  rw [gains, List.foldr_cons, getD_addAll (HashSet.distinct_toList.imp ne_of_beq_false)]
  simp only [Cut.gain, gains, HashSet.mem_toList]

/-- A tour satisfies the sum of valid cuts. -/
theorem cuts_hold {cuts : List Cut} (valid : ∀ cut ∈ cuts, cut.isValid g.order g.neighbours)
    (t : Tour g) (three : 3 ≤ g.order) :
    total cuts Cut.needed ≤ total t.edges ((gains g.neighbours cuts).getD · 0) := by
  induction cuts with
  | nil => simp [gains]
  | cons cut rest ih =>
    rw [List.forall_mem_cons] at valid
    simp only [getD_gains_cons, total_add, total_cons]
    exact Int.add_le_add (Cut.holds valid.1 t three) (ih valid.2)

/-! ## The most that a tour can be worth -/

/-- For each edge, the worth of the better of its arcs, or 0 if that is more. -/
def best (worth : Nat → Nat → Int) (arcs : List (Nat × Nat)) : HashMap Edge Nat :=
  arcs.foldr (init := ∅) fun (u, v) table =>
    table.insert (between u v) (max (table.getD (between u v) 0) (worth u v).toNat)

theorem le_best (worth : Nat → Nat → Int) {arcs : List (Nat × Nat)} {u v : Nat}
    (mem : (u, v) ∈ arcs) :
    between u v ∈ best worth arcs ∧ worth u v ≤ (best worth arcs).getD (between u v) 0 := by
  induction arcs with
  | nil => contradiction
  | cons arc rest ih =>
    rw [best, List.foldr_cons, ← best]
    grind

/-- The most that all the edges can give. -/
def most (g : Graph) (worth : Nat → Nat → Int) : Int :=
  let table := best worth g.arcs
  total table.keys fun e => table.getD e 0

theorem le_most (worth : Nat → Nat → Int) (t : Tour g) (three : 3 ≤ g.order) :
    total (List.range g.order) (fun v => worth v (t.next v)) ≤ most g worth := by
  have step (v : Nat) (hv : v ∈ List.range g.order) :=
    le_best worth (Graph.mem_arcs.2 (t.arc (List.mem_range.1 hv)))
  have listed : t.edges ⊆ (best worth g.arcs).keys :=
    List.forall_mem_map.2 fun v hv => HashMap.mem_keys.2 (step v hv).1
  calc total (List.range g.order) fun v => worth v (t.next v)
    _ ≤ total t.edges fun e => (best worth g.arcs).getD e 0 := by
      rw [Tour.edges, total_map]
      exact total_le_total fun v hv => (step v hv).2
    _ ≤ most g worth :=
      total_le_of_subset (fun _ => Int.natCast_nonneg _) (t.nodup_edges three) listed

/-! ## The check -/

/-- The weights of a certificate. `degrees` has one for each vertex. In a digraph these are for the
arcs out, and as many follow for the arcs in. -/
structure Weights where
  degrees : Array Int
  cuts : List Cut

/-- Whether the weighted constraints demand more of a tour than all the edges can give. -/
def check (g : Graph) (weights : Weights) : Bool :=
  let offset := if g.directed then g.order else 0
  let outOf (v : Nat) := weights.degrees.getD v 0
  let into (v : Nat) := weights.degrees.getD (offset + v) 0
  let near := g.neighbours
  let gain := gains near weights.cuts
  let worth (u v : Nat) := outOf u + into v + gain.getD (between u v) 0
  let vertices := List.range g.order
  let needed := total vertices outOf + total vertices into + total weights.cuts Cut.needed
  3 ≤ g.order && weights.degrees.size = offset + g.order &&
    weights.cuts.all (·.isValid g.order near) && most g worth < needed

/-- A graph that passes the check has no tour. -/
theorem check_sound {weights : Weights} (accepted : check g weights) (t : Tour g) : False := by
  simp only [check, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at accepted
  obtain ⟨⟨⟨three, -⟩, valid⟩, short⟩ := accepted
  have tourShort := Int.lt_of_le_of_lt (le_most _ t three) short
  have cutsMet := cuts_hold valid t three
  rw [total_add, total_add, total_next t fun v => weights.degrees.getD (_ + v) 0] at tourShort
  rw [Tour.edges, total_map] at cutsMet
  omega

/-! ## Reading -/

/-- A weight is less than 2⁶³ in size. -/
def readWeight (json : Json) : Option Int := json.integer?.filter (·.natAbs < 2 ^ 63)

/-- A cut is written `[weight, set, teeth]`. It may repeat a vertex, but not a tooth. -/
def readCut : Json → Option Cut
  | .list [weight, inside, teeth] => do
    let weight ← (← readWeight weight).toNat?
    let inside := HashSet.ofList (← inside.naturals?)
    let listed ← teeth.listOf? Json.pair?
    let teeth := HashSet.ofList (listed.map fun (u, v) => between u v)
    guard (teeth.size = listed.length)
    return { weight, inside, teeth }
  | _ => none

/-- The weights are all in the header. -/
def read (header : Json) (lines : List String) : Option (Weights × List String) := do
  let degrees ← (← header.get? "degrees").listOf? readWeight
  let cuts ← (← header.get? "cuts").listOf? readCut
  return ({ degrees := degrees.toArray, cuts }, lines)

/-- The checker of `counting` certificates. -/
def kind : Kind := .ofReader "counting" read check fun _ => check_sound

end Hamilton.Counting

/-!
# The state of a search, and the three rules

The chosen edges form paths. A state does not store these edges, but only the ends of each path, and
how many edges each vertex still lacks. That is enough to tell which edges rules 1 and 3 kill, so
those two rules take no work: they are the definition of `State.survives`. Only rule 2 has to be
applied, which `State.propagate` does.

Nothing is undone. The first side of a branch works on a copy of the state, and the second on the
state itself.
-/

namespace Hamilton.Tree

/-- What has been decided about the edges of an undirected graph with `order` vertices. A vertex
with no chosen edge is a path of length 0. -/
structure State (order : Nat) where
  /-- For each vertex: its neighbours, less those along an edge that a branch has killed, -/
  neighbours : Array (List Nat)
  /-- two less its chosen edges, -/
  lacking : Vector Nat order
  /-- if it ends a path, the other end, -/
  farEnd : Vector Nat order
  /-- and the number of edges of that path. -/
  length : Vector Nat order

private theorem getElem!_setIfInBounds {size i j x : Nat} {values : Vector Nat size}
    (inRange : j < size) : (values.setIfInBounds i x)[j]! = if j = i then x else values[j]! := by
  simp [inRange, Vector.getElem_setIfInBounds, eq_comm]

namespace State

variable {order : Nat} {s : State order} {u v w : Nat}

theorem lt_of_lacking (lacks : 0 < s.lacking[v]!) : v < order :=
  Decidable.byContradiction fun outside => by simp [outside] at lacks

/-! ## Rules 1 and 3 -/

/-- Rules 1 and 3, for an edge from a vertex `u` that lacks one. The edge is still undecided if `v`
lacks one too, and is not the far end of the path of `u`, unless that path has every vertex. -/
@[inline] def survives (s : State order) (u v : Nat) : Bool :=
  0 < s.lacking[v]! && (s.farEnd[u]! != v || order ≤ s.length[u]! + 1)

/-- The neighbours to which a vertex that lacks an edge has an undecided one. -/
def undecided (s : State order) (u : Nat) : List Nat := s.neighbours[u]!.filter (s.survives u)

/-- Whether two numbers, which may be out of range, are the ends of an undecided edge. -/
def isUndecided (s : State order) (u v : Nat) : Bool :=
  (s.neighbours.getD u []).contains v && 0 < s.lacking[u]! && s.survives u v

theorem lt_of_isUndecided (undecided : s.isUndecided u v) : u < order := by
  simp only [isUndecided, Bool.and_eq_true, decide_eq_true_eq] at undecided
  exact lt_of_lacking undecided.1.2

/-! ## Deciding an edge -/

/-- Put an undecided edge on the cycle. That joins two paths into one, `a … u v … b`. -/
def choose (s : State order) (u v : Nat) : State order :=
  let a := s.farEnd[u]!
  let b := s.farEnd[v]!
  let joined := s.length[u]! + 1 + s.length[v]!
  let leftAtU := s.lacking[u]! - 1
  let leftAtV := s.lacking[v]! - 1
  { s with
    lacking := (s.lacking.setIfInBounds u leftAtU).setIfInBounds v leftAtV
    farEnd := (s.farEnd.setIfInBounds a b).setIfInBounds b a
    length := (s.length.setIfInBounds a joined).setIfInBounds b joined }

theorem choose_comm (s : State order) (u v : Nat) : s.choose u v = s.choose v u := by
  simp only [choose, mk.injEq, true_and, Vector.ext_iff, Vector.getElem_setIfInBounds]
  grind

theorem lacking_choose (inRange : w < order) :
    (s.choose u v).lacking[w]! = if w = u ∨ w = v then s.lacking[w]! - 1 else s.lacking[w]! := by
  simp only [choose, getElem!_setIfInBounds inRange]
  grind only

theorem farEnd_choose (inRange : w < order) : (s.choose u v).farEnd[w]! =
    if w = s.farEnd[v]! then s.farEnd[u]!
    else if w = s.farEnd[u]! then s.farEnd[v]! else s.farEnd[w]! := by
  simp only [choose, getElem!_setIfInBounds inRange]

theorem length_choose (inRange : w < order) : (s.choose u v).length[w]! =
    if w = s.farEnd[u]! ∨ w = s.farEnd[v]! then s.length[u]! + 1 + s.length[v]!
    else s.length[w]! := by
  simp only [choose, getElem!_setIfInBounds inRange]
  grind only

/-- Keep an edge off the cycle. -/
def kill (s : State order) (u v : Nat) : State order :=
  { s with neighbours := (s.neighbours.modify u (·.erase v)).modify v (·.erase u) }

theorem mem_kill {x : Nat} (neighbour : x ∈ s.neighbours[w]!)
    (different : ¬(w = u ∧ x = v) ∧ ¬(w = v ∧ x = u)) : x ∈ (s.kill u v).neighbours[w]! := by
  simp only [kill, getElem!_def, Array.getElem?_modify] at neighbour ⊢
  cases found : s.neighbours[w]? <;> grind

/-! ## Rule 2 -/

/-- What rule 2 says about a vertex. -/
inductive Need where
  /-- It has two chosen edges, or an edge to spare. -/
  | nothing
  /-- It needs all its undecided edges, of which one leads to this neighbour. -/
  | edge (neighbour : Nat)
  /-- It can no longer get two edges. -/
  | impossible

/-- Whether `u` has undecided edges to at least `count` of these neighbours. It stops as soon as it
knows. This needs no proof, since it can only excuse a vertex from rule 2. -/
def hasAtLeast (s : State order) (u : Nat) : (count : Nat) → (neighbours : List Nat) → Bool
  | 0, _ => true
  | _, [] => false
  | count + 1, v :: rest => s.hasAtLeast u (if s.survives u v then count else count + 1) rest

/-- Rule 2: compare the undecided edges of `u` with the number that it lacks. -/
def need (s : State order) (u : Nat) : Need :=
  let lacking := s.lacking[u]!
  if lacking = 0 || s.hasAtLeast u (lacking + 1) s.neighbours[u]! then .nothing
  else
    let undecided := s.undecided u
    if undecided.length < lacking then .impossible
    else if undecided.length = lacking then .edge (undecided.headD u)
    else .nothing

theorem need_eq_impossible (needed : s.need u = .impossible) :
    (s.undecided u).length < s.lacking[u]! := by
  grind only [need]

theorem need_eq_edge (needed : s.need u = .edge v) :
    v ∈ s.undecided u ∧ (s.undecided u).length = s.lacking[u]! := by
  rw [need] at needed
  generalize s.undecided u = undecided at needed ⊢
  cases undecided <;> grind

/-- Add to an agenda the vertices that may lose an edge when `u` gets one: by rule 3 the far end of
its path, and by rule 1, if this is its second edge, its neighbours. -/
def addAffected (s : State order) (u : Nat) (agenda : List Nat) : List Nat :=
  let agenda := s.farEnd[u]! :: agenda
  if s.lacking[u]! = 1 then
    s.neighbours[u]!.foldl (fun agenda v => if s.survives u v then v :: agenda else agenda) agenda
  else agenda

/-- Apply rule 2 to the vertices of `agenda`, and to all that this affects. At a leaf, return
`none`. Each chosen edge spends `fuel`, of which the default is enough for a whole cycle. -/
def propagate (s : State order) (agenda : List Nat) (fuel : Nat := order + 1) :
    Option (State order) :=
  match fuel, agenda with
  | 0, _ | _, [] => some s
  | fuel + 1, u :: rest =>
    match s.need u with
    | .nothing => s.propagate rest (fuel + 1)
    | .edge v =>
      -- This comes first, so that `choose` has the only reference to `s` and copies nothing.
      let agenda := s.addAffected u (s.addAffected v rest)
      (s.choose u v).propagate agenda fuel
    | .impossible => none
termination_by (fuel, agenda)

end State
end Hamilton.Tree

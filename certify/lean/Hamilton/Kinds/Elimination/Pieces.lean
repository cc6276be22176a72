import Hamilton.Edges

/-!
# Paths that are known only by their ends

A *piece* is a pair of vertices that stands for a path between them, so it is written just like an
edge. If two pieces of a cycle share an end, then one longer piece can take their place, and what is
left is still a cycle. A piece whose ends are equal, a *loop*, must therefore be the whole cycle.
-/

namespace Hamilton.Elimination

variable {edges others : List Edge} {a b v : Nat}

/-! ## Degrees -/

/-- The number of ends that the edges have at `v`. A loop has two. -/
def degree (edges : List Edge) (v : Nat) : Nat :=
  edges.countP (·.1 = v) + edges.countP (·.2 = v)

@[simp] theorem degree_nil : degree [] v = 0 := rfl

theorem degree_cons {e : Edge} : degree (e :: edges) v =
    (if e.1 = v then 1 else 0) + (if e.2 = v then 1 else 0) + degree edges v := by
  grind [degree]

theorem degree_append : degree (edges ++ others) v = degree edges v + degree others v := by
  grind [degree]

theorem degree_perm (perm : edges.Perm others) : degree edges v = degree others v := by
  simp only [degree, perm.countP_eq]

theorem degree_eq_zero : degree edges v = 0 ↔ ∀ e ∈ edges, e.1 ≠ v ∧ e.2 ≠ v := by
  simp only [degree, Nat.add_eq_zero_iff, List.countP_eq_zero]
  grind

theorem degree_filter_le (edges : List Edge) (keep : Edge → Bool) (v : Nat) :
    degree (edges.filter keep) v ≤ degree edges v :=
  Nat.add_le_add List.filter_sublist.countP_le List.filter_sublist.countP_le

/-! ## Strands -/

/-- The edges, if there are any, make up one path or one cycle. -/
structure Strand (edges : List Edge) : Prop where
  unbranched : ∀ v, degree edges v ≤ 2
  /-- A set of vertices that no edge leaves has all the edges, if it has one. -/
  connected : ∀ set : Nat → Prop, (∀ e ∈ edges, set e.1 ↔ set e.2) →
    ∀ e ∈ edges, ∀ f ∈ edges, set e.1 → set f.1

namespace Strand

theorem perm (strand : Strand edges) (perm : edges.Perm others) : Strand others where
  unbranched v := degree_perm perm ▸ strand.unbranched v
  connected := by simpa only [perm.mem_iff] using strand.connected

theorem flip (strand : Strand ((a, b) :: edges)) : Strand ((b, a) :: edges) where
  unbranched v := by grind [strand.unbranched v, degree_cons]
  connected set closed := by
    have ends : set b ↔ set a := closed (b, a) List.mem_cons_self
    simpa only [List.forall_mem_cons, ends] using strand.connected set (by grind)

/-- Two pieces with an end in common can be made into one. -/
theorem splice (strand : Strand ((v, a) :: (v, b) :: edges)) : Strand ((a, b) :: edges) where
  unbranched u := by grind [strand.unbranched u, degree_cons]
  connected set closed := by
    have ⟨_, _, alone⟩ : a ≠ v ∧ b ≠ v ∧ degree edges v = 0 := by
      grind [strand.unbranched v, degree_cons]
    rw [degree_eq_zero] at alone
    -- No other edge is at `v`, so it may be put on the same side as `a` and `b`.
    have all := strand.connected (fun u => if u = v then set a else set u) <| by
      simp only [List.forall_mem_cons] at closed ⊢
      grind
    have same : ∀ e ∈ edges, set e.1 ↔ set a := fun e mem => by
      grind [all (v, a) _ e, all e _ (v, a)]
    grind

/-- A loop is the only piece of its strand. -/
theorem eq_nil_of_loop (strand : Strand ((v, v) :: edges)) : edges = [] := by
  have alone : degree edges v = 0 := by grind [strand.unbranched v, degree_cons]
  rw [degree_eq_zero] at alone
  have all := strand.connected (· = v) (by grind) (v, v) List.mem_cons_self
  exact List.eq_nil_iff_forall_not_mem.2 fun e mem =>
    (alone e mem).1 (all e (List.mem_cons_of_mem _ mem) rfl)

end Strand

/-! ## Pieces in place of edges -/

/-- The pieces *shorten* the edges: in any strand that has the edges, they can take their place. -/
def Shortens (edges pieces : List Edge) : Prop :=
  ∀ rest, Strand (edges ++ rest) → Strand (pieces ++ rest)

namespace Shortens

variable {pieces more : List Edge}

theorem of_perm (perm : edges.Perm pieces) : Shortens edges pieces :=
  fun rest strand => strand.perm (perm.append_right rest)

theorem refl (edges : List Edge) : Shortens edges edges := of_perm .rfl

theorem trans (first : Shortens edges pieces) (second : Shortens pieces more) :
    Shortens edges more :=
  fun rest strand => second rest (first rest strand)

theorem append_right (shortens : Shortens edges pieces) (others : List Edge) :
    Shortens (edges ++ others) (pieces ++ others) := fun rest => by
  simpa only [List.append_assoc] using shortens (others ++ rest)

theorem append (left : Shortens edges pieces) (right : Shortens others more) :
    Shortens (edges ++ others) (pieces ++ more) :=
  (left.append_right others).trans <| (of_perm List.perm_append_comm).trans <|
    (right.append_right pieces).trans (of_perm List.perm_append_comm)

theorem flip : Shortens [(a, b)] [(b, a)] := fun _ => Strand.flip

theorem splice : Shortens [(v, a), (v, b)] [(a, b)] := fun _ => Strand.splice

/-- The same, where the common end comes second in one piece, or in the other, or in both. -/
theorem splice_left : Shortens [(a, v), (v, b)] [(a, b)] := (flip.append (refl [_])).trans splice

theorem splice_right : Shortens [(v, a), (b, v)] [(a, b)] := ((refl [_]).append flip).trans splice

theorem splice_both : Shortens [(a, v), (b, v)] [(a, b)] := (flip.append flip).trans splice

end Shortens

/-- Add a piece to others that have no ends in common, and splice it with those that it meets.

The result is sorted, and each piece has its smaller end first, if that was so before. No proof
relies on this, but it lets a table see that two states are the same. -/
def attach : Edge → List Edge → List Edge
  | (a, b), [] => if a ≤ b then [(a, b)] else [(b, a)]
  | (a, b), piece@(c, d) :: pieces =>
    if a = c then attach (b, d) pieces
    else if a = d then attach (b, c) pieces
    else if b = c then attach (a, d) pieces
    else if b = d then attach (a, c) pieces
    else [piece].merge (attach (a, b) pieces) (·.1 ≤ ·.1)

open Shortens in
theorem shortens_attach (piece : Edge) (pieces : List Edge) :
    Shortens (piece :: pieces) (attach piece pieces) := by
  fun_induction attach piece pieces with
  | case1 => exact refl _
  | case2 => exact flip
  | case3 _ _ _ pieces ih => exact (splice.append_right pieces).trans ih
  | case4 _ _ _ pieces _ ih => exact (splice_right.append_right pieces).trans ih
  | case5 _ _ _ pieces _ _ ih => exact (splice_left.append_right pieces).trans ih
  | case6 _ _ _ pieces _ _ _ ih => exact (splice_both.append_right pieces).trans ih
  | case7 _ _ _ _ _ _ _ _ _ ih =>
    -- The first piece is not met, so it only changes its place in the list.
    exact (of_perm (.swap ..)).trans <| ((refl [_]).append ih).trans <|
      of_perm (List.merge_perm_append _).symm

/-- Put two lists of pieces together. -/
def attachAll (left right : List Edge) : List Edge := left.foldr attach right

theorem shortens_attachAll (left right : List Edge) :
    Shortens (left ++ right) (attachAll left right) := by
  induction left with
  | nil => exact .refl right
  | cons piece _ ih => exact ((Shortens.refl [piece]).append ih).trans (shortens_attach _ _)

/-- If one of the pieces is a loop, then it is the only one. -/
def loopIsAlone (pieces : List Edge) : Bool :=
  pieces.all (fun (a, b) => a ≠ b) || pieces.length = 1

theorem Strand.loopIsAlone {pieces : List Edge} (strand : Strand (pieces ++ others)) :
    loopIsAlone pieces := by
  have alone : ∀ v, (v, v) ∈ pieces → pieces.length = 1 := fun v mem => by
    have first := List.perm_cons_erase mem
    have empty := (strand.perm (first.append_right others)).eq_nil_of_loop
    rw [first.length_eq, (List.append_eq_nil_iff.1 empty).1, List.length_singleton]
  grind [Elimination.loopIsAlone]

end Hamilton.Elimination

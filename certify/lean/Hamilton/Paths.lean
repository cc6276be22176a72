import Hamilton.Spec

/-! # The steps of a walk that is joined to another, reversed, closed or opened -/

namespace Hamilton

variable {path cycle front back : List Nat} {u v first last : Nat}

/-! ## Paths -/

@[simp] theorem pathSteps_nil : pathSteps [] = [] := rfl

@[simp] theorem pathSteps_singleton : pathSteps [u] = [] := rfl

@[simp] theorem pathSteps_cons_cons :
    pathSteps (u :: v :: path) = (u, v) :: pathSteps (v :: path) := rfl

/-- A step leads from some position to the next. -/
theorem mem_pathSteps :
    (u, v) ∈ pathSteps path ↔ ∃ i : Nat, path[i]? = some u ∧ path[i + 1]? = some v := by
  simp only [pathSteps, List.mem_iff_getElem?, List.getElem?_zip_eq_some, List.getElem?_tail]

theorem mem_of_mem_pathSteps (step : (u, v) ∈ pathSteps path) : u ∈ path ∧ v ∈ path :=
  (List.of_mem_zip step).imp_right List.mem_of_mem_tail

/-- Joining two paths takes one more step. -/
theorem pathSteps_append (ends : front.getLast? = some u) (starts : back.head? = some v) :
    pathSteps (front ++ back) = pathSteps front ++ (u, v) :: pathSteps back := by
  obtain ⟨rest, rfl⟩ := List.head?_eq_some_iff.1 starts
  induction front with
  | nil => contradiction
  | cons w front ih => cases front <;> simp_all

theorem mem_pathSteps_reverse : (u, v) ∈ pathSteps path.reverse ↔ (v, u) ∈ pathSteps path := by
  induction path with
  | nil => simp
  | cons w rest ih =>
    cases rest with
    | nil => simp
    | cons x rest =>
      rw [List.reverse_cons, pathSteps_append (u := x) (v := w) (by simp) rfl]
      grind [pathSteps_singleton, pathSteps_cons_cons]

/-- A walk that is not empty has two ends. -/
theorem exists_ends (long : 1 ≤ path.length) :
    ∃ first last, path.head? = some first ∧ path.getLast? = some last :=
  have nonempty := List.ne_nil_of_length_pos long
  ⟨_, _, List.head?_eq_some_head nonempty, List.getLast?_eq_some_getLast nonempty⟩

/-! ## Cycles -/

/-- Closing a path takes one more step. -/
theorem cycleSteps_eq (starts : path.head? = some first) (ends : path.getLast? = some last) :
    cycleSteps path = pathSteps path ++ [(last, first)] := by
  rw [cycleSteps, List.take_one, starts]
  exact pathSteps_append ends rfl

/-- So two paths make a cycle with two more steps. -/
theorem cycleSteps_append (starts : front.head? = some first) (leaves : front.getLast? = some u)
    (enters : back.head? = some v) (ends : back.getLast? = some last) :
    cycleSteps (front ++ back) =
      pathSteps front ++ (u, v) :: pathSteps back ++ [(last, first)] := by
  rw [cycleSteps_eq (first := first) (last := last) (by simp [starts]) (by simp [ends]),
    pathSteps_append leaves enters]

/-- Without its step from `u` to `v`, a cycle is a path from `v` to `u`. -/
theorem exists_opened (step : (u, v) ∈ cycleSteps cycle) :
    ∃ path : List Nat, path.Perm cycle ∧ path.head? = some v ∧ path.getLast? = some u ∧
      ∀ other, other ∈ cycleSteps cycle ↔ other = (u, v) ∨ other ∈ pathSteps path := by
  obtain ⟨first, last, starts, ends⟩ := exists_ends (path := cycle) <| by
    cases cycle <;> simp_all [cycleSteps]
  rw [cycleSteps_eq starts ends] at step ⊢
  rcases List.mem_append.1 step with inner | closing
  · obtain ⟨i, atU, atV⟩ := mem_pathSteps.1 inner
    have leaves : (cycle.take (i + 1)).getLast? = some u := by simp [List.getLast?_take, atU]
    have enters : (cycle.drop (i + 1)).head? = some v := by simpa using atV
    rw [← List.take_append_drop (i + 1) cycle] at starts ends ⊢
    generalize cycle.take (i + 1) = front, cycle.drop (i + 1) = back at *
    have starts : front.head? = some first := by cases front <;> simp_all
    have ends : back.getLast? = some last := by cases back <;> simp_all [List.getLast?_cons]
    refine ⟨back ++ front, List.perm_append_comm, by simp [enters], by simp [leaves], ?_⟩
    rw [pathSteps_append leaves enters, pathSteps_append ends starts]
    grind
  · exact ⟨cycle, .rfl, by grind, by grind, by grind⟩

theorem mem_of_mem_cycleSteps (step : (u, v) ∈ cycleSteps cycle) : u ∈ cycle ∧ v ∈ cycle := by
  have := mem_of_mem_pathSteps step
  grind only [List.mem_append, → List.mem_of_mem_take]

theorem cycleSteps_map (f : Nat → Nat) :
    cycleSteps (cycle.map f) = (cycleSteps cycle).map (Prod.map f f) := by
  rw [cycleSteps, pathSteps, ← List.map_take, ← List.map_append, ← List.map_tail, List.zip_map]
  rfl

/-! ## Walks with no repeated vertex -/

private theorem position_unique {i j : Nat} (nodup : path.Nodup) (atI : path[i]? = some v)
    (atJ : path[j]? = some v) : i = j :=
  (List.getElem?_inj (List.getElem?_eq_some_iff.1 atI).1 nodup).1 (atI.trans atJ.symm)

/-- No step of a cycle stays where it is. -/
theorem ne_of_mem_cycleSteps (nodup : cycle.Nodup) (long : 2 ≤ cycle.length)
    (step : (u, v) ∈ cycleSteps cycle) : u ≠ v := by
  rintro rfl
  obtain ⟨path, perm, starts, ends, -⟩ := exists_opened step
  have := position_unique (perm.nodup_iff.2 nodup) (List.head?_eq_getElem? ▸ starts)
    (List.getLast?_eq_getElem? ▸ ends)
  have := perm.length_eq
  omega

/-- A path that is long enough to be closed has not yet used the edge that closes it. -/
theorem not_among_ends {g : Graph} (nodup : path.Nodup) (long : g.shortestCycle ≤ path.length)
    (starts : path.head? = some first) (ends : path.getLast? = some last) :
    ¬g.Among (pathSteps path) last first := by
  rw [List.head?_eq_getElem?] at starts
  rw [List.getLast?_eq_getElem?] at ends
  simp only [Graph.Among, mem_pathSteps]
  rintro (⟨i, -, atFirst⟩ | ⟨undirected, i, atFirst, atLast⟩)
  · exact absurd (position_unique nodup atFirst starts) (by omega)
  · have := position_unique nodup atFirst starts
    have := position_unique nodup atLast ends
    simp only [Graph.shortestCycle, undirected, Bool.false_eq_true, if_false] at long
    omega

end Hamilton

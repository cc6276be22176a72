import Std.Data.TreeMap.Lemmas
import Std.Data.TreeSet.Lemmas

/-!
# Sets of vertices, and a table with a set for each vertex

Both are search trees, so a change to one entry takes logarithmic time.
-/

namespace Hamilton.Contraction

/-- A set of vertices. Its `toList` is in ascending order. -/
abbrev VertexSet := Std.TreeSet Nat

namespace VertexSet

variable {set : VertexSet} {vertices : List Nat} {v : Nat}

/-- The set of the members of a list. -/
def of (vertices : List Nat) : VertexSet := .ofList vertices

@[simp, grind =] theorem mem_of : v ∈ of vertices ↔ v ∈ vertices := by simp [of]

theorem nodup (set : VertexSet) : set.toList.Nodup := set.distinct_toList.imp (by simp)

/-- A set is at least as large as any list of distinct members. -/
theorem length_le_size (distinct : vertices.Nodup) (members : ∀ v ∈ vertices, v ∈ set) :
    vertices.length ≤ set.size := by
  simpa using distinct.length_le_of_subset (l₂ := set.toList) (by simpa [List.subset_def])

/-- A set is no larger than any list that has all its members. -/
theorem size_le_length (listed : ∀ v ∈ set, v ∈ vertices) : set.size ≤ vertices.length := by
  simpa using set.nodup.length_le_of_subset (l₂ := vertices) (by simpa [List.subset_def])

/-- A list of distinct members that is as long as the set has all of them. -/
theorem mem_of_size_le (distinct : vertices.Nodup) (members : ∀ v ∈ vertices, v ∈ set)
    (full : set.size ≤ vertices.length) (member : v ∈ set) : v ∈ vertices :=
  Classical.byContradiction fun missing => by
    have := length_le_size (set := set) (List.nodup_cons.2 ⟨missing, distinct⟩) (by simpa [member])
    grind

/-- A list that is no longer than the set of its members repeats none. -/
theorem nodup_of_size (full : vertices.length ≤ (of vertices).size) : vertices.Nodup := by
  induction vertices with
  | nil => exact .nil
  | cons v rest ih =>
    have fresh : v ∉ rest := fun repeated => by
      have := size_le_length (set := of (v :: rest)) (vertices := rest) (by grind)
      grind
    have bound := size_le_length (set := of (v :: rest)) (vertices := v :: (of rest).toList)
      (by simp)
    exact List.nodup_cons.2 ⟨fresh, ih (by simpa using Nat.le_trans full bound)⟩

/-- The set less these vertices. -/
def without (set : VertexSet) (vertices : List Nat) : VertexSet := vertices.foldl (·.erase ·) set

@[simp] theorem mem_without : v ∈ set.without vertices ↔ v ∈ set ∧ v ∉ vertices := by
  unfold without
  induction vertices generalizing set <;> grind

theorem size_without : set.size ≤ (set.without vertices).size + vertices.length := by
  simpa using size_le_length (set := set) (vertices := (set.without vertices).toList ++ vertices)
    (by simp; grind)

end VertexSet

/-- For each vertex, a set of vertices, which is its row. -/
abbrev Rows := Std.TreeMap Nat VertexSet

namespace Rows

/-- The row of a vertex, which at first is empty. -/
def row (rows : Rows) (u : Nat) : VertexSet := rows.getD u ∅

@[simp] theorem not_mem_row_empty {u v : Nat} : v ∉ row ∅ u := by simp [row]

/-- For each pair `(u, v)`, make `v` either `present` in the row of `u` or absent. -/
def update (rows : Rows) (pairs : List (Nat × Nat)) (present : Bool) : Rows :=
  pairs.foldl (init := rows) fun rows (u, v) =>
    rows.insert u (if present then (rows.row u).insert v else (rows.row u).erase v)

theorem mem_row_update {rows : Rows} {pairs : List (Nat × Nat)} {present : Bool} {u v : Nat} :
    v ∈ (rows.update pairs present).row u ↔
      if (u, v) ∈ pairs then present = true else v ∈ rows.row u := by
  induction pairs generalizing rows with
  | nil => simp [update]
  | cons pair rest ih =>
    refine ih.trans ?_
    simp only [row, Std.TreeMap.getD_insert, Nat.compare_eq_eq]
    grind

end Rows
end Hamilton.Contraction

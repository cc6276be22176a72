import Std.Data.HashMap
import Hamilton.Graph

/-! # A graph on any list of vertices, with each vertex called by its place in the list -/

namespace Hamilton

variable {vertices : List Nat}

/-- The place of each vertex in the list. -/
def places (vertices : List Nat) : Std.HashMap Nat Nat := .ofList vertices.zipIdx

theorem places_getElem (nodup : vertices.Nodup) {i : Nat} (within : i < vertices.length) :
    (places vertices).getD vertices[i] 0 = i := by
  refine Std.HashMap.getD_ofList_of_mem (BEq.refl _) ?_ (by simp [List.mem_zipIdx_iff_getElem?])
  rw [← List.zipIdx_map_fst 0 vertices, List.Nodup, List.pairwise_map] at nodup
  simpa using nodup

theorem map_places (nodup : vertices.Nodup) :
    vertices.map ((places vertices).getD · 0) = List.range vertices.length := by
  refine List.ext_getElem (by simp) fun i _ _ => ?_
  rw [List.getElem_map, List.getElem_range, places_getElem nodup]

/-- The graph on these vertices and edges, with each vertex called by its place. -/
def Graph.renumbered (directed : Bool) (vertices : List Nat) (edges : List (Nat × Nat)) : Graph :=
  let numbers := places vertices
  ofPairs directed vertices.length (edges.map fun (u, v) => (numbers.getD u 0, numbers.getD v 0))

end Hamilton

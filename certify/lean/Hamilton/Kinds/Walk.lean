import Hamilton.Question

/-!
# The kinds `cycle` and `path`

The certificate lists the answer, and it is checked on the graph itself. The check follows
`Graph.IsAnswer` demand by demand, with hash sets in the place of lists. A walk visits each of the
remaining vertices once if sorting it gives the list of them.
-/

namespace Hamilton.Walk

open Std (HashSet)

variable {g : Graph} {q : Question} {walk : List Nat}

/-- Check a walk, given the set of the graph's edges. One such set can serve many walks. -/
def checkWith (edges : HashSet (Nat × Nat)) (g : Graph) (q : Question) (walk : List Nat) : Bool :=
  let steps := q.steps walk
  let taken := HashSet.ofList steps
  let added := HashSet.ofList q.add
  let forbidden := HashSet.ofList q.forbid
  walk.mergeSort == g.remaining q &&
  (if q.path then 1 else g.shortestCycle) ≤ walk.length &&
  steps.all (fun (u, v) => g.isAmong edges u v || g.isAmong added u v) &&
  steps.all (fun (u, v) => !g.isAmong forbidden u v) &&
  q.require.all (fun (u, v) => g.isAmong taken u v) &&
  q.first.all (walk.head? == some ·) &&
  q.last.all (walk.getLast? == some ·)

/-- Whether the walk answers the question. -/
def check (g : Graph) (q : Question) (walk : List Nat) : Bool :=
  checkWith (.ofList g.edges) g q walk

/-- A walk that is accepted meets every demand. -/
theorem sound (accepted : check g q walk = true) : g.IsAnswer q walk := by
  simp only [check, checkWith, Bool.and_eq_true, and_assoc] at accepted
  obtain ⟨sorted, long, along, avoids, uses, starts, ends⟩ := accepted
  exact {
    visits := by
      rw [← Graph.remaining_eq, ← eq_of_beq sorted]
      exact (List.mergeSort_perm _ _).symm
    long := by simpa using long
    along := by simpa [Graph.Arc] using along
    avoids := by simpa using avoids
    uses := by simpa using uses
    starts := fun v first => by simpa [first] using starts
    ends := fun v last => by simpa [last] using ends }

end Hamilton.Walk

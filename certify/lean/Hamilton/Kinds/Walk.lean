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

/-- Whether each of the `required` edges is among the steps. The set of steps is slow to build, and
most questions do not need it. -/
def usesAll (g : Graph) (steps required : List (Nat × Nat)) : Bool :=
  required.isEmpty ||
    let taken := HashSet.ofList steps
    required.all fun (u, v) => g.isAmong taken u v

/-- Check a walk, given the set of the graph's edges. One such set can serve many walks. -/
def checkWith (edges : HashSet (Nat × Nat)) (g : Graph) (q : Question) (walk : List Nat) : Bool :=
  q.first.all (walk.head? == some ·) && q.last.all (walk.getLast? == some ·) &&
  walk.mergeSort == g.remaining q && (if q.path then 1 else g.shortestCycle) ≤ walk.length &&
  let steps := q.steps walk
  let added := HashSet.ofList q.add
  let forbidden := HashSet.ofList q.forbid
  steps.all (fun (u, v) => g.isAmong edges u v || g.isAmong added u v) &&
  steps.all (fun (u, v) => !g.isAmong forbidden u v) &&
  usesAll g steps q.require

/-- Whether the walk answers the question. -/
def check (g : Graph) (q : Question) (walk : List Nat) : Bool :=
  checkWith (.ofList g.edges) g q walk

/-- A walk that is accepted meets every demand. -/
theorem sound (accepted : check g q walk = true) : g.IsAnswer q walk := by
  simp only [check, checkWith, Bool.and_eq_true, and_assoc] at accepted
  obtain ⟨starts, ends, sorted, long, along, avoids, uses⟩ := accepted
  exact {
    visits := by
      rw [← Graph.remaining_eq, ← eq_of_beq sorted]
      exact (List.mergeSort_perm _ _).symm
    long := by simpa using long
    along := by simpa [Graph.Arc] using along
    avoids := by simpa using avoids
    uses := by
      simp only [usesAll, Bool.or_eq_true, List.isEmpty_iff] at uses
      rcases uses with noneRequired | taken
      · simp [noneRequired]
      · simpa using taken
    starts := fun v first => by simpa [first] using starts
    ends := fun v last => by simpa [last] using ends }

end Hamilton.Walk

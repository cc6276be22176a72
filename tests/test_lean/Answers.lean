import Hamilton

open Hamilton

/-- Read `{"directed": …, "order": …, "edges": …}`. -/
def readGraph (line : String) : Option Graph := do
  let json ← Json.parse line
  return {
    directed := ← (← json.get? "directed").bool?
    order := ← (← json.get? "order").natural?
    edges := ← (← json.get? "edges").listOf? Json.pair? }

/-- For each case on standard input, print the answers that Lean's checker accepts. A case is two
lines: a graph, and its certificate with `|` for each line end. -/
def main : IO Unit := do
  let input ← IO.getStdin
  while true do
    let line ← input.getLine
    if line.isEmpty then break
    let some graph := readGraph line | throw (.userError "expected a graph")
    match Certificate.answers allKinds graph ((← input.getLine).replace "|" "\n") with
    | none => IO.println "rejected"
    | some answers =>
      IO.println (" ".intercalate (answers.map fun answer => if answer.walk.isSome then "yes" else "no"))

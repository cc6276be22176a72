import Hamilton.Kinds.Closure.Matrix
import Hamilton.Text

/-!
# Reading the steps of a closure

Nothing here needs a proof, since any step that is read is then checked.
-/

namespace Hamilton.Closure

/-- One line of a certificate, for a matrix with `n` rows. -/
inductive Step (n : Nat) where
  | lines (lines : List (Line n))
  | hall (rows columns : Fin n → Bool)
  | not (cell : Cell n) (lines : List (Line n))
  | assume (cell : Cell n)
  | deny (first second : Cell n)
  | under (cell : Cell n)
  | drop
  | refuted
  | «end»
  | symmetry (reverses : Bool) (images : List Nat)
  | mirror (number : Nat) (block : Option (Cell n))
  | keep (number : Nat)
  | recall (number : Nat)

/-- The most vertices that the format allows. The blocks take memory as the fourth power of it. -/
def maxOrder : Nat := 129

/-- The most words that may follow the name of a step. -/
def maxWords : Nat := maxOrder * (maxOrder + 1)

/-- The most digits of a hexadecimal number. -/
def maxDigits : Nat := 40

private def hexadecimalDigit? (digit : Char) : Option Nat :=
  if digit.isDigit then some (digit.toNat - '0'.toNat)
  else if 'a' ≤ digit ∧ digit ≤ 'f' then some (digit.toNat - 'a'.toNat + 10)
  else none

/-- A set of rows or of columns, written as the bits of a hexadecimal number. -/
private def chosen? (n : Nat) (word : String) : Option (Fin n → Bool) := do
  guard (word.length ≤ maxDigits)
  let bits ← word.toList.foldlM (fun bits digit => (hexadecimalDigit? digit).map (16 * bits + ·)) 0
  guard (bits >>> n = 0)
  return fun i => bits.testBit i

private def cell? {n : Nat} (word : String) : Option (Cell n) :=
  (Text.natural? word).bind Cell.numbered?

private def lines? {n : Nat} (allLines : Array (Line n)) (words : List String) :
    Option (List (Line n)) :=
  words.mapM fun word => (Text.natural? word).bind (allLines[·]?)

/-- Read a step. `allLines` has the rows and columns by their numbers. -/
def readStep {n : Nat} (allLines : Array (Line n)) (text : String) : Option (Step n) := do
  let name :: words := Text.words text | none
  guard (words.length ≤ maxWords)
  match name, words with
  | "not", cell :: lines => return .not (← cell? cell) (← lines? allLines lines)
  | "lines", lines => return .lines (← lines? allLines lines)
  | "hall", [rows, columns] => return .hall (← chosen? n rows) (← chosen? n columns)
  | "assume", [cell] => return .assume (← cell? cell)
  | "deny", [first, second] => return .deny (← cell? first) (← cell? second)
  | "under", [cell] => return .under (← cell? cell)
  | "drop", [] => return .drop
  | "refuted", [] => return .refuted
  | "end", [] => return .end
  | "symmetry", "forward" :: images => return .symmetry false (← images.mapM Text.natural?)
  | "symmetry", "reversed" :: images => return .symmetry true (← images.mapM Text.natural?)
  | "mirror", [number] => return .mirror (← Text.natural? number) none
  | "mirror", [number, cell] => return .mirror (← Text.natural? number) (some (← cell? cell))
  | "keep", [number] => return .keep (← Text.natural? number)
  | "recall", [number] => return .recall (← Text.natural? number)
  | _, _ => none

end Hamilton.Closure

/-!
# Words and numbers in a line of text

Nothing here needs a proof. Whatever is read is then checked, so a misreading can only make a
certificate fail.
-/

namespace Hamilton.Text

/-- The pieces between the bytes that satisfy `isGap`, which must be ASCII. None is empty. -/
@[inline] def pieces (isGap : UInt8 → Bool) (text : String) : List String := Id.run do
  let mut found := #[]
  let mut start := 0
  for i in [0:text.utf8ByteSize + 1] do
    if (if h : (⟨i⟩ : String.Pos.Raw) < text.rawEndPos then isGap (text.getUTF8Byte ⟨i⟩ h)
        else true) then
      if start < i then
        found := found.push (String.Pos.Raw.extract text ⟨start⟩ ⟨i⟩)
      start := i + 1
  return found.toList

/-- The lines that are not empty. -/
def lines (text : String) : List String := pieces (· == '\n'.toUInt8) text

/-- The words between spaces, tabs and other control characters. -/
def words (line : String) : List String := pieces (· ≤ ' '.toUInt8) line

/-- The number that is written with these decimal digits. -/
def natural? (word : String) : Option Nat :=
  if word.isEmpty || !word.all Char.isDigit then none
  else some (word.foldl (fun number digit => 10 * number + (digit.toNat - '0'.toNat)) 0)

/-- The same, perhaps after a minus sign. -/
def integer? (word : String) : Option Int :=
  if word.startsWith '-' then (natural? (word.drop 1).copy).map (-·) else natural? word

/-- The numbers of a line that has nothing else. -/
def naturals? (line : String) : Option (List Nat) := (words line).mapM natural?

/-- Read each of the next `count` lines. Return the results, and the lines after them. -/
def readLines {α : Type} (count : Nat) (read : String → Option α) (lines : List String) :
    Option (List α × List String) := do
  let own := lines.take count
  guard (own.length == count)
  return (← own.mapM read, lines.drop count)

end Hamilton.Text

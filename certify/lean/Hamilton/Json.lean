import Hamilton.Text

/-!
# The JSON of a certificate's header

It has no fractions, and no escapes in its strings. As in `Text.lean`, nothing here needs a proof.
-/

namespace Hamilton

/-- A value that a header may hold. -/
inductive Json where
  | bool (value : Bool)
  | number (value : Int)
  | string (value : String)
  | list (items : List Json)
  | object (fields : List (String × Json))

namespace Json

/-- The value of a key of an object. If the key is repeated, it is the last value. -/
def get? (key : String) : Json → Option Json
  | object fields => fields.reverse.lookup key
  | _ => none

def bool? : Json → Option Bool
  | bool value => value
  | _ => none

def integer? : Json → Option Int
  | number value => value
  | _ => none

def natural? (json : Json) : Option Nat := json.integer?.bind Int.toNat?

def string? : Json → Option String
  | string value => value
  | _ => none

def listOf? {α : Type} (read : Json → Option α) : Json → Option (List α)
  | list items => items.mapM read
  | _ => none

def naturals? : Json → Option (List Nat) := listOf? natural?

def pair? (json : Json) : Option (Nat × Nat) :=
  match json.naturals? with
  | some [u, v] => (u, v)
  | _ => none

/-- The brackets, commas, colons and words of a line. A string is one word, since those of a
header hold no such mark and no space. -/
private def tokens (line : String) : List String :=
  Text.words <| line.foldl (init := "") fun spaced c =>
    if "{}[],:".contains c then ((spaced.push ' ').push c).push ' ' else spaced.push c

private def unquoted? (word : String) : Option String := do
  return (← (← word.dropPrefix? '"').dropSuffix? '"').copy

private def atom? : String → Option Json
  | "true" => bool true
  | "false" => bool false
  | word => (Text.integer? word).map number <|> (unquoted? word).map string

mutual

/-- Read a value, and return the tokens after it. Each call spends `fuel`, so all of them end. -/
private def value : (fuel : Nat) → List String → Option (Json × List String)
  | _, "[" :: "]" :: rest => (list [], rest)
  | _, "{" :: "}" :: rest => (object [], rest)
  | fuel + 1, "[" :: rest => items #[] fuel rest
  | fuel + 1, "{" :: rest => fields #[] fuel rest
  | _, word :: rest => (atom? word).map (·, rest)
  | _, [] => none

private def items (done : Array Json) : (fuel : Nat) → List String → Option (Json × List String)
  | fuel + 1, tokens =>
    match value fuel tokens with
    | some (item, "," :: rest) => items (done.push item) fuel rest
    | some (item, "]" :: rest) => (list (done.push item).toList, rest)
    | _ => none
  | 0, _ => none

private def fields (done : Array (String × Json)) :
    (fuel : Nat) → List String → Option (Json × List String)
  | fuel + 1, word :: ":" :: tokens =>
    match unquoted? word, value fuel tokens with
    | some key, some (item, "," :: rest) => fields (done.push (key, item)) fuel rest
    | some key, some (item, "}" :: rest) => (object (done.push (key, item)).toList, rest)
    | _, _ => none
  | _, _ => none

end

/-- The one value that a line holds. -/
def parse (line : String) : Option Json :=
  match value (2 * line.utf8ByteSize) (tokens line) with
  | some (json, []) => json
  | _ => none

end Json
end Hamilton

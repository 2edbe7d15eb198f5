import Simatrix.Failure
import Simatrix.Text.Scanning

/-!
# JSON

Nothing about reading evidence is trusted. Whatever comes of it is checked, and only the statement that was
checked is printed.
-/

namespace Simatrix

inductive Json
  | null
  | bool (value : Bool)
  /-- A string, or a number as it is spelled. -/
  | text (value : String)
  | array (items : Array Json)
  | object (members : List (String × Json))

namespace Json

private def skipSpace (bytes : ByteArray) (start : Nat) : Nat :=
  skipWhile bytes (fun byte => byte = ' '.toUInt8 ∨ byte = '\n'.toUInt8 ∨ byte = '\t'.toUInt8 ∨ byte = '\r'.toUInt8) start

private def expected {α : Type} (what : String) (position : Nat) : Except String α :=
  throw s!"expected {what} at byte {position} of the JSON"

/-- Items with commas between them, up to the character `close`. -/
@[specialize] private def itemsFrom {α : Type} (bytes : ByteArray) (close : Char) (item : Nat → Except String (α × Nat)) :
    (itemsLeft start : Nat) → Array α → Except String (Array α × Nat)
  | 0, start, _ => expected "an end" start
  | itemsLeft + 1, start, items => do
    let start := skipSpace bytes start
    if items.isEmpty ∧ charAt bytes start = close then return (items, start + 1)
    let (next, stop) ← item start
    let stop := skipSpace bytes stop
    if charAt bytes stop = ',' then itemsFrom bytes close item itemsLeft (stop + 1) (items.push next)
    else if charAt bytes stop = close then return (items.push next, stop + 1)
    else expected s!"a comma or {close.quote}" stop

private def literalAt (bytes : ByteArray) (start : Nat) : Except String (Json × Nat) := do
  let stop := skipWhile bytes (fun byte => (Char.ofUInt8 byte).isAlphanum ∨ Char.ofUInt8 byte matches '+' | '-' | '.') start
  match ← decode (bytes.extract start stop) with
  | "null" => return (.null, stop)
  | "true" => return (.bool true, stop)
  | "false" => return (.bool false, stop)
  | number => if (readNumber number).isSome then return (.text number, stop) else expected "a value" start

private def valueAt (bytes : ByteArray) : (depthLeft start : Nat) → Except String (Json × Nat)
  | 0, start => expected "less nesting" start
  | depthLeft + 1, start =>
    match charAt bytes start with
    | '"' => do
      let (value, stop) ← readQuoted bytes start
      return (.text value, stop)
    | '[' => do
      let (items, stop) ← itemsFrom bytes ']' (valueAt bytes depthLeft) bytes.size (start + 1) (.emptyWithCapacity 4)
      return (.array items, stop)
    | '{' => do
      let member (start : Nat) : Except String ((String × Json) × Nat) := do
        if charAt bytes start ≠ '"' then expected "a key" start
        let (key, stop) ← readQuoted bytes start
        let colon := skipSpace bytes stop
        if charAt bytes colon ≠ ':' then expected "a colon" colon
        let (value, stop) ← valueAt bytes depthLeft (skipSpace bytes (colon + 1))
        return ((key, value), stop)
      let (members, stop) ← itemsFrom bytes '}' member bytes.size (start + 1) #[]
      unless (members.toList.map (·.1)).Nodup do expected "no key twice in the object" start
      return (.object members.toList, stop)
    | _ => literalAt bytes start

def deepestNesting : Nat := 64

def parse (bytes : ByteArray) : Except String Json := do
  let (value, stop) ← valueAt bytes deepestNesting (skipSpace bytes 0)
  if skipSpace bytes stop < bytes.size then expected "the end" stop else return value

def malformed {α : Type} (cause : String) : Result α := throw (.unreadable cause)

/-- The value of a key. A key with `null` counts as left out. -/
def get? (json : Json) (key : String) : Option Json :=
  match json with
  | .object members => (members.lookup key).filter fun | .null => false | _ => true
  | _ => none

def get (json : Json) (key : String) : Result Json :=
  (json.get? key).elim (malformed s!"expected the key {key.quote}") pure

def asText : Json → Result String
  | .text value => pure value
  | _ => malformed "expected a string or a number"

def asArray : Json → Result (Array Json)
  | .array items => pure items
  | _ => malformed "expected a list"

def asBool : Json → Result Bool
  | .bool value => pure value
  | _ => malformed "expected true or false"

def asNumber (json : Json) : Result Rat := do
  (readNumber (← json.asText)).elim (malformed "expected a number") pure

def asInt (json : Json) : Result Int := do
  (← json.asText).toInt?.elim (malformed "expected an integer") pure

def asNat (json : Json) : Result Nat := do
  (← json.asInt).toNat?.elim (malformed "expected a count") pure

/-- The items under a key that may be left out. -/
def items (json : Json) (key : String) : Result (Array Json) := (json.get? key).elim (pure #[]) asArray

def flag (json : Json) (key : String) : Result Bool := (json.get? key).elim (pure false) asBool

def oneOf {α : Type} (json : Json) (choices : List (String × α)) : Result α := do
  (choices.lookup (← json.asText)).elim (malformed s!"expected one of {choices.map (·.1)}") pure

end Json

end Simatrix

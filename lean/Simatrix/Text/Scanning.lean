import Simatrix.Arithmetic

/-!
# Numbers and quoted strings

This file is trusted: the theorem is about what these functions read.
-/

namespace Simatrix

/-- The first position from `start` on whose byte does not pass the `test`, or else the end. -/
@[specialize] def skipWhile (bytes : ByteArray) (test : UInt8 → Bool) (start : Nat) : Nat :=
  if inside : start < bytes.size then
    if test bytes[start] then skipWhile bytes test (start + 1) else start
  else start

/-- The character of the byte at a position. Beyond the end it is a line break. -/
@[inline] def charAt (bytes : ByteArray) (position : Nat) : Char :=
  if inside : position < bytes.size then Char.ofUInt8 bytes[position] else '\n'

def decode (bytes : ByteArray) : Except String String :=
  match String.fromUTF8? bytes with
  | some text => pure text
  | none => throw "the text is not UTF-8"

/-- The digits from `start` on: the number that they make when appended to `value`, and where they end. -/
def digitsFrom (bytes : ByteArray) (start : Nat) (value : Nat := 0) : Nat × Nat :=
  if inside : start < bytes.size then
    let digit := bytes[start] - '0'.toUInt8
    if digit < 10 then digitsFrom bytes (start + 1) (10 * value + digit.toNat) else (value, start)
  else (value, start)

/-- The sign at `start`, which may be left out, and the position after it. -/
@[inline] private def signAt (bytes : ByteArray) (start : Nat) : Int × Nat :=
  match charAt bytes start with
  | '-' => (-1, start + 1)
  | '+' => (1, start + 1)
  | _ => (1, start)

def largestDecimalExponent : Nat := 100000

/-- An integer such as `-3`, a fraction such as `1/3`, or a decimal such as `0.25` or `1e-9`. -/
def readNumber (text : String) : Option Rat := do
  let bytes := text.toUTF8
  let (sign, start) := signAt bytes 0
  let (whole, afterWhole) := digitsFrom bytes start
  if start < afterWhole ∧ afterWhole = bytes.size then return (sign * whole : Int)
  if charAt bytes afterWhole = '/' then
    let (denominator, stop) := digitsFrom bytes (afterWhole + 1)
    guard (start < afterWhole ∧ denominator ≠ 0 ∧ stop = bytes.size)
    return mkRat (sign * whole) denominator
  let afterPoint := if charAt bytes afterWhole = '.' then afterWhole + 1 else afterWhole
  let (digits, afterDigits) := digitsFrom bytes afterPoint whole
  guard (start < afterWhole ∨ afterPoint < afterDigits)
  let decimal := mkRat (sign * digits) (10 ^ (afterDigits - afterPoint))
  if afterDigits = bytes.size then return decimal
  guard (charAt bytes afterDigits = 'e' ∨ charAt bytes afterDigits = 'E')
  let (exponentSign, exponentStart) := signAt bytes (afterDigits + 1)
  let (exponent, stop) := digitsFrom bytes exponentStart
  guard (exponentStart < stop ∧ stop = bytes.size ∧ exponent ≤ largestDecimalExponent)
  return decimal * (10 : Rat) ^ (exponentSign * exponent)

/-- The value of the four hexadecimal digits at `start`. -/
private def hexAt (bytes : ByteArray) (start : Nat) : Except String Nat :=
  (List.range 4).foldlM (init := 0) fun value offset =>
    match "0123456789abcdef".toList.idxOf? (charAt bytes (start + offset)).toLower with
    | some digit => pure (16 * value + digit)
    | none => throw "expected four hexadecimal digits after \\u"

/-- The character of the escape whose backslash is at `start`, and the position after it. -/
private def escapeAt (bytes : ByteArray) (start : Nat) : Except String (Char × Nat) := do
  let simple := [('"', '"'), ('\\', '\\'), ('/', '/'), ('b', '\x08'), ('f', '\x0c'), ('n', '\n'), ('r', '\r'), ('t', '\t')]
  if let some character := simple.lookup (charAt bytes (start + 1)) then return (character, start + 2)
  if charAt bytes (start + 1) ≠ 'u' then throw "a string has an unknown escape"
  let first ← hexAt bytes (start + 2)
  if first.isValidChar then return (Char.ofNat first, start + 6)
  -- A character beyond 16 bits is written as two surrogates.
  let second ← hexAt bytes (start + 8)
  unless first < 0xdc00 ∧ charAt bytes (start + 6) = '\\' ∧ charAt bytes (start + 7) = 'u' ∧ 0xdc00 ≤ second ∧ second < 0xe000 do
    throw "a string has half of a surrogate pair"
  return (Char.ofNat (0x10000 + 0x400 * (first - 0xd800) + (second - 0xdc00)), start + 12)

/-- The JSON string whose opening quote is at `quote`, and the position after its closing quote. -/
def readQuoted (bytes : ByteArray) (quote : Nat) : Except String (String × Nat) :=
  go bytes.size "" (quote + 1)
where
  go : (escapesLeft : Nat) → (before : String) → (start : Nat) → Except String (String × Nat)
    | 0, _, _ => throw "a string is not closed"
    | escapesLeft + 1, before, start => do
      let stop := skipWhile bytes (fun byte => byte ≠ '"'.toUInt8 ∧ byte ≠ '\\'.toUInt8 ∧ ' '.toUInt8 ≤ byte) start
      let piece ← decode (bytes.extract start stop)
      let text := if before.isEmpty then piece else before ++ piece
      match charAt bytes stop with
      | '"' => return (text, stop + 1)
      | '\\' =>
        let (character, next) ← escapeAt bytes stop
        go escapesLeft (text.push character) next
      | _ => throw "a string is not closed"

end Simatrix

import Simatrix.Specification
import Simatrix.Text.Scanning

/-!
# How weights are written

This file is trusted.
-/

namespace Simatrix

class Spelling (K : Type) where
  /-- The name of the semiring. -/
  name : String
  read : String → Option K
  write : K → String

instance : Spelling Rat where
  name := "plus-times"
  read := readNumber
  write := toString

instance : Spelling Boolean where
  name := "boolean"
  read
    | "0" => some .no
    | "1" => some .yes
    | _ => none
  write
    | .no => "0"
    | .yes => "1"

instance : Spelling MaxPlus where
  name := "max-plus"
  read text := if text = "-inf" then some .minusInfinity else (readNumber text).map .number
  write
    | .minusInfinity => "-inf"
    | .number value => toString value

instance : Spelling MinPlus where
  name := "min-plus"
  read text := if text = "inf" then some .infinity else (readNumber text).map .number
  write
    | .infinity => "inf"
    | .number value => toString value

def readWeight {K : Type} [Spelling K] (text : String) : Except String K :=
  match Spelling.read text with
  | some weight => pure weight
  | none => throw s!"{text.quote} is not a {Spelling.name K} weight"

end Simatrix

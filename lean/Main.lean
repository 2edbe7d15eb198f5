import Simatrix.Soundness
import Simatrix.Text.Statements

/-!
# The command `simatrix-verified`

This file is trusted.
-/

open Simatrix

def usage : String := "\
Usage: simatrix-verified LEFT RIGHT FILE

Checks a certificate or a refutation against two automata in .wa or .wta, and prints the
statement that it proves. `simatrix elaborate` prepares the three files from any format.

Exit codes: 0 proved, 1 rejected, 2 a file cannot be read, 3 a rule is not covered."

def adviceOnSpelling : String :=
  "This checker reads only plain, uncompressed files. `simatrix convert` rewrites an automaton that is spelled loosely."

def shapeOf (path : System.FilePath) : Result Shape :=
  match path.extension with
  | some "wa" => pure .word
  | some "wta" => pure .tree
  | _ => throw (.unreadable s!"{path}: expected a file that ends in .wa or .wta")

def report {K : Type} [Spelling K] (shape : Shape) (statements : List (Statement K)) : String :=
  "\n".intercalate (statements.map (·.inWords shape) ++ [statementsInJson statements])

def run (leftPath rightPath : System.FilePath) (left right evidence : ByteArray) : Result String := do
  let shape ← shapeOf leftPath
  if (← shapeOf rightPath) ≠ shape then throw (.unreadable "one automaton reads words, and the other trees")
  match readSemiring shape left with
  | .ok "plus-times" => report shape <$> verify Rat shape left right evidence
  | .ok "max-plus" => report shape <$> verify MaxPlus shape left right evidence
  | .ok "min-plus" => report shape <$> verify MinPlus shape left right evidence
  | .ok "boolean" => report shape <$> verify Boolean shape left right evidence
  | .ok other => throw (.unreadable s!"the left automaton: there is no semiring {other.quote}")
  | .error cause => throw (.unreadable s!"the left automaton: {cause}")

def main (arguments : List String) : IO UInt32 := do
  if arguments = ["--help"] ∨ arguments = ["-h"] then
    IO.println usage
    return 0
  let [leftPath, rightPath, evidencePath] := arguments | IO.eprintln usage; return 2
  let result : Result String ←
    try
      pure (run leftPath rightPath (← IO.FS.readBinFile leftPath) (← IO.FS.readBinFile rightPath) (← IO.FS.readBinFile evidencePath))
    catch error => pure (.error (.unreadable (toString error)))
  match result with
  | .ok statements => IO.println statements; return 0
  | .error (.rejected reason) => IO.println s!"rejected: {reason}"; return 1
  | .error (.unreadable reason) => IO.eprintln s!"error: {reason}\n{adviceOnSpelling}"; return 2
  | .error (.notCovered what) => IO.println s!"not covered: {what}"; return 3

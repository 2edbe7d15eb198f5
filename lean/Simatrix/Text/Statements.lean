import Simatrix.Text.Spelling

/-!
# How statements are printed

This file is trusted.
-/

namespace Simatrix

variable {K : Type} [Spelling K]

def Claim.name : Claim → String
  | .included => "included"
  | .equivalent => "equivalent"
  | .notIncluded => "not-included"
  | .notEquivalent => "not-equivalent"
  | .unbounded => "unbounded"

/-- The parameters that are given, under their keys, all but the length. -/
private def Slack.parameters (slack : Slack K) : List (String × String) :=
  [("factor", slack.factor.map Spelling.write), ("rate", slack.rate.map Spelling.write), ("ratio", slack.ratio.map toString),
    ("tolerance", slack.tolerance.map toString), ("delta", slack.delta.map Spelling.write)].filterMap
    fun (key, value) => value.map (key, ·)

/-- The statement for people, in a few lines. -/
def Statement.inWords (statement : Statement K) (shape : Shape) : String :=
  let slack := statement.slack
  let (first, second) := if statement.swapped then ("right", "left") else ("left", "right")
  let single := if shape = .word then "word" else "tree"
  let input := if slack.delta.isSome then s!"set of {single}s" else single
  let meaning := match statement.claim with
    | .included => s!"the {first} gives no {input} more weight than the {second} allows"
    | .equivalent => s!"neither side gives any {input} more weight than the other allows"
    | .notIncluded => s!"the {first} gives some {input} more weight than the {second} allows"
    | .notEquivalent => s!"one side gives some {input} more weight than the other allows"
    | .unbounded => s!"whatever the factor, the {first} gives some {input} more weight than the {second} allows"
  let order := if Spelling.name K = "min-plus" then ", where more weight means a lower cost" else ""
  let details := ("semiring", Spelling.name K ++ order) :: slack.parameters ++ slack.length.toList.map fun length => ("length", toString length)
  "\n".intercalate (s!"{statement.claim.name}: {meaning}" :: details.map fun (key, value) => s!"  {key} {value}")

private def Statement.json (statement : Statement K) : String :=
  let texts := (("claim", statement.claim.name) :: statement.slack.parameters).map fun (key, value) => s!"\"{key}\": \"{value}\""
  let length := statement.slack.length.toList.map fun length => s!"\"length\": {length}"
  "{" ++ ", ".intercalate (texts ++ length ++ if statement.swapped then ["\"swapped\": true"] else []) ++ "}"

/-- One line of JSON, with the keys that evidence has. A certificate for both directions has two statements. -/
def statementsInJson (statements : List (Statement K)) : String :=
  match statements with
  | [statement] => statement.json
  | _ =>
    let claim := if statements.all (·.claim = .included) then "\"claim\": \"included\", " else ""
    "{" ++ claim ++ "\"directions\": [" ++ ", ".intercalate (statements.map (·.json)) ++ "]}"

end Simatrix

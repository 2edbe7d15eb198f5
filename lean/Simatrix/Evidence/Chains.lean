import Simatrix.Evidence.Json
import Simatrix.Statements.Reductions
import Simatrix.Text.Automata

/-! # Reading chains, with their matrices and the automata between them -/

namespace Simatrix

open Json (malformed)

variable {K : Type} [Semiring K] [Laws K] [Spelling K]

/-- The number of the state with a name. A name that an automaton lacks is a state without rules. -/
abbrev Names := String → Nat

def Named.names (named : Named K) : Names :=
  let ⟨states, _, rules, _⟩ := named
  let beyond := rules.size
  fun name => states.getD name beyond

def Json.asWeight (json : Json) : Result K := do (readWeight (← json.asText)).mapError .unreadable

def Json.asAutomaton (json : Json) : Result (Named K) := do
  if (json.get? "silent").isSome then throw (.notCovered "a letter that is named <eps>")
  let mut named : Named K := {}
  for item in ← (← json.get "initial").asArray do
    let .array #[.text state, weight] := item | malformed "expected a state and a weight"
    named := named.addInitial state (← weight.asWeight)
  for item in ← json.items "final" do
    let .array #[.text state, weight] := item | malformed "expected a state and a weight"
    named := named.addRule state "" [] (← weight.asWeight)
  for item in ← json.items "transitions" do
    let .array #[.text source, .text letter, .text target, weight] := item | malformed "expected a transition"
    named := named.addRule source letter [target] (← weight.asWeight)
  for item in ← json.items "rules" do
    let .array #[.text state, .text symbol, .array children, weight] := item | malformed "expected a rule"
    named := named.addRule state symbol (← children.toList.mapM Json.asText) (← weight.asWeight)
  return named

/-- The `array` with the item at `index` changed. It grows with `default` items as far as it has to. -/
@[inline] def modifyGrowing {α : Type} (array : Array α) (index : Nat) (default : α) (change : α → α) : Array α :=
  ((index + 1 - array.size).repeat (·.push default) array).modify index change

def Json.asMatrix (json : Json) (rows columns : Names) : Result (Matrix K) := do
  let mut matrix : Matrix K := #[]
  for item in ← json.asArray do
    let .array #[.text row, .text column, weight] := item | malformed "expected a row, a column and a weight"
    let entry := (columns column, ← weight.asWeight)
    matrix := modifyGrowing matrix (rows row) [] (entry :: ·)
  return matrix.map fun row => (collect row).filter (·.2 ≠ 0)

/-- A weight for each state. One that is left out is zero. -/
def Json.asVector (json : Json) (names : Names) : Result (Array K) := do
  let mut vector : Array K := #[]
  for item in ← json.asArray do
    let .array #[.text state, weight] := item | malformed "expected a state and a weight"
    let weight : K ← weight.asWeight
    vector := modifyGrowing vector (names state) 0 (· + weight)
  return vector

def Json.asLink (json : Json) (source target : Names) : Result (Link K) := do
  let direction ← (← json.get "direction").oneOf [("forward", Direction.forward), ("backward", .backward)]
  let relation ← (← json.get "relation").oneOf [("at-most", Relation.atMost), ("equal", .equal)]
  let (rows, columns) := if direction = .forward then (target, source) else (source, target)
  let potential (key : String) (names : Names) : Result (Array K) := (json.get? key).elim (pure #[]) (·.asVector names)
  let silence : Silence K ← match ← json.flag "weak", json.get? "exits" with
    | false, none => pure .letter
    | true, none => pure .answered
    | true, some exits =>
      pure (.exits (← exits.asMatrix rows columns) (← potential "source-potential" source) (← potential "target-potential" target))
    | false, some _ => malformed "only a weak link has exits"
  return { direction, relation, silence, matrix := ← (← json.get "matrix").asMatrix rows columns }

private def chainOf (first last : Names) : List Json → Result (Chain K)
  | [] => pure .empty
  | [link] => .last <$> link.asLink first last
  | link :: later => do
    let middle : Named K ← (← link.get "to").asAutomaton
    return .through (← link.asLink first middle.names) middle.automaton (← chainOf middle.names last later)

/-- The chain under a `key`, between automata with these names. -/
def Json.chain (json : Json) (key : String) (first last : Names) : Result (Chain K) := do
  chainOf first last (← json.items key).toList

/-- Some evidence is about automata whose silent steps have been removed. -/
def requireNoSilentStep (side : Named K) : Result Unit :=
  discard <| restrictTo side.automaton.HasNoSilentStep
    "evidence about automata without their silent steps; `simatrix elaborate` adds the links that remove them"

/-- The reductions of one side so far, and the automaton that they have come to. -/
structure Reduced (K : Type) where
  reductions : List (Reduction K)
  named : Named K

private def Reduced.further (reduced : Reduced K) (json : Json) : Result (Reduced K) := do
  if let .null := json then return reduced
  let side := reduced.named.names
  let isEquivalence ← (← json.get "claim").oneOf [("included", false), ("equivalent", true)]
  if ["factor", "rate", "ratio", "tolerance", "delta"].any (json.get? · |>.isSome) then throw (.rejected "a reduction has slack")
  match json.get? "from", json.get? "to" with
  | some body, none =>
    if isEquivalence then throw (.rejected "an equivalence leads to its simpler automaton")
    let named : Named K ← body.asAutomaton
    return ⟨reduced.reductions ++ [.below (← json.chain "chain" named.names side) named.automaton], named⟩
  | none, some body =>
    let named : Named K ← body.asAutomaton
    let chain ← json.chain "chain" side named.names
    let converse ← json.chain "converse" named.names side
    let reduction := if isEquivalence then .equivalent chain converse named.automaton else .above chain named.automaton
    return ⟨reduced.reductions ++ [reduction], named⟩
  | _, _ => malformed "expected the key \"to\" in a reduction, or else the key \"from\""

/-- Reductions come in pairs, of the left and of the right. -/
def readReductions (left right : Reduced K) : List Json → Result (Reduced K × Reduced K)
  | [] => pure (left, right)
  | [_] => malformed "expected two reductions for each step"
  | ofLeft :: ofRight :: later => do
    if [ofLeft, ofRight].any fun json => json.get? "silent" matches some (.text "removed") then
      requireNoSilentStep left.named
      requireNoSilentStep right.named
    readReductions (← left.further ofLeft) (← right.further ofRight) later

end Simatrix

import Simatrix.Check
import Simatrix.Evidence.Chains

/-! # Reading witnesses, loops, sets and grids -/

namespace Simatrix

open Json (malformed)

variable {K : Type} [Semiring K] [Laws K] [Spelling K]

private def Json.asNode (json : Json) : Result Node := do
  let .text symbol :: children := (← json.asArray).toList | malformed "expected a symbol and its children"
  return ⟨symbol, ← children.mapM Json.asNat⟩

private def Json.asWord (json : Json) : Result (Array String) := do (← json.asArray).mapM Json.asText

private def nodesOfWord (word : Array String) : Array Node :=
  word.foldr (init := #[⟨"", []⟩]) fun letter nodes =>
    if letter = "<eps>" then nodes else nodes.push ⟨letter, [nodes.size - 1]⟩

/-- A repeated word is written out, if it has at most so many letters. -/
def longestRepeatedWord : Nat := 1000000

def Json.asWitness (json : Json) (shape : Shape) : Result (Witness K) := do
  let nodes ← match shape, json.get? "word", json.get? "pumped", json.get? "tree" with
    | .word, some word, none, none => nodesOfWord <$> word.asWord
    | .word, none, some pumped, none => do
      let cycle ← (← pumped.get "loop").asWord
      let times ← (← pumped.get "times").asNat
      if longestRepeatedWord < max cycle.size 1 * times then throw (.notCovered "a witness of more than a million letters")
      pure (nodesOfWord (times.repeat (· ++ cycle) (← (← pumped.get "prefix").asWord) ++ (← (← pumped.get "suffix").asWord)))
    | .tree, none, none, some tree => do (← tree.asArray).mapM Json.asNode
    | _, _, _, _ => malformed "expected one witness, of the automata's shape"
  return { nodes, left := ← (← json.get "left").asWeight, right := ← (← json.get "right").asWeight }

private def Json.asNodeNumber (json : Json) (nodeCount : Nat) : Result Nat := do
  let number ← json.asNat
  if number < nodeCount then return number else malformed "expected the number of a node"

private def Json.asStep (json : Json) (nodeCount : Nat) : Result Step := do
  let .text symbol :: children := (← json.asArray).toList | malformed "expected a symbol and its children"
  let (before, .null :: after) := children.span (!· matches .null) | malformed "expected one null among the children of a step"
  return ⟨symbol, ← before.mapM (·.asNodeNumber nodeCount), ← after.mapM (·.asNodeNumber nodeCount)⟩

/-- In an unrolled automaton, `2:p` is the state p before the third step of the cycle. -/
private def unrolledNames (side : Named K) (length : Nat) : Names := fun name =>
  match name.splitOn ":" with
  | position :: state =>
    match position.toNat?.filter fun number => number < length ∧ toString number = position with
    | some position => position + length * side.names (":".intercalate state)
    | none => length * side.rules.size
  | [] => length * side.rules.size

def Json.asGrowth (json : Json) (left right : Named K) : Result (Growth K) := do
  let law ← (← json.get "law").oneOf (["geometric", "asymptotic", "linear", "limit"].map fun name => (name, name))
  if law ≠ "geometric" then throw (.notCovered s!"the {law} law of growth")
  let nodes ← (← (← json.get "nodes").asArray).mapM Json.asNode
  let steps (key : String) : Result (List Step) := do (← (← json.get key).asArray).toList.mapM (·.asStep nodes.size)
  let cycle ← steps "loop"
  return {
    lasso := { nodes, stem := ← steps "prefix", cycle, ending := ← (← json.get "suffix").asNodeNumber nodes.size }
    scale := ← (← json.get "scale").asWeight
    gain := ← (← json.get "gain").asWeight
    rate := ← (json.get? "rate").mapM Json.asWeight
    ratio := ← (json.get? "ratio").mapM Json.asNumber
    chain := ← json.chain "chain" (unrolledNames right cycle.length) (unrolledNames left cycle.length) }

private def tableOf (matrix : Matrix K) : Std.HashMap (Nat × Nat) K :=
  (List.range matrix.size).foldl (init := {}) fun table row =>
    (matrix.row row).foldl (init := table) fun table (column, mass) => table.insert (row, column) mass

def Json.asWordSet (json : Json) (left right : Named K) : Result (WordSet K) := do
  let set : Named Boolean ← (← json.get "automaton").asAutomaton
  let moves ← set.rules.mapM fun rules => (rules.filter (·.weight = .yes)).mapM fun
    | ⟨some symbol, [], _⟩ => pure (symbol, none)
    | ⟨some symbol, [target], _⟩ => pure (symbol, some target)
    | _ => throw (.rejected "a set needs a word automaton without silent steps")
  let start ← match (set.initial.filter (·.2 = .yes)).eraseDups with
    | [] => pure moves.size
    | [(start, _)] => pure start
    | _ => throw (.rejected "the automaton of the set has two initial states")
  return {
    start
    moves := moves.map List.eraseDups
    leftMasses := tableOf (← (← json.get "left").asMatrix set.names left.names)
    rightMasses := tableOf (← (← json.get "right").asMatrix set.names right.names) }

private def Json.asOptionalText : Json → Result (Option String)
  | .null => pure none
  | json => some <$> json.asText

/-- A grid may ask for at most so many cells, rounds and letters, as in `simatrix`. -/
def largestCount : Nat := 2 ^ 32 - 1

/-- Without a length, the masses are those of the side with these names. -/
def Json.asGrid (json : Json) (left right : Named K) (length : Option Nat) (massive : Names) : Result (Grid K) := do
  let mut moves := {}
  for item in ← (← json.get "moves").asArray do
    let .array #[.text leftState, rightState, letter, shift, share] := item | malformed "expected a move"
    let rightState := (← rightState.asOptionalText).elim right.rules.size right.names
    let move : GridMove := ⟨← shift.asInt, ← share.asNat⟩
    moves := moves.insert ((left.names leftState, rightState), ← letter.asOptionalText) move
  let (rounds, masses) ← match length, json.get? "rounds", json.get? "masses" with
    | some _, none, none => pure (0, #[])
    | none, some rounds, some masses => pure (← rounds.asNat, ← masses.asVector massive)
    | _, _, _ => malformed "a grid has rounds and masses if its claim has no length, and only then"
  let cells ← (← json.get "cells").asNat
  if largestCount < max cells (max rounds (length.getD 0)) then malformed "a count of the grid is too large"
  return { cells, moves, rounds, masses }

end Simatrix

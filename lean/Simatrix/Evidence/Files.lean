import Simatrix.Evidence.Ratios
import Simatrix.Evidence.Supports

/-! # Reading certificates and refutations, as docs/certificates.md describes them -/

namespace Simatrix

open Json (malformed)

variable {K : Type} [Semiring K] [Laws K] [Spelling K]

def latestVersion : Nat := 4

private def Json.asSlack (json : Json) (shape : Shape) : Result (Slack K) := do
  let slack : Slack K := {
    factor := ← (json.get? "factor").mapM Json.asWeight
    rate := ← (json.get? "rate").mapM Json.asWeight
    ratio := ← (json.get? "ratio").mapM Json.asNumber
    tolerance := ← (json.get? "tolerance").mapM Json.asNumber
    delta := ← (json.get? "delta").mapM Json.asWeight
    length := ← (json.get? "length").mapM Json.asNat }
  let semiring := Spelling.name K
  let _ ← require (slack.ratio.isSome → semiring = "max-plus" ∨ semiring = "min-plus") "only max-plus and min-plus have a ratio"
  let _ ← require (slack.delta.isSome → semiring = "plus-times" ∧ shape = .word) "only words in plus-times have a δ"
  let _ ← require (slack.length.isSome → (json.get? "grid").isSome) "only a grid is about one length"
  return slack

/-- The states of the right automaton and of the residual one, whose names get a `+` before them. -/
private def namesOfSum (right residual : Named K) : Names := fun name =>
  match right.states[name]?, name.toList with
  | none, '+' :: rest =>
    -- Where the right has that name already, primes are added to it.
    let withoutPrimes := (rest.reverse.dropWhile (· = '\'')).reverse
    oddState ((residual.states[String.ofList rest]?).getD (residual.names (String.ofList withoutPrimes)))
  | _, _ => evenState (right.names name)

private def readChains (json : Json) (left right : Named K) : Result (Grounds K) := do
  if (json.get? "silent").isNone then
    requireNoSilentStep left
    requireNoSilentStep right
  let _ ← json.get "chain"
  let some rest := json.get? "rest"
    | return .chains (← json.chain "chain" left.names right.names) (← json.chain "converse" right.names left.names)
  let residual : Named K ← (← rest.get "automaton").asAutomaton
  let masses ← (← rest.get "masses").asVector residual.names
  return .residual (← json.chain "chain" left.names (namesOfSum right residual)) ⟨residual.automaton, masses⟩

private def readCertificate (json : Json) (shape : Shape) (swapped : Bool) (left right : Named K) : Result (Evidence K) := do
  let claim ← (← json.get "claim").oneOf [("included", Claim.included), ("equivalent", .equivalent)]
  if !swapped && (← json.flag "swapped") then malformed "only the second of two directions is swapped"
  let statement : Statement K := { claim, slack := ← json.asSlack shape, swapped }
  let (left, right) ← readReductions ⟨[], left⟩ ⟨[], right⟩ (← json.items "reductions").toList
  let grounds ← match json.get? "grid" with
    | none => readChains json left.named right.named
    | some grid =>
      pure <| .curve (← grid.asGrid left.named right.named statement.slack.length left.named.names)
        (← (← grid.get "base").asNumber) (← (← grid.get "offset").asInt)
  return { statement, leftReductions := left.reductions, rightReductions := right.reductions, grounds }

private def readRefutation (json : Json) (shape : Shape) (left right : Named K) : Result (Evidence K) := do
  let claim ← (← json.get "claim").oneOf
    [("not-included", Claim.notIncluded), ("not-equivalent", .notEquivalent), ("unbounded", .unbounded)]
  let statement : Statement K := { claim, slack := ← json.asSlack shape, swapped := ← json.flag "swapped" }
  let (left, right) := if statement.swapped then (right, left) else (left, right)
  let (left, right) ← readReductions ⟨[], left⟩ ⟨[], right⟩ (← json.items "reductions").toList
  let support : Support K ← match json.get? "growth", json.get? "set", json.get? "grid" with
    | none, none, none => pure .nothing
    | some growth, none, none => pure (.loop ((← growth.asGrowth left.named right.named).forRatio statement.slack.ratio))
    | none, some set, none => .set <$> set.asWordSet left.named right.named
    | none, none, some grid =>
      pure (.grid (← grid.asGrid left.named right.named statement.slack.length right.named.names) (← (← grid.get "start").asNat))
    | _, _, _ => malformed "a refutation has only one of a loop, a set and a grid"
  let grounds := .refutation (← (← json.get "witness").asWitness shape) support
  return { statement, leftReductions := left.reductions, rightReductions := right.reductions, grounds }

/-- Whether a file of a known version is a refutation. -/
private def isRefutation (json : Json) : Result Bool := do
  let version ← (← json.get "version").asNat
  unless 1 ≤ version ∧ version ≤ latestVersion do malformed s!"unknown version; this checker reads up to version {latestVersion}"
  (← json.get "format").oneOf [("simatrix-certificate", false), ("simatrix-refutation", true)]

/-- The evidence in a file. A certificate for both directions has two parts. -/
def readEvidence (shape : Shape) (left right : Named K) (bytes : ByteArray) : Result (List (Evidence K)) := do
  let json ← (Json.parse bytes).mapError fun cause => .unreadable s!"the evidence: {cause}"
  if ← isRefutation json then return [← readRefutation json shape left right]
  let some directions := json.get? "directions" | return [← readCertificate json shape false left right]
  let .array #[there, back] := directions | malformed "expected two directions"
  (← json.get "claim").oneOf [("included", ())]
  if (← isRefutation there) ∨ (← isRefutation back) then malformed "expected a certificate for each direction"
  return [← readCertificate there shape false left right, ← readCertificate back shape true right left]

end Simatrix

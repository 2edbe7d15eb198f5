import Simatrix.Refutations.Growth

/-!
# Restating a law of growth for another ratio

A file may prove its law for one ratio, and claim another. Its chain then passes through a *bare cycle*
C, which has one run for each number of rounds: scale + n·gain + b(n) ≤ C(n) ≤ a(n). Multiplying the first
of these by a positive number gives the same for the other ratio, but with a multiple of C. A change of the
gain and the scale makes up for that, and one more link leads back to C itself.

Nothing is proved here: the new chain is checked like any other. The weights are those of max-plus or
min-plus, so `*` adds their numbers.
-/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K]

private def negated (weight : K) : K := Semiring.stretch (-1) weight

/-- The states that a bare cycle goes through from `state`, each with the weight of its step. -/
private def stepsOfCycle (cycle : Automaton K) : (length state : Nat) → Option (List (Nat × K))
  | 0, _ => some []
  | length + 1, state => do
    let [⟨_, [next], weight⟩] := (cycle.rulesOf state).filter (!·.children.isEmpty) | none
    return (state, weight) :: (← stepsOfCycle cycle length next)

private def restated (growth : Growth K) (ratio : Option Rat) : Option (Growth K) := do
  let .through toCycle cycle onward := growth.chain | none
  let [(start, initial)] := cycle.initial | none
  let final ← (cycle.rulesOf start).find? (·.children.isEmpty)
  let steps ← stepsOfCycle cycle growth.lasso.cycle.length start

  let stretch : K → K := Semiring.stretch (ratio.getD 1 / growth.ratio.getD 1)
  let lost (weight : K) := weight * negated (stretch weight)
  let perRound := lost (steps.foldl (· * ·.2) 1)
  let once := lost (initial * final.weight)
  let stretchedCycle : Automaton K := {
    initial := [(start, once * stretch initial)]
    rules := cycle.rules.mapIdx fun state rules => rules.map fun rule =>
      { rule with weight := (if state = start ∧ !rule.children.isEmpty then perRound else 1) * stretch rule.weight } }

  -- The entry of a state is how far the bare cycle is behind the stretched one when it gets there.
  let mut diagonal : Matrix K := Array.replicate cycle.size []
  let mut entry := lost final.weight
  for (state, weight) in steps do
    diagonal := diagonal.setIfInBounds state [(state, entry)]
    entry := entry * (if state = start then perRound else 1) * negated (lost weight)

  return { growth with
    ratio
    rate := growth.rate.map stretch
    gain := perRound * stretch growth.gain
    scale := once * stretch growth.scale
    chain := .through { toCycle with matrix := toCycle.matrix.map (·.map fun (state, weight) => (state, stretch weight)) } stretchedCycle <|
      .through ⟨.forward, .atMost, diagonal, .letter⟩ cycle onward }

/-- The law for this `ratio`, if it can be restated so. -/
def Growth.forRatio (growth : Growth K) (ratio : Option Rat) : Growth K :=
  if growth.ratio.getD 1 = ratio.getD 1 then growth else (restated growth ratio).getD growth

end Simatrix

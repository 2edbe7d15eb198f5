import Simatrix.Delta.WordSet
import Simatrix.Grid.Curve
import Simatrix.Grid.Sets
import Simatrix.Refutations.Counterexample
import Simatrix.Refutations.Growth
import Simatrix.Statements.Reductions

/-! # Evidence, and which rule checks it -/

namespace Simatrix

/-- What a refutation has beyond its witness. -/
inductive Support (K : Type)
  | nothing
  | loop (growth : Growth K)
  | set (set : WordSet K)
  | grid (grid : Grid K) (start : Nat)

inductive Grounds (K : Type)
  | chains (chain converse : Chain K)
  | residual (chain : Chain K) (residual : Residual K)
  | curve (grid : Grid K) (base : Rat) (offset : Int)
  | refutation (witness : Witness K) (support : Support K)

/-- A certificate or a refutation. Its grounds are about the automata that the reductions lead to. -/
structure Evidence (K : Type) where
  statement : Statement K
  leftReductions : List (Reduction K)
  rightReductions : List (Reduction K)
  grounds : Grounds K

/-- The rules for a δ, which only plus-times has. -/
class DeltaRules (K : Type) [Semiring K] where
  residual : Residual K → (shape : Shape) → (slack : Slack K) → Chain K → (A B : Automaton K) → Check (Included shape slack A B)
  curve : Grid K → Rat → Int → (shape : Shape) → (slack : Slack K) → (A B : Automaton K) → Check (Included shape slack A B)
  set : WordSet K → (claim : Claim) → (shape : Shape) → (slack : Slack K) → (A B : Automaton K) → Check (claim.Holds shape slack A B)
  grid : Grid K → Nat → (claim : Claim) → (shape : Shape) → (slack : Slack K) → (A B : Automaton K) → Check (claim.Holds shape slack A B)

instance : DeltaRules Rat where
  residual := Residual.check
  curve := Grid.checkCurve
  set set claim shape slack A B := do
    let ⟨hA⟩ ← checkPlain A
    let ⟨hB⟩ ← checkPlain B
    let ⟨anyLength⟩ ← require (slack.length = none) "only a grid is about one length"
    let ⟨left, right, sound⟩ ← set.weigh A B hA hB
    Separation.check ⟨left, right, anyLength ▸ sound⟩ shape hA hB claim
  grid grid start claim shape slack A B := do
    let ⟨hA⟩ ← checkPlain A
    let ⟨hB⟩ ← checkPlain B
    (← grid.weighSet start slack.length A B).check shape hA hB claim

variable {K : Type} [Semiring K]

instance [Selective K] : DeltaRules K :=
  let refuse {α : Type} : Result α := throw (.rejected "only plus-times has a δ")
  ⟨fun _ _ _ _ _ _ => refuse, fun _ _ _ _ _ _ _ => refuse, fun _ _ _ _ _ _ => refuse, fun _ _ _ _ _ _ _ => refuse⟩

variable [Laws K] [LimitsAdd K] [WeakLinks K] [DeltaRules K] (shape : Shape) (slack : Slack K) {A B : Automaton K}

/-- A claim about one direction, by a witness and its support. -/
private def checkRefutation (claim : Claim) (witness : Witness K) (support : Support K) (A B : Automaton K) :
    Check (claim.Holds shape slack A B) := do
  let _ ← checkSigns A B
  let weighed ← weighWitness shape witness A B
  match (dependent := true) support, claim with
  | .set set, claim => DeltaRules.set set claim shape slack A B
  | .grid grid start, claim => DeltaRules.grid grid start claim shape slack A B
  | .nothing, .notIncluded => weighed.checkTooHeavy slack
  | .nothing, .unbounded => weighed.checkOnlyOnTheLeft slack
  | .loop growth, .unbounded =>
    if weighed.right = 0 ∧ weighed.left ≠ 0 then weighed.checkOnlyOnTheLeft slack else growth.checkUnbounded shape slack A B
  | _, _ => throw (.notCovered "a loop for another claim than unbounded")

/-- The witness is too heavy on one side or the other. The reductions have to suit that side. -/
private def checkDifference (valid : slack.Valid) (witness : Witness K) (left : StandIn A) (right : StandIn B) :
    Check (Claim.notEquivalent.Holds shape slack A B) := do
  let _ ← require (slack.factor = none ∧ slack.rate = none ∧ slack.ratio = none ∧ slack.delta = none)
    "an equivalence has no parameter but a tolerance"
  let weighed ← weighWitness shape witness left.automaton right.automaton
  if weighed.left ≤ weighed.bound slack then
    let ⟨heavy⟩ ← weighed.swapped.checkTooHeavy slack
    let ⟨carries⟩ ← checkCarriesRefutations right left
    return ⟨fun both => heavy (carries _ _ valid both.2)⟩
  else
    let ⟨heavy⟩ ← weighed.checkTooHeavy slack
    let ⟨carries⟩ ← checkCarriesRefutations left right
    return ⟨fun both => heavy (carries _ _ valid both.1)⟩

/-- Only here may weights be negative, and then there are no reductions. -/
private def checkExactDifference (witness : Witness K) (A B : Automaton K) : Check (Claim.notEquivalent.Holds shape {} A B) := do
  let weighed ← weighWitness shape witness A B
  if weighed.left ≤ weighed.right then
    let ⟨heavy⟩ ← weighed.swapped.checkTooHeavy {}
    return ⟨fun both => heavy both.2⟩
  else
    let ⟨heavy⟩ ← weighed.checkTooHeavy {}
    return ⟨fun both => heavy both.1⟩

def checkClaim (evidence : Evidence K) (A B : Automaton K) (claim : Claim) : Check (claim.Holds shape slack A B) := do
  let ⟨valid⟩ ← slack.checkValid
  let left ← checkReductions A evidence.leftReductions
  let right ← checkReductions B evidence.rightReductions
  let isUnreduced := evidence.leftReductions.isEmpty && evidence.rightReductions.isEmpty
  let carried (check : Check (Included shape slack left.automaton right.automaton)) : Check (Included shape slack A B) := do
    let ⟨included⟩ ← check
    let ⟨carries⟩ ← checkCarriesProofs left right
    return ⟨carries _ _ valid included⟩
  match (dependent := true) evidence.grounds, claim with
  | .chains chain _, .included => carried (checkInclusion shape slack chain _ _)
  | .residual chain residual, .included => carried (DeltaRules.residual residual shape slack chain _ _)
  | .curve grid base offset, .included => carried (DeltaRules.curve grid base offset shape slack _ _)
  | .chains chain converse, .equivalent =>
    if isUnreduced then checkEquivalence shape slack chain converse A B
    else
      let ⟨there, back⟩ ← checkEquivalence shape slack chain converse left.automaton right.automaton
      let ⟨carriesThere⟩ ← checkCarriesProofs left right
      let ⟨carriesBack⟩ ← checkCarriesProofs right left
      return ⟨carriesThere _ _ valid there, carriesBack _ _ valid back⟩
  | .refutation witness support, .notIncluded =>
    let ⟨refuted⟩ ← checkRefutation shape slack .notIncluded witness support left.automaton right.automaton
    let ⟨carries⟩ ← checkCarriesRefutations left right
    return ⟨fun included => refuted (carries _ _ valid included)⟩
  | .refutation witness support, .unbounded =>
    let ⟨refuted⟩ ← checkRefutation shape slack .unbounded witness support left.automaton right.automaton
    let ⟨carries⟩ ← checkCarriesRefutations left right
    return ⟨fun factor nonneg included => refuted factor nonneg (carries _ _ ⟨nonneg, valid.2⟩ included)⟩
  | .refutation witness .nothing, .notEquivalent =>
    if plain : slack = {} ∧ isUnreduced then return ⟨plain.1 ▸ (← checkExactDifference shape witness A B).proof⟩
    else checkDifference shape slack valid witness left right
  | .refutation .., .notEquivalent => throw (.notCovered "more than a witness against an equivalence")
  | _, _ => throw (.rejected "such evidence does not show this claim")

def Evidence.check (evidence : Evidence K) (left right : Automaton K) : Check (evidence.statement.Holds shape left right) := do
  let statement := evidence.statement
  if swapped : statement.swapped then
    let ⟨holds⟩ ← checkClaim shape statement.slack evidence right left statement.claim
    return ⟨by rwa [Statement.Holds, if_pos swapped]⟩
  else
    let ⟨holds⟩ ← checkClaim shape statement.slack evidence left right statement.claim
    return ⟨by rwa [Statement.Holds, if_neg swapped]⟩

end Simatrix

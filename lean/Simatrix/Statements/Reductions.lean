import Simatrix.Statements.Inclusion

/-!
# Reductions

Evidence may be about simpler automata than the user's. Each is proved to be below its side, above it, or both.
-/

namespace Simatrix

inductive Reduction (K : Type)
  | equivalent (chain converse : Chain K) (simpler : Automaton K)
  /-- The chain leads from the simpler automaton to the side. -/
  | below (chain : Chain K) (simpler : Automaton K)
  | above (chain : Chain K) (simpler : Automaton K)

variable {K : Type} [Semiring K] [Laws K] [WeakLinks K]

/-- What stands in for a `side`, and how their weights compare. -/
structure StandIn (side : Automaton K) where
  automaton : Automaton K
  isBelow : Bool
  isAbove : Bool
  below : isBelow → automaton ⊑ side
  above : isAbove → side ⊑ automaton

def checkReduction (side : Automaton K) : Reduction K → Result (StandIn side)
  | .equivalent chain converse simpler => do
    let ⟨above, below⟩ ← checkEquality chain converse side simpler
    return ⟨simpler, true, true, fun _ => below, fun _ => above⟩
  | .below chain simpler => do
    let ⟨below, _⟩ ← checkChain chain simpler side
    return ⟨simpler, true, false, fun _ => below, nofun⟩
  | .above chain simpler => do
    let ⟨above, _⟩ ← checkChain chain side simpler
    return ⟨simpler, false, true, nofun, fun _ => above⟩

def checkReductions (side : Automaton K) : List (Reduction K) → Result (StandIn side)
  | [] => pure ⟨side, true, true, fun _ => .refl _, fun _ => .refl _⟩
  | reduction :: later => do
    let first ← within "a reduction" (checkReduction side reduction)
    let last ← checkReductions first.automaton later
    return {
      automaton := last.automaton
      isBelow := first.isBelow && last.isBelow
      isAbove := first.isAbove && last.isAbove
      below := fun both => (last.below (by simp_all)).trans (first.below (by simp_all))
      above := fun both => (first.above (by simp_all)).trans (last.above (by simp_all)) }

variable [LimitsAdd K] {A B : Automaton K}

/-- Checks that an inclusion between the sides would also hold between their stand-ins. So a refutation
for those is one for the sides. -/
def checkCarriesRefutations (left : StandIn A) (right : StandIn B) :
    Check (∀ shape slack, slack.Valid → Included shape slack A B → Included shape slack left.automaton right.automaton) := do
  let ⟨below, above⟩ ← require (left.isBelow ∧ right.isAbove) "a reduction bounds its side from the wrong direction"
  let ⟨nonneg⟩ ← restrictTo (left.automaton.Nonneg ∧ A.Nonneg ∧ B.Nonneg ∧ right.automaton.Nonneg)
    "reductions with negative weights"
  return ⟨fun _ _ valid h => h.mono valid nonneg (left.below below) (right.above above)⟩

/-- Checks that an inclusion between the stand-ins also holds between the sides. -/
def checkCarriesProofs (left : StandIn A) (right : StandIn B) :
    Check (∀ shape slack, slack.Valid → Included shape slack left.automaton right.automaton → Included shape slack A B) := do
  let ⟨above, below⟩ ← require (left.isAbove ∧ right.isBelow) "a reduction bounds its side from the wrong direction"
  let ⟨nonneg⟩ ← require (A.Nonneg ∧ left.automaton.Nonneg ∧ right.automaton.Nonneg ∧ B.Nonneg) "a weight is negative"
  return ⟨fun _ _ valid h => h.mono valid nonneg (left.above above) (right.below below)⟩

end Simatrix

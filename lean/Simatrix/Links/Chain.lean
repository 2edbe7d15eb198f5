import Simatrix.Links.BackwardAnswers
import Simatrix.Links.Exits
import Simatrix.Links.Ordinary

/-! # Chains of links -/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K]

/-- The rule for weak links that a semiring has. -/
class WeakLinks (K : Type) [Semiring K] where
  check (link : Link K) (S T : Automaton K) : Check (Related link.relation S T)

instance : WeakLinks Rat where
  check link S T :=
    match link.silence with
    | .exits Z sourceHint targetHint => checkLinkByExits link Z sourceHint targetHint S T
    | _ => throw (.rejected "a weak link in plus-times needs its exits")

def Matrix.transposed (X : Matrix K) : Matrix K :=
  let entries := (List.range X.size).flatMap fun i => (X.row i).map fun entry => (entry.1, i, entry.2)
  groupByState (entries.foldl (fun width entry => max width (entry.1 + 1)) 0) entries

instance [Selective K] : WeakLinks K where
  check link S T := do
    let .answered := link.silence | throw (.rejected "only a weak link in plus-times has exits")
    let X := link.matrix
    match (dependent := true) link.relation, link.direction with
    | .atMost, .forward => return ⟨(← checkForwardAnswers (.of X.transposed) S T).proof, nofun⟩
    | .atMost, .backward => return ⟨(← checkBackwardAnswers (.of X) S T).proof, nofun⟩
    | .equal, direction =>
      let (bySource, byTarget) := if direction = .forward then (X.transposed, X) else (X, X.transposed)
      let ⟨there⟩ ← checkForwardAnswers (.of bySource) S T
      let ⟨back⟩ ← checkForwardAnswers (.of byTarget) T S
      return ⟨there, fun _ => back⟩

variable [WeakLinks K]

def checkLink (link : Link K) (S T : Automaton K) : Check (Related link.relation S T) :=
  match link.silence with
  | .letter => checkOrdinaryLink link S T
  | _ => WeakLinks.check link S T

/-- Links with the automata between them. The two ends are not part of a chain. -/
inductive Chain (K : Type)
  | empty
  | last (link : Link K)
  | through (link : Link K) (middle : Automaton K) (rest : Chain K)

def Chain.isEquality : Chain K → Bool
  | empty => false
  | last link => link.relation = .equal
  | through link _ rest => link.relation = .equal && rest.isEquality

/-- Checks that the `chain` leads from `S` to `T`. Its first link has this `number`. -/
def checkChain (chain : Chain K) (S T : Automaton K) (number : Nat := 1) : Check (S ⊑ T ∧ (chain.isEquality → T ⊑ S)) :=
  match chain with
  | .empty => throw (.rejected "the chain has no link")
  | .last link => do
    let ⟨there, back⟩ ← within s!"link {number}" (checkLink link S T)
    return ⟨there, fun equal => back (of_decide_eq_true equal)⟩
  | .through link middle rest => do
    let ⟨there, back⟩ ← within s!"link {number}" (checkLink link S middle)
    let ⟨onward, returning⟩ ← checkChain rest middle T (number + 1)
    return ⟨there.trans onward, fun equal => by
      simp only [Chain.isEquality, Bool.and_eq_true, decide_eq_true_eq] at equal
      exact (returning equal.2).trans (back equal.1)⟩

end Simatrix

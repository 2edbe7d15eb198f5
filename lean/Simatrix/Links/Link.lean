import Simatrix.Failure
import Simatrix.Links.Products

/-!
# Links

A link from S to T is a matrix X that shows S ⊑ T, or that both give every tree the same weight.
The rows of a forward matrix are the states of T, and those of a backward one the states of S.
-/

namespace Simatrix

inductive Direction | forward | backward
  deriving DecidableEq

/-- How a link takes silent steps. -/
inductive Silence (K : Type)
  /-- An ordinary link takes them for a letter. -/
  | letter
  /-- A weak link of a semiring whose sums are maxima answers them. -/
  | answered
  /-- A weak link of plus-times has a second matrix. The potentials of S and T are hints. -/
  | exits (exits : Matrix K) (sourcePotential targetPotential : Array K)

structure Link (K : Type) where
  direction : Direction
  relation : Relation
  matrix : Matrix K
  silence : Silence K

variable {K : Type} [Semiring K] [Laws K]

/-- What a link with this relation shows. -/
def Related (relation : Relation) (S T : Automaton K) : Prop := S ⊑ T ∧ (relation = .equal → T ⊑ S)

/-- The condition on the initial weights, which all links have that are checked by multiplying out. -/
def checkInitial (link : Link K) (S T : Automaton K) :
    Check (∀ v : Valuation K, (∀ q tree, link.relation.Admits (v q tree)) → ∀ tree,
      match link.direction with
      | .forward => link.relation.Holds (weighVector S.initial v tree) (weighVector T.initial (link.matrix.apply v) tree)
      | .backward => link.relation.Holds (weighVector S.initial (link.matrix.apply v) tree) (weighVector T.initial v tree)) := do
  let reason := "the initial weights do not match"
  match direction : link.direction with
  | .forward =>
    let ⟨related⟩ ← require (vectorsRelated link.relation S.initial (link.matrix.after T.initial)) reason
    return ⟨fun v hv tree => by
      simp only [direction, ← Matrix.weighVector_after]
      exact dot_related related fun q => hv q tree⟩
  | .backward =>
    let ⟨related⟩ ← require (vectorsRelated link.relation (link.matrix.after S.initial) T.initial) reason
    return ⟨fun v hv tree => by
      simp only [direction, ← Matrix.weighVector_after]
      exact dot_related related fun q => hv q tree⟩

/-- Compares two matrices of moves row by row. Both must be empty from the row `height` on. -/
@[inline] def checkRows (relation : Relation) (height : Nat) (left right : Nat → List (Move × K))
    (beyond : ∀ i, height ≤ i → left i = [] ∧ right i = []) :
    Check (∀ v : Valuation K, (∀ q tree, relation.Admits (v q tree)) → ∀ i tree,
      relation.Holds (weighMoves (left i) v tree) (weighMoves (right i) v tree)) := do
  let ⟨related⟩ ← require (AllBelow height fun i => vectorsRelated relation (left i) (right i))
    "a row of the matrix does not match the rules"
  return ⟨fun v hv i tree => by
    by_cases inside : i < height
    · exact weighMoves_related (related i inside) hv tree
    · obtain ⟨hleft, hright⟩ := beyond i (by omega)
      rw [hleft, hright]
      exact .refl _⟩

end Simatrix

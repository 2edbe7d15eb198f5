import Simatrix.Links.Vectors
import Simatrix.Theory.Runs

/-!
# Products of a matrix with the rules of an automaton

Write M for the rules of an automaton and X for a matrix. A row of X·M or of M·X^⊗n is a sparse vector
whose keys are *moves*: a symbol with a list of states. Summed against a valuation, such a row is what
one step and the matrix make of that valuation, in one order or the other.
-/

namespace Simatrix

/-- A sparse matrix, as the list of entries in each row. -/
abbrev Matrix (K : Type) := Array (List (Nat × K))

structure Move where
  children : List Nat
  symbol : Option String
  deriving DecidableEq, Ord

variable {K : Type} [Semiring K] [Laws K] {relation : Relation}

def Matrix.row (X : Matrix K) (i : Nat) : List (Nat × K) := X.getD i []

theorem Matrix.row_beyond {X : Matrix K} {i : Nat} (h : X.size ≤ i) : X.row i = [] := by
  simp [row, Array.getElem?_eq_none h]

abbrev Matrix.Admitted (X : Matrix K) (relation : Relation) : Prop := AllIn X (relation.Admits ·.2)

/-- The valuation X·v. -/
def Matrix.apply (X : Matrix K) (v : Valuation K) : Valuation K := fun i => weighVector (X.row i) v

theorem Matrix.apply_admitted {X : Matrix K} (hX : X.Admitted relation) {v : Valuation K}
    (hv : ∀ q tree, relation.Admits (v q tree)) (i tree) : relation.Admits (X.apply v i tree) :=
  weighVector_admitted (hX i) hv tree

/-- The row `vector` times the matrix. -/
def Matrix.after (X : Matrix K) (vector : List (Nat × K)) : List (Nat × K) :=
  vector.flatMap fun first => (X.row first.1).map fun second => (second.1, first.2 * second.2)

theorem Matrix.weighVector_after (X : Matrix K) (vector : List (Nat × K)) (v : Valuation K) (tree : Tree) :
    weighVector (X.after vector) v tree = weighVector vector (X.apply v) tree := by
  simp [weighVector, after, apply, mul_sum, mul_assoc]

def weighMoves (moves : List (Move × K)) (v : Valuation K) (tree : Tree) : K :=
  dot moves fun move => weighRest v move.symbol move.children tree

@[simp] theorem weighMoves_append (first second : List (Move × K)) (v : Valuation K) (tree : Tree) :
    weighMoves (first ++ second) v tree = weighMoves first v tree + weighMoves second v tree :=
  sum_append _

theorem weighMoves_related {left right : List (Move × K)} (h : vectorsRelated relation left right) {v : Valuation K}
    (hv : ∀ q tree, relation.Admits (v q tree)) (tree : Tree) :
    relation.Holds (weighMoves left v tree) (weighMoves right v tree) :=
  dot_related h fun _ => weighRest_admitted hv ..

/-- The row `i` of X·M. -/
def matrixTimesRules (X : Matrix K) (A : Automaton K) (i : Nat) : List (Move × K) :=
  (X.row i).flatMap fun entry =>
    (A.rulesOf entry.1).map fun rule => (⟨rule.children, rule.symbol⟩, entry.2 * rule.weight)

@[simp] theorem weigh_matrixTimesRules (X : Matrix K) (A : Automaton K) (i : Nat) (v : Valuation K) (tree : Tree) :
    weighMoves (matrixTimesRules X A i) v tree = X.apply (A.step v) i tree := by
  simp [weighMoves, dot, matrixTimesRules, Matrix.apply, weighVector, Automaton.step, mul_sum, mul_assoc]

/-- Each way to pick an entry in the row of each child, with `weight` times the product of those entries. -/
def Matrix.tuples (X : Matrix K) (weight : K) : List Nat → List (List Nat × K)
  | [] => [([], weight)]
  | child :: children =>
    (X.row child).flatMap fun entry =>
      (X.tuples (weight * entry.2) children).map fun tuple => (entry.1 :: tuple.1, tuple.2)

theorem Matrix.sum_tuples (X : Matrix K) (v : Valuation K) (weight : K) (children : List Nat) (trees : List Tree) :
    ∑ tuple ∈ X.tuples weight children, tuple.2 * product v tuple.1 trees = weight * product (X.apply v) children trees := by
  induction children generalizing weight trees with
  | nil => cases trees <;> simp [tuples, product]
  | cons child children ih =>
    cases trees with
    | nil => simp [tuples, product]
    | cons tree trees =>
      simp only [tuples, product, sum_flatMap, sum_map, mul_left_comm _ (v _ tree), ← mul_sum, ih]
      rw [apply, weighVector, sum_mul, mul_sum]
      exact sum_congr fun _ _ => by ac_rfl

/-- The row `q` of M·X^⊗n. -/
def rulesTimesMatrix (A : Automaton K) (X : Matrix K) (q : Nat) : List (Move × K) :=
  (A.rulesOf q).flatMap fun rule =>
    (X.tuples rule.weight rule.children).map fun tuple => (⟨tuple.1, rule.symbol⟩, tuple.2)

@[simp] theorem weigh_rulesTimesMatrix (A : Automaton K) (X : Matrix K) (q : Nat) (v : Valuation K) (tree : Tree) :
    weighMoves (rulesTimesMatrix A X q) v tree = A.step (X.apply v) q tree := by
  simp only [weighMoves, dot, rulesTimesMatrix, sum_flatMap, sum_map, Automaton.step, weighRest]
  refine sum_congr fun rule _ => ?_
  split <;> simp [Matrix.sum_tuples]

/-- The row `i` of X, with each entry as a silent step. -/
def Matrix.asSilentSteps (X : Matrix K) (i : Nat) : List (Move × K) :=
  (X.row i).map fun entry => (⟨[entry.1], none⟩, entry.2)

@[simp] theorem weigh_asSilentSteps (X : Matrix K) (i : Nat) (v : Valuation K) (tree : Tree) :
    weighMoves (X.asSilentSteps i) v tree = X.apply v i tree := by
  simp [weighMoves, dot, Matrix.asSilentSteps, Matrix.apply, weighVector]

end Simatrix

import Simatrix.Links.Link

/-!
# Ordinary links

These are Urabe and Hasuo's forward and backward simulation matrices. A silent step counts as a letter,
so the relation already holds between the runs of each depth, by induction on that depth.
-/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K] {relation : Relation} {S T : Automaton K} {X : Matrix K}

theorem Related.of_weights (h : ∀ tree n, relation.Holds (S.weight tree n) (T.weight tree n)) : Related relation S T :=
  ⟨fun tree => .of_le fun n => (h tree n).le,
    fun equal tree => .of_le fun n => by subst equal; exact le_of_eq (h tree n).symm⟩

theorem forward_runs (hS : S.Admitted relation) (hT : T.Admitted relation) (hX : X.Admitted relation)
    (rows : ∀ n t tree, relation.Holds (X.apply (S.step (S.runs n)) t tree) (T.step (X.apply (S.runs n)) t tree))
    (n t tree) : relation.Holds (X.apply (S.runs n) t tree) (T.runs n t tree) := by
  induction n generalizing t tree with
  | zero => simpa [Matrix.apply, weighVector, Automaton.runs] using .refl _
  | succ n ih => exact (rows n t tree).trans (hT.step_related (X.apply_admitted hX (hS.runs n)) ih t tree)

theorem backward_runs (hS : S.Admitted relation)
    (rows : ∀ n s tree, relation.Holds (S.step (X.apply (T.runs n)) s tree) (X.apply (T.step (T.runs n)) s tree))
    (n s tree) : relation.Holds (S.runs n s tree) (X.apply (T.runs n) s tree) := by
  induction n generalizing s tree with
  | zero => simpa [Matrix.apply, weighVector, Automaton.runs] using .refl _
  | succ n ih => exact (hS.step_related (hS.runs n) ih s tree).trans (rows n s tree)

def checkOrdinaryLink (link : Link K) (S T : Automaton K) : Check (Related link.relation S T) := do
  let X := link.matrix
  let ⟨hS, hT, hX⟩ ← require (S.Admitted link.relation ∧ T.Admitted link.relation ∧ X.Admitted link.relation)
    "only an equality may touch a negative weight"
  let ⟨initial⟩ ← checkInitial link S T
  match direction : link.direction with
  | .forward =>
    let ⟨rows⟩ ← checkRows link.relation (max X.size T.size) (matrixTimesRules X S) (rulesTimesMatrix T X) fun i h => by
      simp [matrixTimesRules, rulesTimesMatrix, X.row_beyond (i := i) (by omega), T.rulesOf_beyond (q := i) (by omega)]
    return ⟨.of_weights fun tree n => by
      simp only [direction, weigh_matrixTimesRules, weigh_rulesTimesMatrix] at initial rows
      exact (initial _ (hS.runs n) tree).trans
        (weighVector_related hT.1 fun t => forward_runs hS hT hX (fun n => rows _ (hS.runs n)) n t tree)⟩
  | .backward =>
    let ⟨rows⟩ ← checkRows link.relation (max X.size S.size) (rulesTimesMatrix S X) (matrixTimesRules X T) fun i h => by
      simp [matrixTimesRules, rulesTimesMatrix, X.row_beyond (i := i) (by omega), S.rulesOf_beyond (q := i) (by omega)]
    return ⟨.of_weights fun tree n => by
      simp only [direction, weigh_matrixTimesRules, weigh_rulesTimesMatrix] at initial rows
      exact (weighVector_related hS.1 fun s => backward_runs hS (fun n => rows _ (hT.runs n)) n s tree).trans
        (initial _ (hT.runs n) tree)⟩

end Simatrix

import Simatrix.Links.Link
import Simatrix.Theory.Convergence

/-!
# Weak links in plus-times

Such a link has a second matrix Z, its *exits*. Let M hold all rules, the silent ones too, and count an
entry of X or Z as a silent step. The conditions of the manual are then one comparison of two rows:

* forward: Z·M_S + X against M_T·X^⊗n + Z
* backward: M_S·X^⊗n + Z against Z·M_T + X

Summed against the exact weights of the automaton beside Z, the two terms with Z cancel. What is left
says that X turns those weights into a valuation that a step of the other automaton only raises, or only lowers.
-/

namespace Simatrix

variable {S T : Automaton Rat} {X : Matrix Rat} {potential : Nat → Rat}

/-- A state for which the `hint` has no positive potential gets 1, which is enough if its silent steps weigh less. -/
def checkConvergence (A : Automaton Rat) (hint : Array Rat) : Check (∃ potential, A.HasPotential potential) := do
  let potential (q : Nat) : Rat := if 0 < hint.getD q 0 then hint.getD q 0 else 1
  let ⟨nonneg⟩ ← restrictTo A.Nonneg "a weak link between automata with negative weights"
  let ⟨falls⟩ ← restrictTo (AllBelow A.size fun q => A.silentStep potential q < potential q)
    "silent steps without a potential that shows their sums to converge"
  return ⟨potential, nonneg, fun q => by grind, falls⟩

/-- Both kinds of link come down to this: S has a valuation that a step does not raise, T has one that a
step does not lower, and the first gives no tree more weight than the second. -/
theorem atMost_of_valuations (hS : S.Nonneg) (hT : T.HasPotential potential) {s t : Valuation Rat}
    (hs : ∀ q tree, 0 ≤ s q tree) (ht : ∀ q tree, 0 ≤ t q tree)
    (above : ∀ q tree, S.step s q tree ≤ s q tree) (below : ∀ q tree, t q tree ≤ T.step t q tree)
    (initial : ∀ tree, weighVector S.initial s tree ≤ weighVector T.initial t tree) : S ⊑ T := fun tree =>
  .trans (.of_le fun n => le_trans (weighVector_related hS.1 fun q => hS.runs_le hs above n q tree) (initial tree))
    (hT.weight_approaches ht below tree)

theorem related_of_valuations {relation : Relation} (hS : ∃ h, S.HasPotential h) (hT : ∃ h, T.HasPotential h)
    {s t : Valuation Rat} (hs : ∀ q tree, 0 ≤ s q tree) (ht : ∀ q tree, 0 ≤ t q tree)
    (above : ∀ q tree, relation.Holds (S.step s q tree) (s q tree))
    (below : ∀ q tree, relation.Holds (t q tree) (T.step t q tree))
    (initial : ∀ tree, relation.Holds (weighVector S.initial s tree) (weighVector T.initial t tree)) :
    Related relation S T := by
  obtain ⟨_, hS⟩ := hS
  obtain ⟨_, hT⟩ := hT
  refine ⟨atMost_of_valuations hS.nonneg hT hs ht (above · · |>.le) (below · · |>.le) (initial · |>.le), ?_⟩
  rintro rfl
  exact atMost_of_valuations hT.nonneg hS ht hs (fun q tree => le_of_eq (below q tree).symm)
    (fun q tree => le_of_eq (above q tree).symm) fun tree => le_of_eq (initial tree).symm

private theorem admits_of_nonneg {x : Rat} (relation : Relation) (h : 0 ≤ x) : relation.Admits x := by
  cases relation
  · exact h
  · trivial

private theorem cancel {relation : Relation} {a b c : Rat} (h : relation.Holds (c + a) (b + c)) : relation.Holds a b := by
  cases relation <;> simp only [Relation.Holds] at * <;> grind

def checkLinkByExits (link : Link Rat) (Z : Matrix Rat) (sourceHint targetHint : Array Rat) (S T : Automaton Rat) :
    Check (Related link.relation S T) := do
  let X := link.matrix
  let relation := link.relation
  let ⟨hX⟩ ← require (X.Admitted .atMost) "a weak link may touch no negative weight"
  let ⟨initial⟩ ← checkInitial link S T
  let ⟨hS⟩ ← checkConvergence S sourceHint
  let ⟨hT⟩ ← checkConvergence T targetHint
  match direction : link.direction with
  | .forward =>
    let ⟨rows⟩ ← checkRows relation (max (max X.size Z.size) T.size)
      (fun t => matrixTimesRules Z S t ++ X.asSilentSteps t) (fun t => rulesTimesMatrix T X t ++ Z.asSilentSteps t)
      fun i h => by simp [matrixTimesRules, rulesTimesMatrix, Matrix.asSilentSteps, X.row_beyond (i := i) (by omega),
        Z.row_beyond (i := i) (by omega), T.rulesOf_beyond (q := i) (by omega)]
    return ⟨by
      obtain ⟨s, hs, solves⟩ := hS.elim fun _ h => h.exists_solution
      have admitted (q tree) := admits_of_nonneg relation (hs q tree)
      have fixed : S.step s = s := funext fun q => funext (solves q)
      simp only [direction] at initial
      refine related_of_valuations hS hT hs (X.apply_admitted hX hs) (fun q tree => by rw [solves]; exact .refl _)
        (fun t tree => cancel (c := Z.apply s t tree) ?_) (initial s admitted)
      simpa [fixed] using rows s admitted t tree⟩
  | .backward =>
    let ⟨rows⟩ ← checkRows relation (max (max X.size Z.size) S.size)
      (fun s => Z.asSilentSteps s ++ rulesTimesMatrix S X s) (fun s => X.asSilentSteps s ++ matrixTimesRules Z T s)
      fun i h => by simp [matrixTimesRules, rulesTimesMatrix, Matrix.asSilentSteps, X.row_beyond (i := i) (by omega),
        Z.row_beyond (i := i) (by omega), S.rulesOf_beyond (q := i) (by omega)]
    return ⟨by
      obtain ⟨t, ht, solves⟩ := hT.elim fun _ h => h.exists_solution
      have admitted (q tree) := admits_of_nonneg relation (ht q tree)
      have fixed : T.step t = t := funext fun q => funext (solves q)
      simp only [direction] at initial
      refine related_of_valuations hS hT (X.apply_admitted hX ht) ht (fun s tree => cancel (c := Z.apply t s tree) ?_)
        (fun q tree => by rw [solves]; exact .refl _) (initial t admitted)
      simpa [fixed] using rows t admitted s tree⟩

end Simatrix

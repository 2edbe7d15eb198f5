import Simatrix.Theory.Runs

/-!
# Silent sums that converge, in plus-times

Write E for the matrix of an automaton's silent steps. A *potential* is a positive vector h with E·h < h.
If there is one, then:

* the equations `v = step v` have a solution in non-negative rationals (`exists_solution`), and
* the runs come as close as one likes to any non-negative `v` with `v ≤ step v` (`approaches`).

So that solution is the limit of the runs, and a rule may compute with it in place of the limit.
-/

namespace Simatrix

variable {A : Automaton Rat} {potential : Nat → Rat}

/-- E·x, at one state. -/
def Automaton.silentStep (A : Automaton Rat) (x : Nat → Rat) (q : Nat) : Rat :=
  ∑ rule ∈ A.rulesOf q,
    match rule.symbol, rule.children with
    | none, [child] => rule.weight * x child
    | _, _ => 0

/-- The part of `step` that reads a symbol. -/
def Automaton.visibleStep (A : Automaton Rat) (v : Valuation Rat) (q : Nat) (tree : Tree) : Rat :=
  ∑ rule ∈ A.rulesOf q,
    match rule.symbol with
    | some symbol => rule.weight * weighRest v (some symbol) rule.children tree
    | none => 0

theorem Automaton.step_eq (v : Valuation Rat) (q : Nat) (tree : Tree) :
    A.step v q tree = A.visibleStep v q tree + A.silentStep (v · tree) q := by
  rw [visibleStep, silentStep, ← sum_add]
  refine sum_congr fun ⟨symbol, children, weight⟩ _ => ?_
  match symbol, children with
  | some _, _ => simp
  | none, [] | none, [_] | none, _ :: _ :: _ => simp [weighRest, Tree.after, product]

theorem Automaton.silentStep_linear (x y : Nat → Rat) (c : Rat) (q : Nat) :
    A.silentStep (fun p => x p + c * y p) q = A.silentStep x q + c * A.silentStep y q := by
  simp only [silentStep, mul_sum, ← sum_add]
  exact sum_congr fun _ _ => by split <;> grind

theorem Automaton.silentStep_scale (x : Nat → Rat) (c : Rat) (q : Nat) :
    A.silentStep (fun p => c * x p) q = c * A.silentStep x q := by
  simp only [silentStep, mul_sum]
  exact sum_congr fun _ _ => by split <;> grind

theorem Automaton.silentStep_mono (hA : A.Nonneg) {x y : Nat → Rat} (h : ∀ p, x p ≤ y p) (q : Nat) :
    A.silentStep x q ≤ A.silentStep y q :=
  sum_le_sum fun rule mem => by
    split
    · exact mul_le_mul_left (hA.2 q rule mem) (h _)
    · exact le_refl _

/-- The automaton has no negative weight, and this potential. -/
structure Automaton.HasPotential (A : Automaton Rat) (potential : Nat → Rat) : Prop where
  nonneg : A.Nonneg
  positive : ∀ q, 0 < potential q
  falls : ∀ q < A.size, A.silentStep potential q < potential q

namespace Automaton.HasPotential

/-- Among finitely many states, the potential falls by some fixed share. -/
theorem exists_share (h : A.HasPotential potential) :
    ∃ share, (0 < share ∧ share < 1) ∧ ∀ q < A.size, A.silentStep potential q ≤ share * potential q := by
  suffices ∀ count ≤ A.size, ∃ share, (0 < share ∧ share < 1) ∧
      ∀ q < count, A.silentStep potential q / potential q ≤ share by
    obtain ⟨share, bounds, le⟩ := this _ (Nat.le_refl _)
    refine ⟨share, bounds, fun q hq => ?_⟩
    have := mul_le_mul_right (Rat.le_of_lt (h.positive q)) (le q hq)
    rwa [Rat.div_mul_cancel (Rat.ne_of_gt (h.positive q))] at this
  intro count
  induction count with
  | zero => exact fun _ => ⟨1 / 2, by grind, by omega⟩
  | succ last ih =>
    intro within
    obtain ⟨share, _, le⟩ := ih (by omega)
    have : A.silentStep potential last / potential last < 1 :=
      (Rat.div_lt_iff (h.positive last)).2 (by simpa using h.falls last within)
    generalize ratio : A.silentStep potential last / potential last = own at this
    exact ⟨if share ≤ own then own else share, by grind, fun q _ => by by_cases q = last <;> grind⟩

/-- A multiple of the potential is above any vector that is not positive beyond the states. -/
theorem exists_multiple (h : A.HasPotential potential) (x : Nat → Rat) :
    ∀ count, (∀ q, count ≤ q → x q ≤ 0) → ∃ c, 0 ≤ c ∧ ∀ q, x q ≤ c * potential q := by
  intro count beyond
  obtain ⟨n, large⟩ := (Eventually.all (items := List.range count) fun q _ =>
    multiples_pass (h.positive q) (x q)).exists
  refine ⟨n, Rat.natCast_nonneg, fun q => ?_⟩
  by_cases inside : q < count
  · exact Rat.le_of_lt (large q (List.mem_range.2 inside))
  · exact le_trans (beyond q (by omega)) (mul_nonneg Rat.natCast_nonneg (Rat.le_of_lt (h.positive q)))

/-- The maximum principle: a vector that is at most E times itself wherever it is positive is nowhere positive. -/
theorem nonpositive (h : A.HasPotential potential) {x : Nat → Rat} (hx : ∀ q, x q ≤ 0 ∨ x q ≤ A.silentStep x q) (q : Nat) :
    x q ≤ 0 := by
  have beyond (q) (hq : A.size ≤ q) : x q ≤ 0 := by simpa [silentStep, rulesOf_beyond hq] using hx q
  obtain ⟨share, bounds, falls⟩ := h.exists_share
  obtain ⟨start, nonneg, above⟩ := h.exists_multiple x _ beyond
  have next (c : Rat) (hc : 0 ≤ c) (above : ∀ q, x q ≤ c * potential q) (q) : x q ≤ share * c * potential q := by
    have : 0 ≤ share * c * potential q := mul_nonneg (mul_nonneg (by grind) hc) (Rat.le_of_lt (h.positive q))
    have := A.silentStep_mono h.nonneg above q
    rw [silentStep_scale] at this
    by_cases inside : q < A.size
    · have := mul_le_mul_left hc (falls q inside)
      have := hx q
      grind
    · have := beyond q (by omega)
      grind
  refine Rat.not_lt.1 fun positive => ?_
  have goal : 0 < x q / potential q := (Rat.lt_div_iff (h.positive q)).2 (by simpa using positive)
  obtain ⟨c, _, small, above⟩ := shrinks bounds nonneg above next goal
  have := (Rat.lt_div_iff (h.positive q)).1 small
  have := above q
  grind

/-- Gaussian elimination: x = b + E·x can be solved for the first so many states, with x = b on the others. -/
theorem eliminate (h : A.HasPotential potential) (count : Nat) (b : Nat → Rat) :
    ∃ x : Nat → Rat, (∀ q < count, x q = b q + A.silentStep x q) ∧ ∀ q, count ≤ q → x q = b q := by
  induction count generalizing b with
  | zero => exact ⟨b, by omega, fun _ _ => rfl⟩
  | succ last ih =>
    obtain ⟨x, solves, keeps⟩ := ih b
    -- `unit` says how the solution so far changes with the value at the last state.
    obtain ⟨unit, unitSolves, unitKeeps⟩ := ih fun q => if q = last then 1 else 0
    have pivot : 1 - A.silentStep unit last ≠ 0 := fun zero => by
      have := h.nonpositive (x := unit) (fun q => by
        rcases Nat.lt_trichotomy q last with hq | hq | hq
        · have := unitSolves q hq; grind
        · have := unitKeeps q (by omega); grind
        · have := unitKeeps q (by omega); grind) last
      have := unitKeeps last (by omega)
      grind
    have balance := Rat.div_mul_cancel (a := A.silentStep x last) pivot
    generalize A.silentStep x last / (1 - A.silentStep unit last) = c at balance
    refine ⟨fun q => x q + c * unit q, fun q hq => ?_, fun q hq => ?_⟩
    · rw [silentStep_linear]
      by_cases isLast : q = last
      · have := keeps last (by omega); have := unitKeeps last (by omega); grind
      · have := solves q (by omega); have := unitSolves q (by omega); grind
    · have := keeps q (by omega); have := unitKeeps q (by omega); grind

theorem solve (h : A.HasPotential potential) (b : Nat → Rat) : ∃ x : Nat → Rat, ∀ q, x q = b q + A.silentStep x q := by
  obtain ⟨x, solves, keeps⟩ := h.eliminate A.size b
  refine ⟨x, fun q => ?_⟩
  by_cases inside : q < A.size
  · exact solves q inside
  · simp [keeps q (by omega), silentStep, rulesOf_beyond (Nat.le_of_not_lt inside)]

end Automaton.HasPotential

theorem Automaton.visibleStep_congr {v w : Valuation Rat} {tree : Tree}
    (h : ∀ q child, sizeOf child < sizeOf tree → v q child = w q child) (q : Nat) :
    A.visibleStep v q tree = A.visibleStep w q tree :=
  sum_congr fun _ _ => by split <;> simp only [weighRest_congr_of_smaller h]

theorem Automaton.visibleStep_nonneg (hA : A.Nonneg) {v : Valuation Rat} (hv : ∀ q tree, 0 ≤ v q tree) (q tree) :
    0 ≤ A.visibleStep v q tree :=
  sum_nonneg fun rule mem => by
    split
    · exact mul_nonneg (hA.2 q rule mem) (weighRest_nonneg hv ..)
    · exact le_refl _

theorem approaches_product (hA : A.Nonneg) {v : Valuation Rat} (hv : ∀ q tree, 0 ≤ v q tree) (children : List Nat)
    (trees : List Tree) (h : ∀ tree ∈ trees, ∀ q, Approaches (A.runs · q tree) (v q tree)) :
    Approaches (fun n => product (A.runs n) children trees) (product v children trees) := by
  induction children generalizing trees with
  | nil => cases trees <;> exact .refl _
  | cons child children ih =>
    cases trees with
    | nil => exact .refl _
    | cons tree trees =>
      exact Approaches.mul (h tree (by simp) child) (ih trees fun _ mem => h _ (by simp [mem]))
        (hA.runs_rising child tree)
        (fun m n le => product_le_product (hA.runs m) fun q tree _ => hA.runs_rising q tree m n le)
        (hv _ _) (fun n => hA.runs n _ _) fun n => product_nonneg (hA.runs n) _ _

/-- If the runs approach `v` on smaller trees and `x` on this one, they approach what a step makes of these. -/
theorem approaches_step (hA : A.Nonneg) {v : Valuation Rat} (hv : ∀ q tree, 0 ≤ v q tree) {x : Nat → Rat} {tree : Tree}
    (below : ∀ child, sizeOf child < sizeOf tree → ∀ q, Approaches (A.runs · q child) (v q child))
    (here : ∀ q, Approaches (A.runs · q tree) (x q)) (q : Nat) :
    Approaches (A.runs · q tree) (A.visibleStep v q tree + A.silentStep x q) := by
  have shifted : (fun n => A.step (A.runs n) q tree) ≼ (A.runs · q tree) :=
    .of_overtaken (hA.runs_rising q tree) fun n => ⟨n + 1, le_refl _⟩
  refine .trans ?_ shifted
  rw [Automaton.visibleStep, Automaton.silentStep, ← sum_add]
  refine .sum (fun rule mem => ?_) (fun _ _ => .const _)
    fun rule mem => (hA.weighRest_rising _ _ _).mul_left (hA.2 q rule mem)
  have nonneg : 0 ≤ rule.weight := hA.2 q rule mem
  obtain ⟨symbol, children, weight⟩ := rule
  match symbol, children with
  | none, [child] => simpa using (here child).mul_left nonneg
  | none, [] | none, _ :: _ :: _ => simpa [weighRest, Tree.after, product] using .refl _
  | some symbol, children =>
    simp only [add_zero, weighRest]
    refine LimitAtMost.mul_left ?_ nonneg
    split
    next after => exact approaches_product hA hv _ _ fun _ mem => below _ (Tree.smaller_of_after after mem)
    next => exact .refl _

namespace Automaton.HasPotential

theorem exists_solution (h : A.HasPotential potential) :
    ∃ v : Valuation Rat, (∀ q tree, 0 ≤ v q tree) ∧ ∀ q tree, A.step v q tree = v q tree := by
  -- Negative values are cut off inside the recursion. That changes nothing, since there are none.
  let cut (f : Tree → Nat → Rat) : Valuation Rat := fun q tree => if 0 ≤ f tree q then f tree q else 0
  let layer (f : Tree → Nat → Rat) (tree : Tree) := Classical.choose (h.solve (A.visibleStep (cut f) · tree))
  obtain ⟨f, fixed⟩ := exists_fixpoint (sizeOf : Tree → Nat) layer fun f g tree agree => by
    have : (A.visibleStep (cut f) · tree) = (A.visibleStep (cut g) · tree) :=
      funext (visibleStep_congr fun q child smaller => by simp only [cut, agree child smaller])
    exact congrArg (fun b => Classical.choose (h.solve b)) this
  have solves (tree q) : f tree q = A.visibleStep (cut f) q tree + A.silentStep (f tree) q := by
    rw [fixed tree]
    exact Classical.choose_spec (h.solve (A.visibleStep (cut f) · tree)) q
  have nonneg (q tree) : 0 ≤ f tree q := by
    have := h.nonpositive (x := fun q => -1 * f tree q) (fun q => .inr <| by
      have := A.visibleStep_nonneg h.nonneg (v := cut f) (by grind) q tree
      rw [silentStep_scale]
      have := solves tree q
      grind) q
    grind
  have uncut : cut f = fun q tree => f tree q := by simp [cut, nonneg]
  exact ⟨fun q tree => f tree q, nonneg, fun q tree => by simpa only [step_eq, uncut] using (solves tree q).symm⟩

theorem approaches (h : A.HasPotential potential) {v : Valuation Rat} (hv : ∀ q tree, 0 ≤ v q tree)
    (le : ∀ q tree, v q tree ≤ A.step v q tree) (tree : Tree) : ∀ q, Approaches (A.runs · q tree) (v q tree) := by
  induction tree using measure_induction (sizeOf : Tree → Nat) with | step tree below
  have beyond (q) (hq : A.size ≤ q) : v q tree ≤ 0 := by simpa [step, rulesOf_beyond hq] using le q tree
  have of_nonpositive {q x} (hx : x ≤ 0) : Approaches (A.runs · q tree) x :=
    .of_le fun n => le_trans hx (h.nonneg.runs n q tree)
  -- The runs approach v less a multiple of the potential, and each step shrinks that multiple.
  let within (c : Rat) := ∀ q, Approaches (A.runs · q tree) (v q tree + -c * potential q)
  obtain ⟨share, bounds, falls⟩ := h.exists_share
  obtain ⟨start, nonneg, above⟩ := h.exists_multiple (v · tree) _ beyond
  have first : within start := fun q => of_nonpositive (by have := above q; grind)
  have next (c : Rat) (hc : 0 ≤ c) (here : within c) : within (share * c) := fun q => by
    by_cases inside : q < A.size
    · refine .trans (.of_le fun _ => ?_) (approaches_step h.nonneg hv below here q)
      have stepped := le q tree
      rw [step_eq] at stepped
      have := mul_le_mul_left hc (falls q inside)
      rw [silentStep_linear]
      grind
    · have : 0 ≤ share * c * potential q := mul_nonneg (mul_nonneg (by grind) hc) (Rat.le_of_lt (h.positive q))
      exact of_nonpositive (by have := beyond q (by omega); grind)
  refine fun q => .of_nearly fun gap positive => ?_
  have goal : 0 < gap / potential q := (Rat.lt_div_iff (h.positive q)).2 (by simpa using positive)
  obtain ⟨c, _, small, here⟩ := shrinks bounds nonneg first next goal
  exact ⟨_, by have := (Rat.lt_div_iff (h.positive q)).1 small; grind, here q⟩

/-- The same for the weight of a tree. -/
theorem weight_approaches (h : A.HasPotential potential) {v : Valuation Rat} (hv : ∀ q tree, 0 ≤ v q tree)
    (le : ∀ q tree, v q tree ≤ A.step v q tree) (tree : Tree) : Approaches (A.weight tree) (weighVector A.initial v tree) :=
  .sum (fun start mem => (h.approaches hv le tree start.1).mul_left (h.nonneg.1 start mem)) (fun _ _ => .const _)
    fun start mem => (h.nonneg.runs_rising start.1 tree).mul_left (h.nonneg.1 start mem)

end Automaton.HasPotential

end Simatrix

import Simatrix.Grid.Sweep

/-!
# Refutations by a grid

Here each step goes to one cell, and a word is in the set of a cell if its moves lead from there to the
cell 0. Nothing about the moves has to be checked. All that the proof says of a cell is that *some* finite
set weighs at least its first number on the left, and at most its second number on the right.
-/

namespace Simatrix

variable {A B : Automaton Rat} {length : Option Nat} {state : Nat × Nat}

structure SetWeights where
  left : Nat
  right : Nat
  deriving Inhabited

/-- Some set has these weights. Its words begin as `begins` says. -/
def SetWeights.AreMet (weights : SetWeights) (A B : Automaton Rat) (length : Option Nat) (state : Nat × Nat)
    (begins : String × Nat → Prop) : Prop :=
  ∃ set : List Tree, set.Nodup ∧ (∀ tree ∈ set, tree.HasLength length ∧ begins tree.head) ∧
    fixed weights.left ≤ sum set (A.value state.1) ∧ sum set (B.value state.2) ≤ fixed weights.right

private theorem met_by_nothing (right : Nat) (begins) : SetWeights.AreMet ⟨0, right⟩ A B length state begins :=
  ⟨[], .nil, nofun, le_of_eq fixed_zero, fixed_nonneg _⟩

/-- The weights of the words of the set that begin with a `step`. -/
@[inline] def weightsOfStep (cells : Nat) (length : Option Nat) (table : Array (Array SetWeights)) (cell : Nat) (step : GridStep) :
    SetWeights :=
  let next := shifted cells cell step.up step.down
  if step.arity = 0 then
    if MayEnd length ∧ next = 0 then ⟨timesDown step.left unitsInOne, timesUp step.right unitsInOne⟩ else ⟨0, 0⟩
  else if length = some 0 then ⟨0, 0⟩
  else
    let onward := table[step.next]![next]!
    ⟨timesDown step.left onward.left, timesUp step.right onward.right⟩

private theorem weightsOfStep_met {cells cell : Nat} (inside : cell < cells) {table : Array (Array SetWeights)} {step : GridStep}
    (right : step.toProductStep.IsRight A B state)
    (onward : step.arity = 1 → length ≠ some 0 → ∀ k < cells, table[step.next]![k]!.AreMet A B (shorter length) step.target fun _ => True) :
    (weightsOfStep cells length table cell step).AreMet A B length state (· = step.toProductStep.head) := by
  rcases right.arity with final | letter
  · simp only [weightsOfStep, final, ↓reduceIte]
    split
    next ends =>
      refine ⟨extend step.symbol none, nodup_extend _ nofun, ?_, ?_, ?_⟩
      · simpa [extend, Tree.head, ProductStep.head, final] using hasLength_final.2 ends.1
      · simpa [extend, (right.final final).1] using timesDown_le right.nonneg.1 unitsInOne
      · simpa [extend, (right.final final).2] using le_timesUp right.nonneg.2 unitsInOne
    next => exact met_by_nothing ..
  · simp only [weightsOfStep, letter, Nat.one_ne_zero, ↓reduceIte]
    split
    next => exact met_by_nothing ..
    next goesOn =>
      obtain ⟨set, nodup, lengths, hleft, hright⟩ := onward letter goesOn _ (shifted_lt inside step.up step.down)
      refine ⟨extend step.symbol (some set), nodup_extend _ (by rintro _ ⟨⟩; exact nodup), fun _ mem => ?_, ?_, ?_⟩
      · obtain ⟨rest, inSet, rfl⟩ := List.mem_map.1 mem
        exact ⟨hasLength_letter.2 ⟨goesOn, (lengths rest inSet).1⟩, by simp [Tree.head, ProductStep.head, letter]⟩
      · simp only [extend, sum_map, fun rest => (right.letter letter rest).1, ← mul_sum]
        exact le_trans (timesDown_le right.nonneg.1 _) (mul_le_mul_left right.nonneg.1 hleft)
      · simp only [extend, sum_map, fun rest => (right.letter letter rest).2, ← mul_sum]
        exact le_trans (mul_le_mul_left right.nonneg.2 hright) (le_timesUp right.nonneg.2 _)

@[specialize] private def addUp (weigh : GridStep → SetWeights) : List GridStep → SetWeights
  | [] => ⟨0, 0⟩
  | step :: steps =>
    let others := addUp weigh steps
    let own := weigh step
    ⟨own.left + others.left, own.right + others.right⟩

/-- Sets whose words begin differently have no word in common, so their weights add up. -/
private theorem addUp_met {weigh : GridStep → SetWeights} {steps : List GridStep} (nodup : (steps.map (·.toProductStep.head)).Nodup)
    (each : ∀ step ∈ steps, (weigh step).AreMet A B length state (· = step.toProductStep.head)) :
    (addUp weigh steps).AreMet A B length state (· ∈ steps.map (·.toProductStep.head)) := by
  induction steps with
  | nil => exact met_by_nothing ..
  | cons step steps ih =>
    simp only [List.map_cons, List.nodup_cons, List.forall_mem_cons] at nodup each
    obtain ⟨first, distinct, words, hleft, hright⟩ := each.1
    obtain ⟨second, distinct', words', hleft', hright'⟩ := ih nodup.2 each.2
    refine ⟨first ++ second, List.nodup_append.2 ⟨distinct, distinct', ?_⟩, fun tree mem => ?_, ?_, ?_⟩
    · rintro tree inFirst _ inSecond rfl
      exact nodup.1 ((words tree inFirst).2 ▸ (words' tree inSecond).2)
    · rcases List.mem_append.1 mem with mem | mem
      · exact (words tree mem).imp id fun eq => List.mem_cons.2 (.inl eq)
      · exact (words' tree mem).imp id (List.mem_cons_of_mem _)
    · simpa [addUp] using add_le_add hleft hleft'
    · simpa [addUp] using add_le_add hright hright'

def setFilling (layout : Layout A B) (cells : Nat) : Filling SetWeights layout.states.size cells where
  Good length i _ weights := weights.AreMet A B length layout.states[i]! fun _ => True
  fill length table i cell := addUp (weightsOfStep cells length table cell) (layout.steps.getD i [])
  keeps length table onward i hi cell inside := by
    obtain ⟨set, nodup, words, weights⟩ := addUp_met (layout.heads hi ▸ layout.deterministic.1.nodup _) fun step mem =>
      weightsOfStep_met (length := length) (table := table) inside (layout.step_right hi mem) fun letter goesOn =>
        (layout.targets i step mem letter).2 ▸ onward goesOn _ (layout.targets i step mem letter).1
    exact ⟨set, nodup, fun tree mem => ⟨(words tree mem).1, trivial⟩, weights⟩

/-- Weighs the set of the cell `start`. -/
def Grid.weighSet (grid : Grid Rat) (start : Nat) (length : Option Nat) (A B : Automaton Rat) : Result (Separation A B length) := do
  let layout ← grid.layOut A B
  let ⟨inside⟩ ← require (start < grid.cells) "the set starts outside its grid"
  -- The rounds could start at zero on both sides. With the masses they come to the same bounds as in `simatrix verify`.
  let ⟨mass, _⟩ ← grid.massesOf length B layout.deterministic.2.1.2
  let ⟨table, good⟩ := (setFilling layout grid.cells).table length grid.rounds (fun i => ⟨0, mass layout.states[i]!.2⟩)
    fun _ _ _ => met_by_nothing _ fun _ => True
  let weights := table[layout.root]![start]!
  return {
    left := layout.leftStart * fixed weights.left
    right := layout.rightStart * fixed weights.right
    sound := fun factor delta nonneg h => by
      obtain ⟨set, nodup, words, hleft, hright⟩ := good _ layout.root_lt start inside
      have included := h set nodup fun tree mem => (words tree mem).1
      rw [funext layout.left_eq, funext layout.right_eq, ← mul_sum, ← mul_sum] at included
      exact le_trans (mul_le_mul_left layout.starts_nonneg.1 hleft) <| le_trans included <|
        add_le_add (mul_le_mul_left nonneg (mul_le_mul_left layout.starts_nonneg.2 hright)) (le_refl _) }

end Simatrix

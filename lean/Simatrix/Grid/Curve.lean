import Simatrix.Grid.Sweep

/-!
# A δ by a grid

The *excess* of a state of the product at a ratio t is the most that A(S) − t·B(S) can be for a set S.
Each cell stands for a ratio, and holds an upper bound on the excess there. A step with the weights a and b
splits a between two neighbouring cells of its target. That is safe if the ratios of those, weighted by the
two parts, come to at most b times the ratio that it starts from. This is the method of Doroshenko and
others, *Connect the Dots*.
-/

namespace Simatrix

variable {A B : Automaton Rat} {length : Option Nat} {state : Nat × Nat}

/-- For each set S from this state, `left`·A(S) − `right`·B(S) is at most the `bound`. -/
def ExcessAtMost (A B : Automaton Rat) (length : Option Nat) (state : Nat × Nat) (left right bound : Rat) : Prop :=
  ∀ set : List Tree, set.Nodup → AllOfLength length set → left * sum set (A.value state.1) - right * sum set (B.value state.2) ≤ bound

theorem ExcessAtMost.mix (hB : B.Nonneg) {low high atLow atHigh near far right : Rat}
    (hlow : ExcessAtMost A B length state 1 low atLow) (hhigh : ExcessAtMost A B length state 1 high atHigh)
    (hnear : 0 ≤ near) (hfar : 0 ≤ far) (safe : near * low + far * high ≤ right) :
    ExcessAtMost A B length state (near + far) right (near * atLow + far * atHigh) := fun set nodup lengths => by
  have := mul_le_mul_left hnear (hlow set nodup lengths)
  have := mul_le_mul_left hfar (hhigh set nodup lengths)
  have := mul_le_mul_right (sum_nonneg (items := set) fun tree _ => hB.value_nonneg state.2 tree) safe
  grind

/-- The excess is at most the sum of bounds for the words that begin with each step. -/
theorem excess_by_steps (hA : A.HasNoSilentStep) (hB : B.Nonneg) {ratio : Rat} (hratio : 0 ≤ ratio) {steps : List GridStep}
    (heads : steps.map (·.toProductStep.head) = (A.rulesOf state.1).map Rule.head) (nodup : ((A.rulesOf state.1).map Rule.head).Nodup)
    {bound : GridStep → Rat}
    (each : ∀ step ∈ steps, ∀ set : List Tree, set.Nodup → AllOfLength length set →
      ∑ tree ∈ set, (if tree.head = step.toProductStep.head then A.value state.1 tree - ratio * B.value state.2 tree else 0) ≤ bound step) :
    ExcessAtMost A B length state 1 ratio (sum steps bound) := fun set distinct lengths => by
  refine le_trans ?_ (sum_le_sum fun step mem => each step mem set distinct lengths)
  have select (tree : Tree) (x : Rat) (keys : List (String × Nat)) (nodup : keys.Nodup) :
      ∑ key ∈ keys, (if tree.head = key then x else 0) = if tree.head ∈ keys then x else 0 := by
    induction keys with
    | nil => rfl
    | cons key keys ih => rw [List.nodup_cons] at nodup; rw [sum_cons, ih nodup.2]; grind
  rw [sum_comm, one_mul, Rat.sub_eq_add_neg, ← Rat.neg_mul, mul_sum, ← sum_add]
  refine sum_le_sum fun tree _ => ?_
  have selected := select tree (A.value state.1 tree - ratio * B.value state.2 tree) _ nodup
  rw [← heads, sum_map, heads] at selected
  rw [selected]
  split
  next => grind
  next other => have := mul_nonneg hratio (hB.value_nonneg state.2 tree); rw [value_of_other_head hA other]; grind

private theorem sum_with_letter (symbol : String) (f : Tree → Rat) (set : List Tree) :
    ∑ tree ∈ set, (if tree.head = (symbol, 1) then f tree else 0) = ∑ rest ∈ tails (some symbol) set, f (.node symbol [rest]) := by
  rw [tails, sum_filterMap]
  refine sum_congr fun ⟨root, children⟩ _ => ?_
  match children with
  | [] | [_] | _ :: _ :: _ => by_cases same : root = symbol <;> simp [Tree.head, Tree.tail, Tree.after, same]

/-- The ratios that the cells stand for. -/
structure Spacing where
  cells : Nat
  base : Rat
  /-- The ratio of a cell k above 0 is this times the k-th power of the base. -/
  first : Rat
  base_large : 1 ≤ base
  first_nonneg : 0 ≤ first

namespace Spacing

variable (spacing : Spacing)

def ratio (cell : Nat) : Rat := if cell = 0 then 0 else spacing.first * power spacing.base cell

theorem base_positive : Positive spacing.base := positive_one.mono spacing.base_large

theorem ratio_nonneg (cell : Nat) : 0 ≤ spacing.ratio cell := by
  unfold ratio; split
  · exact le_refl _
  · exact mul_nonneg spacing.first_nonneg (power_nonneg spacing.base_positive.1 _)

def ratioAbove (cell : Nat) : Rat := if cell = 0 then 0 else spacing.first * fixed (roundedPower timesUp spacing.base cell)

theorem le_ratioAbove (cell : Nat) : spacing.ratio cell ≤ spacing.ratioAbove cell := by
  unfold ratio ratioAbove; split
  · exact le_refl _
  · exact mul_le_mul_left spacing.first_nonneg (le_powerUp spacing.base_positive.1 _)

/-- A lower bound on the ratio of each cell, in units. -/
def lowRatios : Array Nat :=
  Array.ofFn (n := spacing.cells) fun cell =>
    if cell.1 = 0 then 0 else timesDown spacing.first (roundedPower timesDown spacing.base cell)

theorem lowRatios_le {cell : Nat} (inside : cell < spacing.cells) : fixed spacing.lowRatios[cell]! ≤ spacing.ratio cell := by
  by_cases zero : cell = 0
  · subst zero; simp [lowRatios, ratio, inside]
  · simpa [lowRatios, ratio, inside, zero] using le_trans (timesDown_le spacing.first_nonneg _)
      (mul_le_mul_left spacing.first_nonneg (powerDown_le spacing.base_positive.1 cell))

/-- At an end of the grid a move only comes to a lower ratio than it says. -/
private theorem ratio_shifted (cell up down : Nat) :
    power spacing.base down * spacing.ratio (shifted spacing.cells cell up down) ≤ power spacing.base up * spacing.ratio cell := by
  have nonneg := spacing.base_positive.1
  by_cases zero : shifted spacing.cells cell up down = 0
  · rw [zero, ratio, if_pos rfl, mul_zero]
    exact mul_nonneg (power_nonneg nonneg _) (spacing.ratio_nonneg _)
  · obtain ⟨moving, lost, sum⟩ : cell ≠ 0 ∧ ∃ lost, up + cell = down + shifted spacing.cells cell up down + lost :=
      ⟨by grind [shifted], up + cell - (down + shifted spacing.cells cell up down), by grind [shifted]⟩
    rw [ratio, ratio, if_neg zero, if_neg moving, mul_left_comm, mul_left_comm _ spacing.first, ← power_add, ← power_add, sum, power_add _ _ lost]
    have large : 1 ≤ power spacing.base lost := by
      have := linear_le_power spacing.base_large lost
      have := mul_nonneg (Rat.natCast_nonneg (a := lost)) (b := spacing.base - 1) (by have := spacing.base_large; grind)
      grind
    exact mul_le_mul_left spacing.first_nonneg (by simpa using mul_le_mul_left (power_nonneg nonneg _) large)

/-- A move need not be safe if it always leads to the cell 0, since no ratio is below that one. -/
abbrev IsSafe (step : GridStep) : Prop :=
  0 ≤ step.near ∧ 0 ≤ step.far ∧ step.near + step.far = step.left ∧ (spacing.cells + step.up ≤ step.down ∨
    (step.near + step.far * spacing.base) * fixed (roundedPower timesUp spacing.base step.up)
      ≤ step.right * fixed (roundedPower timesDown spacing.base step.down))

theorem mean_le {step : GridStep} (safe : spacing.IsSafe step) (hright : 0 ≤ step.right) {cell : Nat} (inside : cell < spacing.cells) :
    step.near * spacing.ratio (shifted spacing.cells cell step.up step.down) +
      step.far * spacing.ratio (shifted spacing.cells cell (step.up + 1) step.down) ≤ step.right * spacing.ratio cell := by
  obtain ⟨hnear, hfar, _, vanishes | safe⟩ := safe
  · rw [show shifted spacing.cells cell step.up step.down = 0 by grind [shifted],
      show shifted spacing.cells cell (step.up + 1) step.down = 0 by grind [shifted]]
    simpa [show spacing.ratio 0 = 0 from rfl] using mul_nonneg hright (spacing.ratio_nonneg cell)
  · have nonneg := spacing.base_positive.1
    refine (spacing.base_positive.power step.down).cancel ?_
    have exact := le_trans (mul_le_mul_left (add_nonneg hnear (mul_nonneg hfar nonneg)) (le_powerUp nonneg _))
      (le_trans safe (mul_le_mul_left hright (powerDown_le nonneg _)))
    have := mul_le_mul_right (spacing.ratio_nonneg cell) exact
    have := mul_le_mul_left hnear (spacing.ratio_shifted cell step.up step.down)
    have further := mul_le_mul_left hfar (spacing.ratio_shifted cell (step.up + 1) step.down)
    rw [power] at further
    grind

end Spacing

/-- A bound on the excess of the words that begin with a `step`. -/
@[inline] def excessOfStep (cells : Nat) (lowRatios : Array Nat) (length : Option Nat) (table : Array (Array Nat)) (cell : Nat)
    (step : GridStep) : Nat :=
  if step.arity = 0 then
    if MayEnd length then timesUp step.left unitsInOne - timesDown step.right lowRatios[cell]! else 0
  else if length = some 0 then 0
  else
    let row := table[step.next]!
    timesUp step.near row[shifted cells cell step.up step.down]! + timesUp step.far row[shifted cells cell (step.up + 1) step.down]!

private theorem excess_of_final {spacing : Spacing} {step : GridStep} (right : step.toProductStep.IsRight A B state) (final : step.arity = 0)
    {cell : Nat} (inside : cell < spacing.cells) (table) {set : List Tree} (nodup : set.Nodup) (lengths : AllOfLength length set) :
    ∑ tree ∈ set, (if tree.head = step.toProductStep.head then A.value state.1 tree - spacing.ratio cell * B.value state.2 tree else 0)
      ≤ fixed (excessOfStep spacing.cells spacing.lowRatios length table cell step) := by
  refine sum_le_of_one_tree nodup (.node step.symbol []) (fixed_nonneg _) (fun mem => ?_) fun ⟨root, children⟩ _ other => if_neg ?_
  · rw [excessOfStep, if_pos final, if_pos (hasLength_final.1 (lengths _ mem)), if_pos (by simp [Tree.head, ProductStep.head, final]),
      (right.final final).1, (right.final final).2]
    have left := le_timesUp right.nonneg.1 unitsInOne
    rw [fixed_one] at left
    have := le_trans (timesDown_le right.nonneg.2 _) (mul_le_mul_left right.nonneg.2 (spacing.lowRatios_le inside))
    exact le_trans (by grind) (sub_le_fixed ..)
  · simpa [Tree.head, ProductStep.head, final] using other

private theorem excess_of_letter (hB : B.Nonneg) {spacing : Spacing} {step : GridStep} (right : step.toProductStep.IsRight A B state)
    (letter : step.arity = 1) (safe : spacing.IsSafe step) {cell : Nat} (inside : cell < spacing.cells) {table : Array (Array Nat)}
    (onward : length ≠ some 0 → ∀ k < spacing.cells,
      ExcessAtMost A B (shorter length) step.target 1 (spacing.ratio k) (fixed table[step.next]![k]!))
    {set : List Tree} (nodup : set.Nodup) (lengths : AllOfLength length set) :
    ∑ tree ∈ set, (if tree.head = step.toProductStep.head then A.value state.1 tree - spacing.ratio cell * B.value state.2 tree else 0)
      ≤ fixed (excessOfStep spacing.cells spacing.lowRatios length table cell step) := by
  have rests (rest) (mem : rest ∈ tails (some step.symbol) set) : length ≠ some 0 ∧ rest.HasLength (shorter length) := by
    obtain ⟨tree, mem, tail⟩ := List.mem_filterMap.1 mem
    exact hasLength_letter.1 (Tree.tail_eq_some.1 tail ▸ lengths tree mem)
  rw [ProductStep.head, letter, sum_with_letter, excessOfStep, if_neg (by omega)]
  split
  next ended => rw [sum_eq_zero fun rest mem => absurd ended (rests rest mem).1]; exact fixed_nonneg _
  next goesOn =>
    have mixed := (onward goesOn _ (shifted_lt inside ..)).mix hB (onward goesOn _ (shifted_lt inside ..)) safe.1 safe.2.1
      (spacing.mean_le safe right.nonneg.2 inside) _ (nodup_tails nodup (some step.symbol)) fun rest mem => (rests rest mem).2
    simp only [fixed_add]
    refine le_trans (le_trans (le_of_eq ?_) mixed) (add_le_add (le_timesUp safe.1 _) (le_timesUp safe.2.1 _))
    rw [safe.2.2.1, Rat.sub_eq_add_neg, ← Rat.neg_mul, mul_sum, mul_sum, ← sum_add]
    exact sum_congr fun rest _ => by rw [(right.letter letter rest).1, (right.letter letter rest).2]; grind

private theorem fixed_foldl (f : GridStep → Nat) (steps : List GridStep) (start : Nat) :
    fixed (steps.foldl (fun total step => total + f step) start) = fixed start + ∑ step ∈ steps, fixed (f step) := by
  induction steps generalizing start <;> simp [add_assoc, *]

def excessFilling (layout : Layout A B) (spacing : Spacing) (safe : AllIn layout.steps fun step => step.arity = 1 → spacing.IsSafe step) :
    Filling Nat layout.states.size spacing.cells :=
  let lowRatios := spacing.lowRatios
  { Good length i cell units := ExcessAtMost A B length layout.states[i]! 1 (spacing.ratio cell) (fixed units)
    fill length table i cell :=
      (layout.steps.getD i []).foldl (fun total step => total + excessOfStep spacing.cells lowRatios length table cell step) 0
    keeps length table onward i hi cell inside := by
      obtain ⟨hA, hB⟩ := layout.deterministic
      simp only [fixed_foldl, fixed_zero, zero_add]
      refine excess_by_steps hA.1.2 hB.1.1 (spacing.ratio_nonneg cell) (layout.heads hi) (hA.nodup _) fun step mem _ => ?_
      have right := layout.step_right hi mem
      rcases right.arity with final | letter
      · exact excess_of_final right final inside table
      · obtain ⟨within, target⟩ := layout.targets i step mem letter
        exact excess_of_letter hB.1.1 right letter (safe i step mem letter) inside fun goesOn => target ▸ onward goesOn _ within }

/-- No exponent may be larger, since the powers of the base are written out. -/
def largestExponent : Nat := 2 ^ 22

/-- About the `base` to the power `offset`. Any value would be sound. -/
private def firstRatio (base : Rat) (offset : Int) : Rat :=
  let magnitude := fixed (roundedPower timesUp base offset.natAbs)
  if offset < 0 then magnitude⁻¹ else magnitude

/-- The two cells around a `ratio`, and how far it is from the first to the second. -/
private def Spacing.chord (spacing : Spacing) (ratio : Rat) : Nat × Nat × Rat := Id.run do
  let mut low := 0
  for bit in (List.range (spacing.cells.log2 + 1)).reverse do
    if low + 2 ^ bit < spacing.cells ∧ spacing.ratioAbove (low + 2 ^ bit) ≤ ratio then low := low + 2 ^ bit
  if low + 1 < spacing.cells then
    return (low, low + 1, (ratio - spacing.ratioAbove low) / (spacing.ratioAbove (low + 1) - spacing.ratioAbove low))
  return (low, low, 0)

/-- A bound that misses its δ by less than this may do so only because of rounding. -/
def roundingNoise : Rat := mkRat 1 (2 ^ 80)

def Grid.checkCurve (grid : Grid Rat) (base : Rat) (offset : Int) (shape : Shape) (slack : Slack Rat) (A B : Automaton Rat) :
    Check (Included shape slack A B) := do
  let layout ← grid.layOut A B
  let delta := slack.delta.getD 0
  let factor := slack.factor.getD 1
  let ⟨plain, hasDelta⟩ ← require (slack.IsForSets ∧ slack.delta = some delta) "a grid proves a δ, with no rate or tolerance"
  let _ ← restrictTo (offset.natAbs + grid.cells ≤ largestExponent ∧
    AllIn layout.steps fun step => step.up ≤ largestExponent ∧ (step.down ≤ largestExponent ∨ grid.cells ≤ step.down)) "so wide a grid"
  let ⟨_, base_large, first_nonneg⟩ ← require (base ≠ 1 ∧ 1 ≤ base ∧ 0 ≤ firstRatio base offset) "the base of the grid is not above 1"
  let spacing : Spacing := { cells := grid.cells, base, first := firstRatio base offset, base_large, first_nonneg }
  let ⟨safe⟩ ← require (AllIn layout.steps fun step => step.arity = 1 → spacing.IsSafe step) "a move goes too far"
  have hB := layout.deterministic.2.1.1
  let ⟨mass, massive⟩ ← grid.massesOf slack.length A layout.deterministic.1.1.2
  let ⟨table, good⟩ := (excessFilling layout spacing safe).table slack.length grid.rounds (fun i => mass layout.states[i]!.1)
    fun anyLength i cell set nodup _ => by
      have := massive anyLength layout.states[i]!.1 set nodup
      have := mul_nonneg (spacing.ratio_nonneg cell) (sum_nonneg (items := set) fun tree _ => hB.value_nonneg layout.states[i]!.2 tree)
      grind
  -- The initial weights are one more step, which starts at the ratio of the factor.
  let (low, high, way) := spacing.chord (factor * layout.rightStart / layout.leftStart)
  let far := layout.leftStart * way
  let near := layout.leftStart - far
  let ⟨hlow, hhigh, hnear, hfar, fits⟩ ← require (low < spacing.cells ∧ high < spacing.cells ∧ 0 ≤ near ∧ 0 ≤ far ∧
    near * spacing.ratioAbove low + far * spacing.ratioAbove high ≤ factor * layout.rightStart) "the grid does not reach the factor"
  let bound := near * fixed table[layout.root]![low]! + far * fixed table[layout.root]![high]!
  let _ ← require (bound ≤ delta + roundingNoise) "the grid needs a larger δ"
  let ⟨enough⟩ ← restrictTo (bound ≤ delta) "a δ that is as small as the rounding of its grid"
  return ⟨SetsBounded.included (fun set nodup lengths => by
    have excess := ExcessAtMost.mix hB (good _ layout.root_lt low hlow) (good _ layout.root_lt high hhigh) hnear hfar
      (le_trans (add_le_add (mul_le_mul_left hnear (spacing.le_ratioAbove _)) (mul_le_mul_left hfar (spacing.le_ratioAbove _))) fits)
      set nodup lengths
    rw [funext layout.left_eq, funext layout.right_eq, ← mul_sum, ← mul_sum]
    have whole : near + far = layout.leftStart := Rat.sub_add_cancel
    have := le_trans (whole ▸ excess) enough
    clear excess
    grind) layout.deterministic.1.1.2 layout.deterministic.2.1.2 plain hasDelta⟩

end Simatrix

import Simatrix.Delta.Residual
import Simatrix.Grid.FixedPoint
import Simatrix.Grid.Product

/-!
# Sweeps over a grid

A grid has a row of *cells* for each state of the product, and each step of the product has a *move* that
shifts the cell. Proofs and refutations fill the rows with different things, but in the same way: the row
of a state is computed from those of its targets. With a length there is one table for each number of
letters that are left. Without one, a single table is improved for some rounds.
-/

namespace Simatrix

structure GridMove where
  shift : Int := 0
  /-- So many parts in 2³² of the step's weight go one cell further. -/
  share : Nat := 0

structure Grid (K : Type) where
  cells : Nat
  /-- By the state of the product, and the letter or `none` for the final weight. -/
  moves : Std.HashMap ((Nat × Nat) × Option String) GridMove
  rounds : Nat
  /-- Without a length, the rounds start from these masses of one side. -/
  masses : Array K

/-- The cell after going `up` and then `down`. No move passes an end of the grid, or leaves the cell 0. -/
@[inline] def shifted (cells cell up down : Nat) : Nat := if cell = 0 then 0 else min (cell + up - down) (cells - 1)

theorem shifted_lt {cells cell : Nat} (inside : cell < cells) (up down : Nat) : shifted cells cell up down < cells := by
  unfold shifted; split <;> omega

/-- A step with its move, and with the number of its target. -/
structure GridStep extends ProductStep where
  up : Nat
  down : Nat
  /-- The parts of the left weight that are shifted as the move says, and one cell further. -/
  near : Rat
  far : Rat
  next : Nat

/-- The product of two automata from their initial states, which are at the position `root`. -/
structure Layout (A B : Automaton Rat) where
  states : Array (Nat × Nat)
  steps : Array (List GridStep)
  root : Nat
  leftStart : Rat
  rightStart : Rat
  deterministic : A.IsDeterministic ∧ B.IsDeterministic
  steps_eq : ∀ i < states.size, (steps.getD i []).map (·.toProductStep) = productSteps A B states[i]!
  targets : AllIn steps fun step => step.arity = 1 → step.next < states.size ∧ states[step.next]! = step.target
  root_lt : root < states.size
  left_eq : ∀ tree, A.total tree = leftStart * A.value states[root]!.1 tree
  right_eq : ∀ tree, B.total tree = rightStart * B.value states[root]!.2 tree
  starts_nonneg : 0 ≤ leftStart ∧ 0 ≤ rightStart

variable {A B : Automaton Rat}

private def Automaton.start (A : Automaton Rat) : Nat × Rat := A.initial.headD (A.size, 0)

private theorem total_eq (single : A.initial.length ≤ 1) (tree : Tree) : A.total tree = A.start.2 * A.value A.start.1 tree := by
  unfold Automaton.total Automaton.start
  match A.initial, single with
  | [], _ | [_], _ => simp [weighVector]

/-- The states in the order in which `simatrix verify` sweeps them, so that its rounds are enough here too. -/
private def sweepOrder (A B : Automaton Rat) : Array (Nat × Nat) :=
  postorder [(A.start.1, B.start.1)] fun state =>
    (((productSteps A B state).filter (·.arity = 1)).mergeSort (·.symbol ≤ ·.symbol)).map (·.target)

def Grid.layOut (grid : Grid Rat) (A B : Automaton Rat) : Result (Layout A B) := do
  let _ ← checkPlain A
  let _ ← checkPlain B
  let ⟨deterministic, leftSingle, rightSingle⟩ ← restrictTo
    ((A.IsDeterministic ∧ B.IsDeterministic) ∧ A.initial.length ≤ 1 ∧ B.initial.length ≤ 1)
    "a grid on automata that have two rules for one letter, or two initial states"
  let states := sweepOrder A B
  let positions := positionsOf states
  let steps := states.map fun state => (productSteps A B state).map fun step =>
    let move := grid.moves.getD (state, if step.arity = 0 then none else some step.symbol) {}
    let far := step.left * mkRat move.share (2 ^ 32)
    { step with up := move.shift.toNat, down := (-move.shift).toNat, near := step.left - far, far,
                next := positions.getD step.target 0 : GridStep }
  let root := states.size - 1
  let ⟨targets, root_lt, isRoot, starts_nonneg⟩ ← restrictTo
    (AllIn steps (fun step => step.arity = 1 → step.next < states.size ∧ states[step.next]! = step.target) ∧
      root < states.size ∧ states[root]! = (A.start.1, B.start.1) ∧ 0 ≤ A.start.2 ∧ 0 ≤ B.start.2) "such a grid"
  return {
    states, steps, root, deterministic, targets, root_lt, starts_nonneg
    leftStart := A.start.2
    rightStart := B.start.2
    steps_eq := fun i inside => by simp [steps, inside, Function.comp_def]
    left_eq := isRoot ▸ total_eq leftSingle
    right_eq := isRoot ▸ total_eq rightSingle }

theorem Layout.step_right (layout : Layout A B) {i : Nat} (inside : i < layout.states.size) {step : GridStep}
    (mem : step ∈ layout.steps.getD i []) : step.toProductStep.IsRight A B layout.states[i]! :=
  productSteps_right layout.deterministic.1 layout.deterministic.2 (layout.steps_eq i inside ▸ List.mem_map_of_mem mem)

theorem Layout.heads (layout : Layout A B) {i : Nat} (inside : i < layout.states.size) :
    (layout.steps.getD i []).map (·.toProductStep.head) = (A.rulesOf layout.states[i]!.1).map Rule.head := by
  rw [← heads_productSteps (B := B), ← layout.steps_eq i inside, List.map_map]; rfl

/-! ## Filling the tables -/

variable {V : Type} [Inhabited V]

/-- A way to fill a cell from a table for the words that are one letter shorter, and what is then true of it. -/
structure Filling (V : Type) [Inhabited V] (states cells : Nat) where
  Good : (length : Option Nat) → (state cell : Nat) → V → Prop
  fill : (length : Option Nat) → Array (Array V) → (state cell : Nat) → V
  keeps : ∀ length table, (length ≠ some 0 → ∀ i < states, ∀ k < cells, Good (shorter length) i k table[i]![k]!) →
    ∀ i < states, ∀ k < cells, Good length i k (fill length table i k)

namespace Filling

variable {states cells : Nat} (filling : Filling V states cells)

def GoodTable (length : Option Nat) (table : Array (Array V)) : Prop :=
  ∀ i < states, ∀ k < cells, filling.Good length i k table[i]![k]!

def row (length : Option Nat) (table : Array (Array V)) (i : Nat) : Array V :=
  Array.ofFn (n := cells) fun k => filling.fill length table i k

def ofLength (letters : Nat) : Array (Array V) :=
  (List.range (letters + 1)).foldl (init := #[]) fun table left => Array.ofFn (n := states) fun i => filling.row (some left) table i

theorem ofLength_good (letters : Nat) : filling.GoodTable (some letters) (filling.ofLength letters) := by
  have next (left table) (h : some left ≠ some 0 → filling.GoodTable (some (left - 1)) table) :
      filling.GoodTable (some left) (Array.ofFn (n := states) fun i => filling.row (some left) table i) :=
    fun i hi k hk => by simpa [row, hi, hk] using filling.keeps (some left) table h i hi k hk
  induction letters with
  | zero => exact next 0 _ (absurd rfl)
  | succ letters ih => rw [ofLength, List.range_succ, List.foldl_append]; exact next _ _ fun _ => ih

def improve (table : Array (Array V)) : Array (Array V) :=
  (List.range states).foldl (init := table) fun table i => table.setIfInBounds i (filling.row none table i)

theorem improve_good {table : Array (Array V)} (h : filling.GoodTable none table) : filling.GoodTable none (filling.improve table) :=
  List.foldlRecOn _ _ h fun table h j _ i hi k hk => by
    by_cases changed : j = i ∧ j < table.size
    · obtain ⟨rfl, inside⟩ := changed
      simpa [row, inside, hk] using filling.keeps none table (fun _ => h) j hi k hk
    · have same : (table.setIfInBounds j (filling.row none table j))[i]! = table[i]! := by grind
      exact same ▸ h i hi k hk

/-- The table for the words of this `length`. Without one, each row starts with a value that is `first` in all its cells. -/
def table (length : Option Nat) (rounds : Nat) (first : Nat → V) (good : length = none → ∀ i k, filling.Good none i k (first i)) :
    { table : Array (Array V) // filling.GoodTable length table } :=
  match length with
  | some letters => ⟨_, filling.ofLength_good letters⟩
  | none => ⟨rounds.repeat filling.improve (Array.ofFn (n := states) fun i => Array.replicate cells (first i)), by
    induction rounds with
    | zero => exact fun i hi k hk => by simpa [Nat.repeat, hi, hk] using good rfl i k
    | succ _ ih => exact filling.improve_good ih⟩

end Filling

/-- The masses of a `side` in units, if the grid has no length. -/
def Grid.massesOf (grid : Grid Rat) (length : Option Nat) (side : Automaton Rat) (visible : side.HasNoSilentStep) :
    Result { mass : Nat → Nat // length = none → ∀ q (set : List Tree), set.Nodup → sum set (side.value q) ≤ fixed (mass q) } := do
  if given : length.isSome then return ⟨fun _ => 0, fun none => by simp [none] at given⟩
  let ⟨bounded⟩ ← checkMasses side grid.masses
  return ⟨fun q => timesUp (grid.masses.getD q 0) unitsInOne, fun _ q set nodup => by
    obtain ⟨n, settled⟩ := (SettlesAt.sum (items := set) fun tree _ => visible.runs_settle q tree).exists
    have rounded := le_timesUp (bounded 0 q [] .nil) unitsInOne
    rw [fixed_one, mul_one] at rounded
    exact le_trans (le_trans (le_of_eq settled.symm) (bounded n q set nodup)) rounded⟩

end Simatrix

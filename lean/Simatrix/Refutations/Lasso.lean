import Simatrix.Links.Vectors
import Simatrix.Refutations.Weighing

/-!
# Lassos

A lasso describes the words or trees stem·cycleⁿ·end. The stem and the cycle are lists of *steps* from the
root down. A step is a node with a hole among its children; in a word it is just a letter. The other
children, and the end, are *subtrees* from a list of nodes.

An automaton's weight is linear in what fills a hole, and `descend` computes the coefficients.
-/

namespace Simatrix

structure Step where
  symbol : String
  /-- The subtrees to the left of the hole. -/
  before : List Nat
  after : List Nat
  deriving Inhabited

structure Lasso where
  nodes : Array Node
  stem : List Step
  cycle : List Step
  ending : Nat

/-- The `steps` around a tree. -/
def plug (subtree : Nat → Tree) (steps : List Step) (inner : Tree) : Tree :=
  steps.foldr (fun step below => .node step.symbol (step.before.map subtree ++ below :: step.after.map subtree)) inner

def Lasso.cycles (lasso : Lasso) (subtree : Nat → Tree) (rounds : Nat) : Tree :=
  rounds.repeat (plug subtree lasso.cycle) (subtree lasso.ending)

def Lasso.input (lasso : Lasso) (subtree : Nat → Tree) (rounds : Nat) : Tree :=
  plug subtree lasso.stem (lasso.cycles subtree rounds)

/-- What the `steps` add to the size of a tree, given the `size` of each subtree. -/
def sizeOfSteps (size : Nat → Nat) (steps : List Step) : Nat :=
  (steps.map fun step => 1 + (step.before.map size).sum + (step.after.map size).sum).sum

theorem size_plug (shape : Shape) (subtree : Nat → Tree) (steps : List Step) (inner : Tree) :
    (plug subtree steps inner).size shape = inner.size shape + sizeOfSteps (fun d => (subtree d).size shape) steps := by
  induction steps with
  | nil => rfl
  | cons step steps ih =>
    simp only [plug, sizeOfSteps] at ih
    simp [plug, sizeOfSteps, Tree.size, ih, Function.comp_def]
    omega

theorem Lasso.size_input (lasso : Lasso) (shape : Shape) (subtree : Nat → Tree) (rounds : Nat) :
    (lasso.input subtree rounds).size shape =
      (lasso.input subtree 0).size shape + sizeOfSteps (fun d => (subtree d).size shape) lasso.cycle * rounds := by
  induction rounds with
  | zero => rfl
  | succ rounds ih => simp only [input, cycles, Nat.repeat, size_plug, Nat.mul_succ] at *; omega

variable {K : Type} [Semiring K] [Laws K] {A : Automaton K} {subtree : Nat → Tree}

/-- The child that goes into the hole, and `weight` times what the other children give their subtrees. -/
def childInHole (weigh : Nat → Nat → K) (after : List Nat) (weight : K) : (children before : List Nat) → Option (Nat × K)
  | [], _ => none
  | child :: children, [] => some (child, weight * product weigh children after)
  | child :: children, d :: before => childInHole weigh after (weight * weigh child d) children before

private theorem childInHole_eq (v : Valuation K) (inner : Tree) (after : List Nat) (weight : K) (children before : List Nat) :
    weight * product v children (before.map subtree ++ inner :: after.map subtree) =
      (childInHole (fun q d => v q (subtree d)) after weight children before).elim 0 fun hole => hole.2 * v hole.1 inner := by
  fun_induction childInHole (fun q d => v q (subtree d)) after weight children before with
  | case1 _ before => cases before <;> simp [product]
  | case2 => simp [product, product_map_right]; ac_rfl
  | case3 _ _ _ _ _ ih => simpa [product, mul_assoc] using ih

def withoutZeros (vector : List (Nat × K)) : List (Nat × K) := vector.filter (·.2 ≠ 0)

@[simp] theorem weighVector_withoutZeros (vector : List (Nat × K)) (v : Valuation K) (tree : Tree) :
    weighVector (withoutZeros vector) v tree = weighVector vector v tree := by
  rw [weighVector, withoutZeros, sum_filter]
  exact sum_congr fun entry _ => by by_cases zero : entry.2 = 0 <;> simp [zero]

/-- The states that `q` sends into the hole of a `step`, with their weights. -/
def Automaton.descend (A : Automaton K) (weigh : Nat → Nat → K) (step : Step) (q : Nat) : List (Nat × K) :=
  withoutZeros <| (A.rulesOf q).filterMap fun rule =>
    if rule.symbol = some step.symbol then childInHole weigh step.after rule.weight rule.children step.before else none

/-- The weights of the subtrees. -/
noncomputable def Automaton.onSubtrees (A : Automaton K) (subtree : Nat → Tree) (q d : Nat) : K := A.value q (subtree d)

theorem value_plug (hA : A.HasNoSilentStep) (step : Step) (steps : List Step) (q : Nat) (inner : Tree) :
    A.value q (plug subtree (step :: steps) inner) =
      weighVector (A.descend (A.onSubtrees subtree) step q) A.value (plug subtree steps inner) := by
  rw [hA.value_eq_step, Automaton.descend, weighVector_withoutZeros, weighVector, sum_filterMap]
  refine sum_congr fun rule mem => ?_
  obtain ⟨symbol, visible⟩ := Option.isSome_iff_exists.1 (hA q rule mem)
  by_cases same : step.symbol = symbol
  · unfold Automaton.onSubtrees
    simpa [weighRest, plug, Tree.after, visible, same] using childInHole_eq ..
  · simp [weighRest, plug, Tree.after, visible, same, Ne.symm same]

/-- The `vector` after the `steps`. -/
def Automaton.descendAll (A : Automaton K) (weigh : Nat → Nat → K) (steps : List Step) (vector : List (Nat × K)) : List (Nat × K) :=
  steps.foldl (init := vector) fun vector step =>
    collect (vector.flatMap fun above => (A.descend weigh step above.1).map fun below => (below.1, above.2 * below.2))

theorem weighVector_plug (hA : A.HasNoSilentStep) (steps : List Step) (vector : List (Nat × K)) (inner : Tree) :
    weighVector vector A.value (plug subtree steps inner) =
      weighVector (A.descendAll (A.onSubtrees subtree) steps vector) A.value inner := by
  induction steps generalizing vector with
  | nil => rfl
  | cons step steps ih =>
    refine Eq.trans ?_ (ih _)
    refine Eq.trans ?_ (dot_collect _ (A.value · (plug subtree steps inner))).symm
    simp [weighVector, dot, value_plug hA, mul_sum, mul_assoc]

/-- A number beyond the nodes stands for the last one, so that no proof has to exclude it. -/
def Lasso.node (lasso : Lasso) (d : Nat) : Nat := min d (lasso.nodes.size - 1)

def Lasso.weighSubtrees (lasso : Lasso) (A : Automaton K) (hA : A.HasNoSilentStep) (nonempty : 0 < lasso.nodes.size) :
    Result { weigh : Nat → Nat → K // ∀ tree, Spells lasso.nodes tree → weigh = A.onSubtrees (tree ∘ lasso.node) } := do
  let wanted := (List.range lasso.nodes.size).flatMap fun d => (List.range A.size).map (·, d)
  let ⟨value, settles⟩ ← weighNodes A lasso.nodes wanted
  return ⟨fun q d => if q < A.size then value q (lasso.node d) else 0, fun tree spells => by
    funext q d
    split
    next inside =>
      have : lasso.node d < lasso.nodes.size := by unfold node; omega
      exact (settles tree spells q (lasso.node d) (by simpa [wanted] using ⟨_, this, _, inside, rfl, rfl⟩)).unique (hA.runs_settle ..)
    next beyond =>
      simp [Automaton.onSubtrees, Automaton.value, Automaton.runs, Automaton.step, A.rulesOf_beyond (Nat.le_of_not_lt beyond)]⟩

end Simatrix

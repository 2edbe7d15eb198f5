import Simatrix.Refutations.Weighing
import Simatrix.Statements.Slack

/-! # Refutations by one word or tree -/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K] {slack : Slack K} {shape : Shape} {A B : Automaton K}

/-- A word or tree, with what the file says that it weighs. -/
structure Witness (K : Type) where
  /-- The root is last. -/
  nodes : Array Node
  left : K
  right : K

/-- Some tree has these sizes and these weights. -/
structure Weighed (shape : Shape) (A B : Automaton K) where
  size : Nat
  nodeCount : Nat
  left : K
  right : K
  real : ∃ tree : Tree, tree.size shape = size ∧ tree.size .tree = nodeCount ∧
    SettlesAt (A.weight tree) left ∧ SettlesAt (B.weight tree) right

def weighWitness (shape : Shape) (witness : Witness K) (A B : Automaton K) : Result (Weighed shape A B) := do
  let nodes := witness.nodes
  let ⟨earlier, nonempty⟩ ← require (ChildrenAreEarlier nodes ∧ 0 < nodes.size) "the witness is no tree"
  let ⟨size, sized⟩ ← measureNodes shape nodes earlier
  let ⟨count, counted⟩ ← measureNodes .tree nodes earlier
  let ⟨left, hleft⟩ ← weighRoot A nodes
  let ⟨right, hright⟩ ← weighRoot B nodes
  let _ ← require (left = witness.left ∧ right = witness.right) "the witness has other weights than the file says"
  return ⟨size (nodes.size - 1), count (nodes.size - 1), left, right, (exists_trees earlier).elim fun tree spells =>
    ⟨_, sized tree spells _ (by omega), counted tree spells _ (by omega), hleft tree spells, hright tree spells⟩⟩

namespace Weighed

def swapped (weighed : Weighed shape A B) : Weighed shape B A :=
  { weighed with
    left := weighed.right
    right := weighed.left
    real := weighed.real.imp fun _ h => ⟨h.1, h.2.1, h.2.2.2, h.2.2.1⟩ }

/-- The most that an inclusion lets the tree weigh on the left. -/
def bound (weighed : Weighed shape A B) (slack : Slack K) : K :=
  slack.factor.getD 1 * quickPower (slack.rate.getD 1) weighed.size * quickPower slack.margin (weighed.nodeCount + 1)
    * slack.stretch weighed.right + slack.delta.getD 0

theorem le_bound (weighed : Weighed shape A B) (anyLength : slack.length = none) (h : Included shape slack A B) :
    weighed.left ≤ weighed.bound slack := by
  obtain ⟨tree, size, count, left, right⟩ := weighed.real
  have length : tree.HasLength slack.length := by simp [Tree.HasLength, anyLength]
  have allowed : weighed.bound slack = slack.allowed shape tree weighed.right + slack.delta.getD 0 := by
    simp [bound, Slack.allowed, size, count, Slack.margin, Slack.stretch]
  rw [allowed, ← left.limitAtMost_iff (right.map (slack.allowed shape tree · + slack.delta.getD 0))]
  unfold Included at h
  split at h
  next plain => simpa [plain] using h tree length
  next delta => simpa [delta] using h [tree] (by simp) (by simpa using length)

/-- A larger power of a rate would not fit into memory. -/
def mostNodesWithARate : Nat := 2 ^ 24

def checkTooHeavy (weighed : Weighed shape A B) (slack : Slack K) : Check (¬ Included shape slack A B) := do
  let ⟨anyLength⟩ ← require (slack.length = none) "only a grid is about one length"
  let _ ← restrictTo (weighed.nodeCount ≤ mostNodesWithARate ∨ slack.rate = none ∧ slack.tolerance = none)
    "a rate or a tolerance on so large a tree"
  let ⟨heavy⟩ ← require (¬ weighed.left ≤ weighed.bound slack) "the witness is not too heavy"
  return ⟨fun h => heavy (weighed.le_bound anyLength h)⟩

/-- No factor helps if the right gives the tree no weight. -/
def checkOnlyOnTheLeft (weighed : Weighed shape A B) (slack : Slack K) : Check (Claim.unbounded.Holds shape slack A B) := do
  let ⟨anyLength, plain⟩ ← require (slack.length = none ∧ slack.delta.getD 0 = 0) "one word says nothing beside a δ"
  let ⟨heavy, zero⟩ ← require (¬ weighed.left ≤ 0 ∧ weighed.right = 0) "there is no loop, and the right accepts the witness"
  return ⟨fun _ _ h => heavy (by simpa [bound, zero, plain, Slack.stretch] using weighed.le_bound (by exact anyLength) h)⟩

end Weighed

end Simatrix

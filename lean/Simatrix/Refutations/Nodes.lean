import Simatrix.Failure
import Simatrix.Theory.Runs

/-!
# Trees with shared subtrees

A file gives a tree as a list of nodes, whose children are earlier nodes. The tree itself may be
exponentially larger, so the checker never builds it. It exists only in the proofs.
-/

namespace Simatrix

structure Node where
  symbol : String
  children : List Nat
  deriving Inhabited

/-- `tree d` is the tree at the node `d`, for each of the `nodes`. -/
def Spells (nodes : Array Node) (tree : Nat → Tree) : Prop :=
  ∀ d < nodes.size, tree d = .node nodes[d]!.symbol (nodes[d]!.children.map tree)

abbrev ChildrenAreEarlier (nodes : Array Node) : Prop :=
  AllBelow nodes.size fun d => AllOf nodes[d]!.children (· < d)

theorem exists_trees {nodes : Array Node} (earlier : ChildrenAreEarlier nodes) : ∃ tree, Spells nodes tree := by
  have : Nonempty Tree := ⟨.node "" []⟩
  obtain ⟨tree, fixed⟩ := exists_fixpoint id
    (fun tree d => if d < nodes.size then Tree.node nodes[d]!.symbol (nodes[d]!.children.map tree) else .node "" [])
    fun f g d agree => by
      split
      next inside => rw [List.map_congr_left fun child mem => agree child (earlier d inside child mem)]
      next => rfl
  exact ⟨tree, fun d inside => by rw [fixed d, if_pos inside]⟩

private def sizeFrom (shape : Shape) (sizes : Array Nat) (node : Node) : Nat :=
  (if shape = .word ∧ node.children.length = 0 then 0 else 1) + (node.children.map (sizes.getD · 0)).sum

/-- The size of the tree at each node. -/
def measureNodes (shape : Shape) (nodes : Array Node) (earlier : ChildrenAreEarlier nodes) :
    Result { size : Nat → Nat // ∀ tree, Spells nodes tree → ∀ d < nodes.size, (tree d).size shape = size d } := do
  let sizes := nodes.foldl (fun sizes node => sizes.push (sizeFrom shape sizes node)) #[]
  let ⟨fits⟩ ← restrictTo (AllBelow nodes.size fun d => sizes.getD d 0 = sizeFrom shape sizes nodes[d]!) "such a tree"
  return ⟨(sizes.getD · 0), fun tree spells d => by
    induction d using Nat.strongRecOn with | ind d ih
    intro inside
    simp only [spells d inside, fits d inside, Tree.size, sizeFrom, List.length_map, List.map_map]
    congr 2
    refine List.map_congr_left fun child mem => ?_
    have smaller : child < d := earlier d inside child mem
    exact ih child smaller (by omega)⟩

end Simatrix

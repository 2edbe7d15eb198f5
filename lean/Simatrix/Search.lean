import Std.Data.HashMap
import Std.Data.HashSet

/-!
# Searches in graphs

Nothing is proved about these. They only propose an order or a path, which a rule then checks.
-/

namespace Simatrix

/-- More steps than any search can take. Counting them down shows Lean that a loop ends. -/
@[noinline] def plentyOfSteps : Nat := 2 ^ 60

variable {α : Type} [BEq α] [Hashable α]

/-- The nodes that the `roots` reach. An edge leads to an earlier one, unless it closes a cycle. -/
@[specialize] def postorder (roots : List α) (successors : α → List α) : Array α :=
  go plentyOfSteps roots [] {} #[]
where
  /-- The `path` has each open node, with the successors that its parent has yet to try. -/
  @[specialize] go : Nat → (untried : List α) → (path : List (α × List α)) → Std.HashSet α → Array α → Array α
    | 0, _, _, _, order | _, [], [], _, order => order
    | steps + 1, [], (node, siblings) :: path, seen, order => go steps siblings path seen (order.push node)
    | steps + 1, node :: siblings, path, seen, order =>
      match seen.containsThenInsert node with
      | (true, seen) => go steps siblings path seen order
      | (false, seen) => go steps (successors node) ((node, siblings) :: path) seen order

/-- A shortest path from one of the `roots` to a goal, with both its ends. -/
def shortestPath (roots : List α) (successors : α → List α) (isGoal : α → Bool) : Option (List α) := Id.run do
  let mut seen := Std.HashSet.ofList roots
  -- Each path is stored from its end back, so that paths share their beginnings.
  let mut queue := roots.toArray.map fun root => (root, ([] : List α))
  for next in [0:plentyOfSteps] do
    let some (node, before) := queue[next]? | break
    if isGoal node then return some (node :: before).reverse
    for successor in successors node do
      unless seen.contains successor do
        seen := seen.insert successor
        queue := queue.push (successor, node :: before)
  return none

/-- For each node, the sources of the edges that lead to it from the given `nodes`. -/
def predecessorsIn (nodes : Array α) (successors : α → List α) : Std.HashMap α (List α) := Id.run do
  let mut predecessors := {}
  for node in nodes do
    for successor in successors node do
      predecessors := predecessors.alter successor fun known => some (node :: known.getD [])
  return predecessors

/-- The position of each of the `nodes`. -/
def positionsOf (nodes : Array α) : Std.HashMap α Nat :=
  nodes.foldl (fun positions node => positions.insert node positions.size) (.emptyWithCapacity nodes.size)

end Simatrix

import Simatrix.Refutations.Nodes
import Simatrix.Search

/-!
# The exact weight of a word or tree

There is one unknown for each state and node: what the state gives the tree at that node. A search fills
a table with a value and a *rank* for the unknowns that are reached, and one of two checks confirms it.

* `Exact`: each value is what its rules give, from values of lower rank. Signs do not matter then.
* `Squeezed`: each value is at least what its rules give, and at most what they give from the values of
  lower rank. This allows for silent cycles where sums are maxima.

A silent cycle in plus-times passes neither. `simatrix elaborate` removes those by a reduction.
-/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K] {A : Automaton K} {nodes : Array Node} {tree : Nat → Tree}

/-- `Tree.after`, for the tree at the node `d`. -/
def nodesAfter (nodes : Array Node) (d : Nat) : Option String → Option (List Nat)
  | none => some [d]
  | some symbol => if nodes[d]!.symbol = symbol then some nodes[d]!.children else none

/-- `Automaton.step`, for the tree at the node `d`. -/
def Automaton.stepAt (A : Automaton K) (nodes : Array Node) (value : Nat → Nat → K) (q d : Nat) : K :=
  ∑ rule ∈ A.rulesOf q, (nodesAfter nodes d rule.symbol).elim 0 fun rest => rule.weight * product value rule.children rest

/-- The unknowns that `stepAt` looks at. -/
def Automaton.needs (A : Automaton K) (nodes : Array Node) (unknown : Nat × Nat) : List (Nat × Nat) :=
  (A.rulesOf unknown.1).flatMap fun rule => (nodesAfter nodes unknown.2 rule.symbol).elim [] rule.children.zip

theorem runs_succ_eq_stepAt (spells : Spells nodes tree) {d : Nat} (inside : d < nodes.size) (n q : Nat) :
    A.runs (n + 1) q (tree d) = A.stepAt nodes (fun q d => A.runs n q (tree d)) q d := by
  refine sum_congr fun rule _ => ?_
  have after : (tree d).after rule.symbol = (nodesAfter nodes d rule.symbol).map (·.map tree) := by
    cases rule.symbol
    · simp [Tree.after, nodesAfter]
    · rw [spells d inside, Tree.after, nodesAfter]
      split <;> rfl
  rw [weighRest, after]
  cases nodesAfter nodes d rule.symbol <;> simp [product_map_right]

theorem stepAt_related {relation : Relation} (hA : A.Admitted relation) {lower upper : Nat → Nat → K} {q d : Nat}
    (admitted : ∀ q d, relation.Admits (lower q d))
    (h : ∀ needed ∈ A.needs nodes (q, d), relation.Holds (lower needed.1 needed.2) (upper needed.1 needed.2)) :
    relation.Holds (A.stepAt nodes lower q d) (A.stepAt nodes upper q d) := by
  refine .sum fun rule mem => ?_
  cases after : nodesAfter nodes d rule.symbol with
  | none => exact .refl _
  | some rest =>
    exact .mul_left (hA.2 q rule mem) <| .product admitted fun p e zipped =>
      h (p, e) (List.mem_flatMap.2 ⟨rule, mem, by simpa [after] using zipped⟩)

structure Ranked (K : Type) where
  value : K
  rank : Nat

abbrev Table (K : Type) := Std.HashMap (Nat × Nat) (Ranked K)

namespace Table

def value (table : Table K) (q d : Nat) : K := table[(q, d)]?.elim 0 (·.value)

/-- The value, if its rank is below `rank`. -/
def valueBelow (table : Table K) (rank q d : Nat) : K :=
  table[(q, d)]?.elim 0 fun entry => if entry.rank < rank then entry.value else 0

abbrev Exact (table : Table K) (A : Automaton K) (nodes : Array Node) : Prop :=
  AllEntries table fun unknown entry =>
    unknown.2 < nodes.size ∧ AllOf (A.needs nodes unknown) (table[·]?.any (·.rank < entry.rank)) ∧
      A.stepAt nodes table.value unknown.1 unknown.2 = entry.value

abbrev Squeezed (table : Table K) (A : Automaton K) (nodes : Array Node) : Prop :=
  AllEntries table fun unknown entry =>
    unknown.2 < nodes.size ∧ AllOf (A.needs nodes unknown) (table[·]?.isSome) ∧ 0 ≤ entry.value ∧
      A.stepAt nodes table.value unknown.1 unknown.2 ≤ entry.value ∧
      entry.value ≤ A.stepAt nodes (table.valueBelow entry.rank) unknown.1 unknown.2

/-- Each value in the table is the true one. -/
def Right (table : Table K) (A : Automaton K) (tree : Nat → Tree) : Prop :=
  AllEntries table fun unknown entry => SettlesAt (A.runs · unknown.1 (tree unknown.2)) entry.value

variable {table : Table K}

theorem right_of_exact (h : table.Exact A nodes) (spells : Spells nodes tree) : table.Right A tree := by
  intro unknown entry
  induction entry using measure_induction Ranked.rank generalizing unknown with | step entry ih
  intro found
  obtain ⟨inside, lower, equal⟩ := h unknown entry found
  have settled := Eventually.all (items := A.needs nodes unknown)
    (p := fun needed n => A.runs n needed.1 (tree needed.2) = table.value needed.1 needed.2) fun needed mem => by
      obtain ⟨earlier, found, rank⟩ := Option.any_eq_true _ _ |>.1 (lower needed mem)
      simpa [value, found, SettlesAt] using ih earlier (of_decide_eq_true rank) needed found
  refine .of_succ (settled.mono fun n agree => ?_)
  simp only [runs_succ_eq_stepAt spells inside, ← equal]
  exact stepAt_related (relation := .equal) ⟨fun _ _ => trivial, fun _ _ _ => trivial⟩ (fun _ _ => trivial) agree

private theorem runs_le_of_squeezed (h : table.Squeezed A nodes) (hA : A.Nonneg) (spells : Spells nodes tree) (n : Nat) :
    AllEntries table fun unknown entry => A.runs n unknown.1 (tree unknown.2) ≤ entry.value := by
  induction n with
  | zero => exact fun unknown entry found => (h unknown entry found).2.2.1
  | succ n ih =>
    intro unknown entry found
    obtain ⟨inside, closed, _, above, _⟩ := h unknown entry found
    simp only [runs_succ_eq_stepAt spells inside]
    refine le_trans (stepAt_related hA (fun _ _ => hA.runs ..) fun needed mem => ?_) above
    obtain ⟨other, found⟩ := Option.isSome_iff_exists.1 (closed needed mem)
    simpa [value, found, Relation.Holds] using ih needed other found

theorem right_of_squeezed (h : table.Squeezed A nodes) (hA : A.Nonneg) (spells : Spells nodes tree) : table.Right A tree := by
  intro unknown entry
  induction entry using measure_induction Ranked.rank generalizing unknown with | step entry ih
  intro found
  obtain ⟨inside, closed, _, _, below⟩ := h unknown entry found
  have nonneg (q d) : 0 ≤ table.valueBelow entry.rank q d := by
    cases found : table[(q, d)]? with
    | none => simp [valueBelow, found]
    | some other => simp only [valueBelow, found, Option.elim]; split <;> simp [(h _ _ found).2.2.1]
  have reached := Eventually.all (items := A.needs nodes unknown)
    (p := fun needed n => table.valueBelow entry.rank needed.1 needed.2 ≤ A.runs n needed.1 (tree needed.2)) fun needed mem => by
      obtain ⟨other, found⟩ := Option.isSome_iff_exists.1 (closed needed mem)
      simp only [valueBelow, found, Option.elim]
      split
      next rank => exact (ih other rank needed found).mono fun _ eq => le_of_eq eq.symm
      next => exact .of_forall fun _ => hA.runs ..
  refine .of_succ (reached.mono fun n le => le_antisymm (runs_le_of_squeezed h hA spells _ _ _ found) ?_)
  simp only [runs_succ_eq_stepAt spells inside]
  exact le_trans below (stepAt_related hA nonneg le)

/-- Computes each unknown in turn from the latest values. One that changes gets the next rank from the `clock`. -/
def sweep (A : Automaton K) (nodes : Array Node) (order : Array (Nat × Nat)) (table : Table K) (clock : Nat) : Table K × Nat :=
  order.foldl (init := (table, clock)) fun (table, clock) unknown =>
    let value := A.stepAt nodes table.value unknown.1 unknown.2
    if table[unknown]?.any (·.value = value) then (table, clock) else (table.insert unknown ⟨value, clock⟩, clock + 1)

def settle (A : Automaton K) (nodes : Array Node) (order : Array (Nat × Nat)) : Nat → Table K → Nat → Table K
  | 0, table, _ => table
  | rounds + 1, table, clock =>
    let (table, later) := sweep A nodes order table clock
    if later = clock then table else settle A nodes order rounds table later

end Table

/-- What each state gives the tree at each node, for the pairs that are `wanted`. -/
def weighNodes (A : Automaton K) (nodes : Array Node) (wanted : List (Nat × Nat)) :
    Result { value : Nat → Nat → K //
      ∀ tree, Spells nodes tree → ∀ q d, (q, d) ∈ wanted → SettlesAt (A.runs · q (tree d)) (value q d) } := do
  let order := postorder wanted (A.needs nodes)
  let (table, clock) := Table.sweep A nodes order {} 0
  let confirmed : { table : Table K // ∀ tree, Spells nodes tree → table.Right A tree } ←
    if exact : table.Exact A nodes then pure ⟨table, fun _ => Table.right_of_exact exact⟩
    else do
      let ⟨_, nonneg⟩ ← restrictTo ((1 : K) + 1 = 1 ∧ A.Nonneg) "weighing a word or tree through a silent cycle in plus-times"
      let table := Table.settle A nodes order order.size table clock
      let ⟨squeezed⟩ ← restrictTo (table.Squeezed A nodes) "a silent cycle that gains"
      pure ⟨table, fun _ => Table.right_of_squeezed squeezed nonneg⟩
  let ⟨present⟩ ← restrictTo (AllOf wanted (confirmed.1[·]?.isSome)) "such a word or tree"
  return ⟨confirmed.1.value, fun tree spells q d mem => by
    obtain ⟨entry, found⟩ := Option.isSome_iff_exists.1 (present _ mem)
    simpa [Table.value, found] using confirmed.2 tree spells _ _ found⟩

/-- The weight of the tree at the last node. -/
def weighRoot (A : Automaton K) (nodes : Array Node) :
    Result { weight : K // ∀ tree, Spells nodes tree → SettlesAt (A.weight (tree (nodes.size - 1))) weight } := do
  let root := nodes.size - 1
  let ⟨value, settles⟩ ← weighNodes A nodes (A.initial.map (·.1, root))
  return ⟨∑ start ∈ A.initial, start.2 * value start.1 root, fun tree spells =>
    .sum fun start mem => (settles tree spells _ _ (List.mem_map_of_mem mem)).map (start.2 * ·)⟩

end Simatrix

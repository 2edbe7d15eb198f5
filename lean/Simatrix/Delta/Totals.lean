import Simatrix.Failure
import Simatrix.Search
import Simatrix.Theory.Runs

/-!
# Bounds on the total weight of the paths in a graph

Each node has weighted *edges*, which lead to another node or end the path. The totals are the least
solution of m = β + M·m. *Masses* m ≥ 0 bound them from above if m ≥ β + M·m. They bound them from below
if m ≤ β + M·m, and if each node with a positive mass has a path to an end.
-/

namespace Simatrix

variable {α : Type}

abbrev Edges (α : Type) := α → List (Option α × Rat)

/-- β + M·m, at one node. -/
def Edges.onward (edges : Edges α) (m : α → Rat) (node : α) : Rat := ∑ edge ∈ edges node, edge.2 * edge.1.elim 1 m

/-- The total of the paths with at most `n` edges. -/
def Edges.paths (edges : Edges α) : (n : Nat) → α → Rat
  | 0 => fun _ => 0
  | n + 1 => edges.onward (edges.paths n)

def Edges.Nonneg (edges : Edges α) : Prop := ∀ node, ∀ edge ∈ edges node, 0 ≤ edge.2

def Edges.targets (edges : Edges α) (node : α) : List α := (edges node).filterMap (·.1)

namespace Edges.Nonneg

variable {edges : Edges α} (h : edges.Nonneg)

include h

theorem onward_mono {m m' : α → Rat} {node : α} (le : ∀ target ∈ edges.targets node, m target ≤ m' target) :
    edges.onward m node ≤ edges.onward m' node :=
  sum_le_sum fun edge mem => mul_le_mul_left (h node edge mem) <| by
    cases target : edge.1 with
    | none => exact le_refl _
    | some next => exact le next (List.mem_filterMap.2 ⟨edge, mem, target⟩)

theorem summand_nonneg {m : α → Rat} (nonneg : ∀ node, 0 ≤ m node) (node) : ∀ edge ∈ edges node, 0 ≤ edge.2 * edge.1.elim 1 m :=
  fun edge mem => mul_nonneg (h node edge mem) (by cases edge.1 <;> simp [nonneg])

theorem paths_nonneg (n node) : 0 ≤ edges.paths n node := by
  induction n generalizing node with
  | zero => exact le_refl _
  | succ n ih => exact sum_nonneg (h.summand_nonneg ih node)

theorem paths_rising (node) : Rising (edges.paths · node) := by
  intro m
  induction m generalizing node with
  | zero => exact fun n _ => h.paths_nonneg n node
  | succ m ih =>
    intro n le
    obtain _ | n := n
    · omega
    · exact h.onward_mono fun target _ => ih target n (by omega)

/-- If the paths have reached all but the share `c` of the masses, then `k` more edges add `c` times the paths of length `k`. -/
private theorem catch_up {m : α → Rat} (below : ∀ node, m node ≤ edges.onward m node) {c : Rat} (hc : c ≤ 1) {n : Nat}
    (reached : ∀ node, (1 - c) * m node ≤ edges.paths n node) (k node) :
    (1 - c) * m node + c * edges.paths k node ≤ edges.paths (n + k) node := by
  induction k generalizing node with
  | zero => simpa [paths] using reached node
  | succ k ih =>
    refine le_trans ?_ (h.onward_mono fun target _ => ih target)
    have mixes : edges.onward (fun next => (1 - c) * m next + c * edges.paths k next) node =
        (1 - c) * edges.onward m node + c * edges.onward (edges.paths k) node := by
      simp only [onward, mul_sum, ← sum_add]
      exact sum_congr fun edge _ => by cases edge.1 <;> simp only [Option.elim] <;> grind
    rw [mixes]
    exact add_le_add (mul_le_mul_left (by grind) (below node)) (le_refl _)

/-- Masses that are below β + M·m, and within a factor of some paths, are below the totals. -/
theorem approaches {m : α → Rat} (nonneg : ∀ node, 0 ≤ m node) (below : ∀ node, m node ≤ edges.onward m node) {k : Nat}
    (large : 2 ≤ k) (comparable : ∀ node, m node ≤ k * edges.paths k node) (node) : Approaches (edges.paths · node) (m node) := by
  have two : (2 : Rat) ≤ k := by exact_mod_cast large
  have inverse := Rat.inv_mul_cancel k (by grind)
  have positive : 0 < (k : Rat)⁻¹ := Rat.inv_pos.2 (by grind)
  have half := mul_le_mul_left (Rat.le_of_lt positive) two
  generalize (k : Rat)⁻¹ = part at inverse positive half
  let within (c : Rat) := c ≤ 1 ∧ ∃ n, ∀ node, (1 - c) * m node ≤ edges.paths n node
  have first : within 1 := ⟨le_refl _, 0, fun _ => by simp only [paths]; grind⟩
  have next (c : Rat) (hc : 0 ≤ c) : within c → within ((1 - part) * c) := fun ⟨atMostOne, n, reached⟩ => by
    have share := mul_nonneg hc (Rat.le_of_lt positive)
    refine ⟨by grind, n + k, fun node => le_trans ?_ (h.catch_up below atMostOne reached k node)⟩
    have := mul_le_mul_left share (comparable node)
    rw [show c * part * (k * edges.paths k node) = c * edges.paths k node * (part * k) by grind, inverse] at this
    grind
  refine .of_nearly fun gap positiveGap => ?_
  have room : 0 < m node + 1 := by have := nonneg node; grind
  obtain ⟨c, _, small, _, n, reached⟩ :=
    shrinks (by grind) (by decide) first next (goal := gap / (m node + 1)) ((Rat.lt_div_iff room).2 (by simpa using positiveGap))
  have := (Rat.lt_div_iff room).1 small
  exact ⟨(1 - c) * m node, by grind, .of_overtaken (h.paths_rising node) fun _ => ⟨n, reached node⟩⟩

end Edges.Nonneg

variable [BEq α] [Hashable α] [LawfulBEq α]

/-- The masses of the nodes that the `roots` reach. -/
def reachedMasses (edges : Edges α) (roots : List α) (mass : α → Rat) : Std.HashMap α Rat :=
  (postorder roots edges.targets).foldl (fun table node => table.insert node (mass node)) {}

def checkUpperTotals (edges : Edges α) (h : edges.Nonneg) (roots : List α) (mass : α → Rat) :
    Check (∀ n, ∀ root ∈ roots, edges.paths n root ≤ mass root) := do
  let table := reachedMasses edges roots mass
  let ⟨present, above⟩ ← require (AllOf roots (table[·]?.isSome) ∧ AllEntries table fun node _ =>
      AllOf (edges.targets node) (table[·]?.isSome) ∧ 0 ≤ mass node ∧ edges.onward mass node ≤ mass node)
    "a mass on the right is less than what its state passes on"
  have bounded (n) : ∀ node, table[node]?.isSome → edges.paths n node ≤ mass node := by
    induction n with
    | zero => exact fun node found => (above node _ (Option.eq_some_of_isSome found)).2.1
    | succ n ih =>
      intro node found
      obtain ⟨closed, _, above⟩ := above node _ (Option.eq_some_of_isSome found)
      exact le_trans (h.onward_mono fun target mem => ih target (closed target mem)) above
  return ⟨fun n root mem => bounded n root (present root mem)⟩

/-- For each node with a positive mass, a number that falls along some path of such nodes to an end. -/
def ranksToAnEnd (edges : Edges α) (table : Std.HashMap α Rat) : Std.HashMap α Nat :=
  let positive := table.keys.filter fun node => 0 < table.getD node 0
  let predecessors := predecessorsIn positive.toArray edges.targets
  let ends := positive.filter fun node => (edges node).any (·.1.isNone)
  -- The search finishes a node after all that it has found from there, so the order is reversed.
  positionsOf (postorder ends (predecessors.getD · [])).reverse

def checkLowerTotals (edges : Edges α) (h : edges.Nonneg) (roots : List α) (given : α → Rat) :
    Result { mass : α → Rat // ∀ node, Approaches (edges.paths · node) (mass node) } := do
  let table := reachedMasses edges roots given
  let mass (node : α) : Rat := table[node]?.getD 0
  let ranks := ranksToAnEnd edges table
  let rank (node : α) := ranks.getD node 0
  let ⟨below⟩ ← require (AllEntries table fun node value => 0 ≤ value ∧ value ≤ edges.onward mass node)
    "a mass on the left is more than what its state passes on"
  let ⟨leadsOn⟩ ← require (AllEntries table fun node value => 0 < value →
      (edges node).any fun edge => 0 < edge.2 ∧ edge.1.all fun next => 0 < mass next ∧ rank next < rank node)
    "a state that accepts nothing has a mass on the left"
  have nonneg (node) : 0 ≤ mass node := by
    cases found : table[node]? with
    | none => simp [mass, found]
    | some value => simpa [mass, found] using (below node value found).1
  have below (node) : mass node ≤ edges.onward mass node := by
    cases found : table[node]? with
    | none => exact le_trans (by simp [mass, found]) (sum_nonneg (h.summand_nonneg nonneg node))
    | some value => exact le_trans (by simp [mass, found]) (below node value found).2
  have reaches (node) : 0 < mass node → ∃ n, 0 < edges.paths n node := by
    induction node using measure_induction rank with | step node ih
    intro positive
    cases found : table[node]? with
    | none => simp [mass, found] at positive
    | some value =>
      obtain ⟨edge, mem, good⟩ := List.any_eq_true.1 (leadsOn node value found (by simpa [mass, found] using positive))
      obtain ⟨weight, next⟩ := of_decide_eq_true good
      obtain ⟨n, rest⟩ : ∃ n, 0 < edge.1.elim 1 (edges.paths n) := by
        cases target : edge.1 with
        | none => exact ⟨0, by simp only [Option.elim]; decide⟩
        | some target => simp only [‹edge.1 = _›, Option.all_some, decide_eq_true_eq] at next; exact ih _ next.2 next.1
      exact ⟨n + 1, Std.lt_of_lt_of_le (Rat.mul_pos weight rest) (le_sum (h.summand_nonneg (h.paths_nonneg n) node) mem)⟩
  return ⟨mass, by
    have comparable (node) : Eventually fun k => mass node ≤ k * edges.paths k node := by
      by_cases positive : 0 < mass node
      · obtain ⟨n, some⟩ := reaches node positive
        refine ((multiples_pass some (mass node)).and ⟨n, fun _ => id⟩).mono fun k late => ?_
        exact le_trans (Rat.le_of_lt late.1) (mul_le_mul_left Rat.natCast_nonneg (h.paths_rising node n k late.2))
      · exact .of_forall fun k => le_trans (Rat.not_lt.1 positive) (mul_nonneg Rat.natCast_nonneg (h.paths_nonneg k node))
    obtain ⟨k, listed, large⟩ := ((Eventually.all (items := table.keys) fun node _ => comparable node).and ⟨2, fun _ => id⟩).exists
    refine h.approaches nonneg below large fun node => ?_
    by_cases mem : node ∈ table
    · exact listed node (Std.HashMap.mem_keys.2 mem)
    · simpa [mass, mem] using mul_nonneg Rat.natCast_nonneg (h.paths_nonneg k node)⟩

end Simatrix

import Simatrix.Delta.Sets
import Simatrix.Delta.Totals

/-!
# Refutations by a set of words

A deterministic automaton gives the set. Its product with a side has one path for each run of that side
on a word of the set, so the set weighs the total of those paths, which masses bound.
-/

namespace Simatrix

structure WordSet (K : Type) where
  start : Nat
  /-- For each state, its letters with their targets, and the empty symbol with `none` if it is final. -/
  moves : Array (List (String × Option Nat))
  /-- By a state of the set and one of the left automaton. -/
  leftMasses : Std.HashMap (Nat × Nat) K
  rightMasses : Std.HashMap (Nat × Nat) K

namespace WordSet

variable {A : Automaton Rat} (set : WordSet Rat)

/-- The words from a state with fewer than `n` letters. -/
def words (set : WordSet Rat) : (n state : Nat) → List Tree
  | 0, _ => []
  | n + 1, state => (set.moves.getD state []).flatMap fun move => extend move.1 (move.2.map (set.words n))

abbrev IsDeterministic : Prop :=
  AllBelow set.moves.size fun state => ((set.moves.getD state []).map fun move => (move.1, move.2.isSome.toNat)).Nodup

theorem nodup_words (h : set.IsDeterministic) (n state : Nat) : (set.words n state).Nodup := by
  induction n generalizing state with
  | zero => exact .nil
  | succ n ih =>
    by_cases inside : state < set.moves.size
    · refine List.pairwise_flatMap.2 ⟨fun move _ => nodup_extend _ fun _ eq => ?_, ?_⟩
      · obtain ⟨_, _, rfl⟩ := Option.map_eq_some_iff.1 eq
        exact ih _
      · refine (List.pairwise_map.1 (h state inside)).imp fun differ _ first _ second same => differ ?_
        subst same
        simpa using (head_of_mem_extend first).symm.trans (head_of_mem_extend second)
    · simp [words, inside]

/-- The product with an automaton. -/
def edges (A : Automaton Rat) : Edges (Nat × Nat) := fun (state, q) =>
  (set.moves.getD state []).flatMap fun move => (A.rulesOf q).filterMap fun rule =>
    if rule.symbol = some move.1 then
      match move.2, rule.children with
      | none, [] => some (none, rule.weight)
      | some next, [child] => some (some (next, child), rule.weight)
      | _, _ => none
    else none

theorem edges_nonneg (hA : A.Nonneg) : (set.edges A).Nonneg := fun (_, q) edge mem => by
  obtain ⟨_, _, mem⟩ := List.mem_flatMap.1 mem
  obtain ⟨rule, isRule, eq⟩ := List.mem_filterMap.1 mem
  have : 0 ≤ rule.weight := hA.2 q rule isRule
  grind

theorem sum_words (hA : A.HasNoSilentStep) (n state q : Nat) :
    ∑ word ∈ set.words n state, A.value q word = (set.edges A).paths n (state, q) := by
  induction n generalizing state q with
  | zero => rfl
  | succ n ih =>
    simp only [words, Edges.paths, Edges.onward, edges, sum_flatMap, sum_filterMap, hA.value_eq_step q, Automaton.step]
    refine sum_congr fun ⟨letter, next⟩ _ => ?_
    rw [sum_comm]
    refine sum_congr fun ⟨symbol, children, weight⟩ mem => ?_
    obtain ⟨symbol, rfl⟩ := Option.isSome_iff_exists.1 (hA q _ mem)
    by_cases same : symbol = letter
    · match next, children with
      | none, [] | none, _ :: _ | some _, [] | some _, [_] | some _, _ :: _ :: _ =>
        simp [extend, weighRest, Tree.after, product, same, ← mul_sum, ih]
    · cases next <;> simp [extend, weighRest, Tree.after, same, Ne.symm same]

theorem total_words (hA : A.HasNoSilentStep) (n : Nat) :
    sum (set.words n set.start) A.total = ∑ start ∈ A.initial, start.2 * (set.edges A).paths n (set.start, start.1) := by
  simp only [← set.sum_words hA, mul_sum]
  exact sum_comm ..

def weigh (A B : Automaton Rat) (hA : A.IsPlain) (hB : B.IsPlain) : Result (Separation A B none) := do
  let roots (side : Automaton Rat) := side.initial.map fun start => (set.start, start.1)
  let upper (node : Nat × Nat) := set.rightMasses.getD node 0
  let ⟨deterministic⟩ ← require set.IsDeterministic "the automaton of the set is not deterministic"
  let ⟨lower, approaches⟩ ← checkLowerTotals (set.edges A) (set.edges_nonneg hA.1) (roots A) (set.leftMasses.getD · 0)
  let ⟨bounded⟩ ← checkUpperTotals (set.edges B) (set.edges_nonneg hB.1) (roots B) upper
  return {
    left := ∑ start ∈ A.initial, start.2 * lower (set.start, start.1)
    right := ∑ start ∈ B.initial, start.2 * upper (set.start, start.1)
    sound := fun factor delta nonneg h => by
      have limit := LimitAtMost.sum (items := A.initial)
        (fun start mem => (approaches (set.start, start.1)).mul_left (hA.1.1 start mem)) (fun _ _ => .const _)
        fun start mem => ((set.edges_nonneg hA.1).paths_rising _).mul_left (hA.1.1 start mem)
      refine (limit _ (.of_forall fun n => ?_)).exists.elim fun _ => id
      have included := h _ (set.nodup_words deterministic n set.start) fun _ _ => nofun
      rw [set.total_words hA.2, set.total_words hB.2] at included
      refine le_trans included (add_le_add (mul_le_mul_left nonneg (sum_le_sum fun start mem => ?_)) (le_refl _))
      exact mul_le_mul_left (hB.1.1 start mem) (bounded n _ (List.mem_map_of_mem mem)) }

end WordSet

end Simatrix

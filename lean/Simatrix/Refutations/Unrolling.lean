import Simatrix.Refutations.Lasso

/-!
# An automaton unrolled along a lasso

The unrolled automaton reads one letter, `step`. Its state `position + length * q` is the state `q` before
the step of the cycle at that position. A word of n times the cycle's length weighs what the lasso's
input with n rounds does, times a *scale*, and times a *gain* for each round.
-/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K] {A U : Automaton K} {subtree : Nat → Tree} {lasso : Lasso} {gain : K}

/-- So many letters `step` before a word. -/
def stepsBefore (count : Nat) (word : Tree) : Tree := count.repeat (fun rest => .node "step" [rest]) word

theorem stepsBefore_add (m n : Nat) (word : Tree) : stepsBefore (m + n) word = stepsBefore m (stepsBefore n word) := by
  induction m with
  | zero => simp [stepsBefore, Nat.repeat]
  | succ m ih => rw [Nat.add_right_comm]; exact congrArg (fun rest => Tree.node "step" [rest]) ih

def stepWord (count : Nat) : Tree := stepsBefore count (.node "" [])

def unrolledRules (A : Automaton K) (weigh : Nat → Nat → K) (lasso : Lasso) (cycle : Array Step) (gain : K) (state : Nat) :
    List (Rule K) :=
  let position := state % cycle.size
  let q := state / cycle.size
  let transitions := (A.descend weigh cycle[position]! q).map fun below =>
    ⟨some "step", [(position + 1) % cycle.size + cycle.size * below.1], if position = 0 then gain * below.2 else below.2⟩
  if position = 0 then ⟨some "", [], weigh q lasso.ending⟩ :: transitions else transitions

/-- `U` has these `rules` on a set of states that no rule leaves. -/
structure Automaton.Follows (U : Automaton K) (rules : Nat → List (Rule K)) (kept : Nat → Prop) : Prop where
  same : ∀ state, kept state → U.rulesOf state = rules state
  closed : ∀ state, ∀ rule ∈ U.rulesOf state, ∀ child ∈ rule.children, kept child

/-- The automaton that has these `rules` on the states that are reached, and no others. -/
def tabulate (initial : List (Nat × K)) (rules : Nat → List (Rule K)) :
    Result { U : Automaton K // U.initial = initial ∧ ∃ kept, U.Follows rules kept ∧ ∀ start ∈ initial, kept start.1 } := do
  let reached := postorder (initial.map (·.1)) fun state => (rules state).flatMap (·.children)
  let isReached := Std.HashSet.ofArray reached
  let size := reached.foldl max 0 + 1
  let table := Array.ofFn (n := size) fun state => if state.1 ∈ isReached then rules state else []
  let kept (state : Nat) := state < size ∧ state ∈ isReached
  let ⟨starts, closed⟩ ← restrictTo (AllOf initial (kept ·.1) ∧ AllIn table (AllOf ·.children kept)) "such a loop"
  return ⟨⟨initial, table⟩, rfl, kept, ⟨fun state h => by simp [Automaton.rulesOf, table, h.1, h.2], closed⟩, starts⟩

section

variable {kept : Nat → Prop} (hA : A.HasNoSilentStep) (hU : U.HasNoSilentStep) (nonempty : 0 < lasso.cycle.length)
  (follows : U.Follows (unrolledRules A (A.onSubtrees subtree) lasso lasso.cycle.toArray gain) kept)

include hA hU nonempty follows

/-- If the two automata agree at the start of the next round, they agree at each position before it. -/
private theorem value_within_round {word inner : Tree} {gained : K}
    (next : ∀ q, kept (lasso.cycle.length * q) → U.value (lasso.cycle.length * q) word = gained * A.value q inner)
    (left position : Nat) (sum : position + left = lasso.cycle.length) (q : Nat)
    (hq : kept (position % lasso.cycle.length + lasso.cycle.length * q)) :
    U.value (position % lasso.cycle.length + lasso.cycle.length * q) (stepsBefore left word) =
      (if position = 0 then gain * gained else gained) * A.value q (plug subtree (lasso.cycle.drop position) inner) := by
  induction left generalizing position q with
  | zero =>
    obtain rfl : position = lasso.cycle.length := sum
    simpa [stepsBefore, Nat.repeat, plug, Nat.ne_of_gt nonempty] using next q (by simpa using hq)
  | succ left ih =>
    have inside : position < lasso.cycle.length := by omega
    rw [Nat.mod_eq_of_lt inside] at hq ⊢
    have rules := follows.same _ hq
    have closed := follows.closed (position + lasso.cycle.length * q)
    simp only [unrolledRules, List.size_toArray, Nat.add_mul_mod_self_left, Nat.mod_eq_of_lt inside,
      Nat.add_mul_div_left _ _ nonempty, Nat.div_eq_of_lt inside, Nat.zero_add,
      show lasso.cycle.toArray[position]! = lasso.cycle[position] by simp [inside]] at rules
    have onward (below) (mem : below ∈ A.descend (A.onSubtrees subtree) lasso.cycle[position] q) :=
      ih (position + 1) (by omega) below.1 <| closed ⟨some "step", [_], if position = 0 then gain * below.2 else below.2⟩
        (by rw [rules]; split <;> simp only [List.mem_cons, List.mem_map] <;> grind) _
        (List.mem_singleton_self _)
    rw [hU.value_eq_step, Automaton.step, rules, List.drop_eq_getElem_cons inside, value_plug hA, weighVector, mul_sum,
      show stepsBefore (left + 1) word = .node "step" [stepsBefore left word] from rfl]
    split
    all_goals
      simp only [sum_cons, sum_map, weighRest, Tree.after, String.reduceEq, ↓reduceIte, product, mul_zero, zero_add, mul_one]
      exact sum_congr fun below mem => by rw [onward below mem, if_neg (by omega)]; ac_rfl

theorem value_unrolled (rounds q : Nat) (hq : kept (lasso.cycle.length * q)) :
    U.value (lasso.cycle.length * q) (stepWord (lasso.cycle.length * rounds)) =
      power gain rounds * A.value q (lasso.cycles subtree rounds) := by
  induction rounds generalizing q with
  | zero =>
    rw [hU.value_eq_step, Automaton.step, follows.same _ hq]
    simp [unrolledRules, stepWord, stepsBefore, Nat.repeat, weighRest, Tree.after, product, power, Lasso.cycles,
      Automaton.onSubtrees, Nat.mul_div_cancel_left _ nonempty]
  | succ rounds ih =>
    rw [Nat.mul_succ, Nat.add_comm, stepWord, stepsBefore_add]
    simpa [power, Lasso.cycles, Nat.repeat, stepWord] using
      value_within_round hA hU nonempty follows ih lasso.cycle.length 0 (by omega) q (by simpa using hq)

end

def unroll (A : Automaton K) (lasso : Lasso) (scale gain : K) (sizes : 0 < lasso.nodes.size ∧ 0 < lasso.cycle.length) :
    Result { U : Automaton K // A.HasNoSilentStep ∧ U.HasNoSilentStep ∧ ∀ tree, Spells lasso.nodes tree → ∀ rounds,
      U.total (stepWord (lasso.cycle.length * rounds)) =
        scale * power gain rounds * A.total (lasso.input (tree ∘ lasso.node) rounds) } := do
  let ⟨hA⟩ ← restrictTo A.HasNoSilentStep "a loop in an automaton with silent steps"
  let ⟨weigh, right⟩ ← lasso.weighSubtrees A hA sizes.1
  let afterStem := withoutZeros (A.descendAll weigh lasso.stem A.initial)
  let initial := afterStem.map fun start => (lasso.cycle.length * start.1, scale * start.2)
  let ⟨U, starts, follows⟩ ← tabulate initial (unrolledRules A weigh lasso lasso.cycle.toArray gain)
  let ⟨hU⟩ ← restrictTo U.HasNoSilentStep "such a loop"
  return ⟨U, hA, hU, fun tree spells rounds => by
    obtain ⟨kept, follows, keepsStarts⟩ := follows
    rw [right tree spells] at follows
    rw [Automaton.total, Automaton.total, Lasso.input, weighVector_plug hA, ← right tree spells,
      ← weighVector_withoutZeros (A.descendAll ..), starts, weighVector, weighVector, sum_map, mul_sum]
    refine sum_congr fun start mem => ?_
    rw [value_unrolled hA hU sizes.2 follows rounds start.1 (keepsStarts _ (List.mem_map_of_mem mem))]
    dsimp only
    ac_rfl⟩

end Simatrix

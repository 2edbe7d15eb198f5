import Simatrix.Refutations.Unrolling

/-!
# An unrolled automaton that accepts infinitely many words

A law of growth says nothing about inputs that the left automaton does not accept. So a search finds a
path from an initial state to a cycle, round that, and on to a final state, and the check follows it.
-/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K] {U : Automaton K}

def Automaton.successors (U : Automaton K) (state : Nat) : List Nat :=
  (U.rulesOf state).filterMap fun rule =>
    if rule.symbol = some "step" ∧ rule.children.length = 1 ∧ Positive rule.weight then rule.children.head? else none

def Automaton.mayEnd (U : Automaton K) (state : Nat) : Bool :=
  (U.rulesOf state).any fun rule => rule.symbol = some "" ∧ rule.children = [] ∧ Positive rule.weight

/-- Where a `path` from a state ends, if the automaton can take it. -/
def Automaton.follow (U : Automaton K) (state : Nat) : (path : List Nat) → Option Nat
  | [] => some state
  | next :: path => if next ∈ U.successors state then U.follow next path else none

private theorem positive_by_rule (hU : U.Nonneg) (visible : U.HasNoSilentStep) {state : Nat} {rule : Rule K} {word : Tree}
    (mem : rule ∈ U.rulesOf state) (h : Positive (rule.weight * weighRest U.value rule.symbol rule.children word)) :
    Positive (U.value state word) :=
  visible.value_eq_step state word ▸ h.mono (hU.le_step hU.value_nonneg mem word)

theorem positive_along (hU : U.Nonneg) (visible : U.HasNoSilentStep) {first last : Nat} {path : List Nat} {word : Tree}
    (follows : U.follow first path = some last) (h : Positive (U.value last word)) :
    Positive (U.value first (stepsBefore path.length word)) := by
  induction path generalizing first with
  | nil => cases follows; exact h
  | cons next path ih =>
    obtain ⟨step, follows⟩ := Option.ite_none_right_eq_some.1 follows
    obtain ⟨rule, mem, step⟩ := List.mem_filterMap.1 step
    obtain ⟨⟨symbol, unary, positive⟩, head⟩ := Option.ite_none_right_eq_some.1 step
    obtain ⟨child, children⟩ := List.length_eq_one_iff.1 unary
    obtain rfl : child = next := by simpa [children] using head
    refine positive_by_rule hU visible mem (positive.mul ?_)
    simpa [symbol, children, stepsBefore, Nat.repeat, weighRest, Tree.after, product] using ih follows

/-- A first state and three paths, each without the state that it starts from. -/
structure Walk where
  first : Nat
  toCycle : List Nat
  cycle : List Nat
  toEnd : List Nat

def findWalk (U : Automaton K) : Option Walk := do
  let starts := (withoutZeros U.initial).map (·.1)
  let order := postorder starts U.successors
  let position := positionsOf order
  let predecessors := predecessorsIn order U.successors
  let canEnd := Std.HashSet.ofArray (postorder (order.toList.filter U.mayEnd) (predecessors.getD · []))
  -- An edge that does not lead to an earlier state closes a cycle.
  let pivot ← order.find? fun state =>
    canEnd.contains state && (U.successors state).any (position.getD state 0 ≤ position.getD · 0)
  let first :: toCycle ← shortestPath starts U.successors (· == pivot) | none
  let cycle ← shortestPath (U.successors pivot) U.successors (· == pivot)
  let _ :: toEnd ← shortestPath [pivot] U.successors U.mayEnd | none
  return { first, toCycle, cycle, toEnd }

/-- Checks that `U` accepts words of ever more rounds of this `length`. -/
def checkEndless (U : Automaton K) (visible : U.HasNoSilentStep) (length : Nat) :
    Check (∀ least, ∃ rounds, least ≤ rounds ∧ Positive (U.total (stepWord (length * rounds)))) := do
  let reason := "the left accepts only finitely many inputs of the loop"
  let ⟨hU⟩ ← require U.Nonneg "a weight is negative"
  let some walk := findWalk U | throw (.rejected reason)
  match toCycle : U.follow walk.first walk.toCycle with
  | none => throw (.rejected reason)
  | some pivot =>
    let ⟨starts, cycles, ends, whole, long, wholeAround⟩ ← require
      (U.initial.any (fun start => start.1 = walk.first ∧ Positive start.2) ∧ U.follow pivot walk.cycle = some pivot ∧
        (U.follow pivot walk.toEnd).any U.mayEnd ∧ length ∣ walk.cycle.length ∧ 0 < walk.cycle.length ∧
        length ∣ walk.toCycle.length + walk.toEnd.length) reason
    have fromPivot (times) : Positive (U.value pivot (stepWord (walk.cycle.length * times + walk.toEnd.length))) := by
      induction times with
      | zero =>
        obtain ⟨last, toEnd, mayEnd⟩ := (Option.any_eq_true _ _).1 ends
        obtain ⟨rule, mem, final⟩ := List.any_eq_true.1 mayEnd
        obtain ⟨symbol, leaf, positive⟩ := of_decide_eq_true final
        simpa [stepWord] using positive_along hU visible toEnd <| positive_by_rule (word := .node "" []) hU visible mem <| by
          simpa [symbol, leaf, weighRest, Tree.after, product] using positive
      | succ times ih =>
        rw [Nat.mul_succ, Nat.add_comm _ walk.cycle.length, Nat.add_assoc, stepWord, stepsBefore_add]
        exact positive_along hU visible cycles ih
    return ⟨fun least => by
      obtain ⟨perCycle, hcycle⟩ := whole
      obtain ⟨around, haround⟩ := wholeAround
      obtain ⟨start, mem, isFirst⟩ := List.any_eq_true.1 starts
      obtain ⟨isFirst, positive⟩ := of_decide_eq_true isFirst
      have : 0 < perCycle := Nat.pos_of_mul_pos_left (hcycle ▸ long)
      refine ⟨around + perCycle * least, Nat.le_trans (Nat.le_mul_of_pos_left _ this) (Nat.le_add_left ..), ?_⟩
      have letters : length * (around + perCycle * least) =
          walk.toCycle.length + (walk.cycle.length * least + walk.toEnd.length) := by grind
      rw [letters, stepWord, stepsBefore_add]
      exact (positive.mul (isFirst ▸ positive_along hU visible toCycle (fromPivot least))).mono
        (hU.le_weighVector hU.value_nonneg mem _)⟩

end Simatrix

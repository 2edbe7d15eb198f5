import Simatrix.Delta.Sets

/-!
# A δ by a residual automaton

If A ≤ B + N word by word, then A(S) ≤ B(S) + N(S) for every set S. *Masses* bound N(S): a vector m ≥ 0
with m ≥ β + M·m is at least what any set weighs from each state.
-/

namespace Simatrix

variable {A B C : Automaton Rat}

def checkMasses (A : Automaton Rat) (masses : Array Rat) :
    Check (∀ n q (set : List Tree), set.Nodup → ∑ tree ∈ set, A.runs n q tree ≤ masses.getD q 0) := do
  let mass (q : Nat) := masses.getD q 0
  let ⟨hA, nonneg, unary⟩ ← require (A.Nonneg ∧ AllBelow masses.size (0 ≤ mass ·) ∧ AllIn A.rules (·.children.length ≤ 1))
    "masses need a word automaton, and nothing negative"
  let ⟨above⟩ ← require (AllBelow A.size fun q => ∑ rule ∈ A.rulesOf q, rule.weight * rule.children.head?.elim 1 mass ≤ mass q)
    "a mass is less than what its state passes on"
  have nonneg (q) : 0 ≤ mass q := if inside : q < masses.size then nonneg q inside else by simp [mass, inside]
  return ⟨fun n => by
    induction n with
    | zero => exact fun q _ _ => by simpa [Automaton.runs, mass] using nonneg q
    | succ n ih =>
      intro q set nodup
      simp only [Automaton.runs, Automaton.step]
      rw [sum_comm]
      by_cases inside : q < A.size
      · refine le_trans (sum_le_sum fun rule mem => ?_) (above q inside)
        rw [← mul_sum]
        refine mul_le_mul_left (hA.2 q rule mem) ?_
        have unary : rule.children.length ≤ 1 := unary q rule mem
        match rule.children, unary with
        | [], _ => exact sum_final_le_one nodup ..
        | [target], _ => rw [sum_transition]; exact ih target _ (nodup_tails nodup _)
      · rw [A.rulesOf_beyond (by omega)]
        exact nonneg q⟩

def Rule.renamed (rule : Rule Rat) (rename : Nat → Nat) : Rule Rat := { rule with children := rule.children.map rename }

theorem runs_renamed {rename : Nat → Nat} (h : ∀ q, C.rulesOf (rename q) = (A.rulesOf q).map (·.renamed rename)) (n q tree) :
    C.runs n (rename q) tree = A.runs n q tree := by
  induction n generalizing q tree with
  | zero => rfl
  | succ n ih =>
    have ih (q) : C.runs n (rename q) = A.runs n q := funext (ih q)
    simp only [Automaton.runs, Automaton.step, h, sum_map, Rule.renamed, weighRest, product_map_left, ih]

def evenState (q : Nat) : Nat := 2 * q
def oddState (q : Nat) : Nat := 2 * q + 1

/-- Two automata side by side, of which the first has the even states. -/
def Automaton.plus (A B : Automaton Rat) : Automaton Rat where
  initial := A.initial.map (fun start => (evenState start.1, start.2)) ++ B.initial.map fun start => (oddState start.1, start.2)
  rules := Array.ofFn (n := 2 * max A.size B.size) fun state =>
    if state.1 % 2 = 0 then (A.rulesOf (state.1 / 2)).map (·.renamed evenState)
    else (B.rulesOf (state.1 / 2)).map (·.renamed oddState)

theorem Automaton.weight_plus (tree : Tree) (n : Nat) : (A.plus B).weight tree n = A.weight tree n + B.weight tree n := by
  have rules (state) : (A.plus B).rulesOf state =
      if state % 2 = 0 then (A.rulesOf (state / 2)).map (·.renamed evenState) else (B.rulesOf (state / 2)).map (·.renamed oddState) := by
    by_cases inside : state < 2 * max A.size B.size
    · simp [rulesOf, plus, inside]
    · rw [A.rulesOf_beyond (by omega), B.rulesOf_beyond (by omega)]
      simp [rulesOf, plus, inside]
  have even := runs_renamed (C := A.plus B) (A := A) (rename := evenState) fun q => by simp [rules, evenState]
  have odd := runs_renamed (C := A.plus B) (A := B) (rename := oddState) fun q => by
    simp [rules, oddState, show (2 * q + 1) / 2 = q by omega]
  rw [weight, show (A.plus B).initial = _ ++ _ from rfl]
  simp only [sum_append, sum_map, even, odd, weight]

structure Residual (K : Type) where
  automaton : Automaton K
  masses : Array K

/-- The `chain` leads from `A` to the sum of the relaxed `B` and the residual automaton. -/
def Residual.check (residual : Residual Rat) (shape : Shape) (slack : Slack Rat) (chain : Chain Rat) (A B : Automaton Rat) :
    Check (Included shape slack A B) := do
  let N := residual.automaton
  let ⟨valid⟩ ← slack.checkValid
  let ⟨hA, _⟩ ← checkSigns A B
  let ⟨bounded⟩ ← checkMasses N residual.masses
  let ⟨hasDelta, hN, light⟩ ← require (slack.delta = some (slack.delta.getD 0) ∧ N.Nonneg ∧
    ∑ start ∈ N.initial, start.2 * residual.masses.getD start.1 0 ≤ slack.delta.getD 0) "the residual automaton weighs more than δ"
  let both := (slack.relax shape B).plus N
  let ⟨hboth⟩ ← require both.Nonneg "a weight is negative"
  let ⟨atMost, _⟩ ← checkChain chain A both
  return ⟨by
    rw [Included, hasDelta]
    intro set nodup _
    refine (LimitAtMost.sum (fun tree _ => atMost tree) (fun tree _ => hA.weight_rising tree)
      fun tree _ => hboth.weight_rising tree).trans (.of_le fun n => ?_)
    simp only [both, Automaton.weight_plus, valid.weight_relax, sum_add]
    refine add_le_add_left _ (le_trans ?_ light)
    simp only [Automaton.weight]
    rw [sum_comm]
    exact sum_le_sum fun start mem => by rw [← mul_sum]; exact mul_le_mul_left (hN.1 start mem) (bounded n _ set nodup)⟩

end Simatrix

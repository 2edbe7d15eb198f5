import Simatrix.Failure
import Simatrix.Theory.Runs

/-!
# Slack

A chain ends at an automaton, so the slack has to be built into one: `Slack.relax`. This file shows that
it gives each tree what the specification's `Slack.allowed` says.
-/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K] {slack : Slack K} {shape : Shape}

namespace Slack

def margin (slack : Slack K) : K := Semiring.margin (slack.tolerance.getD 0)

def stretch (slack : Slack K) (weight : K) : K := Semiring.stretch (slack.ratio.getD 1) weight

/-- No parameter turns an inequality round. -/
def Valid (slack : Slack K) : Prop :=
  0 ≤ slack.factor.getD 1 ∧ 0 ≤ slack.rate.getD 1 ∧ 0 ≤ slack.margin ∧ 0 < slack.ratio.getD 1

def checkValid (slack : Slack K) : Check slack.Valid := do
  let _ ← require (0 ≤ slack.tolerance.getD 0 ∧ 0 ≤ slack.delta.getD 0) "a parameter is negative"
  require (0 ≤ slack.factor.getD 1 ∧ 0 ≤ slack.rate.getD 1 ∧ 0 ≤ slack.margin ∧ 0 < slack.ratio.getD 1)
    "a parameter is negative"

/-- What the rate and the tolerance grant to all nodes of a tree. -/
def granted (slack : Slack K) (shape : Shape) (tree : Tree) : K :=
  power (slack.rate.getD 1) (tree.size shape) * power slack.margin (tree.size .tree)

/-- What they grant to one node with so many children. -/
def grantedToNode (slack : Slack K) (shape : Shape) (arity : Nat) : K :=
  if shape = .word ∧ arity = 0 then slack.margin else slack.rate.getD 1 * slack.margin

theorem allowed_eq (tree : Tree) (weight : K) :
    slack.allowed shape tree weight = slack.factor.getD 1 * slack.margin * slack.granted shape tree * slack.stretch weight := by
  simp only [allowed, granted, margin, stretch, power]
  ac_rfl

theorem Valid.multiplier_nonneg (h : slack.Valid) (tree : Tree) :
    0 ≤ slack.factor.getD 1 * slack.margin * slack.granted shape tree :=
  mul_nonneg (mul_nonneg h.1 h.2.2.1) (mul_nonneg (power_nonneg h.2.1 _) (power_nonneg h.2.2.1 _))

theorem Valid.allowed_limit (h : slack.Valid) (tree : Tree) {a b : Nat → K} (le : a ≼ b) :
    (fun n => slack.allowed shape tree (a n)) ≼ fun n => slack.allowed shape tree (b n) := by
  simp only [allowed_eq]
  exact (le.stretch h.2.2.2).mul_left (h.multiplier_nonneg tree)

theorem Valid.allowed_rising (h : slack.Valid) (tree : Tree) {a : Nat → K} (rising : Rising a) :
    Rising fun n => slack.allowed shape tree (a n) := fun m n le => by
  simp only [allowed_eq]
  exact mul_le_mul_left (h.multiplier_nonneg tree) (stretch_mono h.2.2.2 (rising m n le))

def relaxRule (slack : Slack K) (shape : Shape) (rule : Rule K) : Rule K :=
  let bonus := if rule.symbol.isSome then slack.grantedToNode shape rule.children.length else 1
  { rule with weight := bonus * slack.stretch rule.weight }

/-- The automaton with the slack built in, all but the δ. -/
def relax (slack : Slack K) (shape : Shape) (B : Automaton K) : Automaton K where
  initial := B.initial.map fun start => (start.1, slack.factor.getD 1 * slack.margin * slack.stretch start.2)
  rules :=
    if slack.rate = none ∧ slack.tolerance = none ∧ slack.ratio = none then B.rules
    else B.rules.map (·.map (slack.relaxRule shape))

theorem rulesOf_relax (B : Automaton K) (q : Nat) : (slack.relax shape B).rulesOf q = (B.rulesOf q).map (slack.relaxRule shape) := by
  simp only [relax, Automaton.rulesOf]
  split
  next plain =>
    have : slack.relaxRule shape = id := funext fun _ => by simp [relaxRule, grantedToNode, margin, stretch, plain]
    simp [this]
  next => simp only [Array.getD_eq_getD_getElem?, Array.getElem?_map]; cases B.rules[q]? <;> rfl

private theorem stretch_sum {α : Type} (h : slack.Valid) (items : List α) (f : α → K) :
    slack.stretch (sum items f) = ∑ item ∈ items, slack.stretch (f item) := by
  induction items <;> simp_all [stretch, Laws.stretch_add _ _ h.2.2.2]

private theorem product_relaxed (v : Valuation K) (children : List Nat) (trees : List Tree) :
    product (fun q tree => slack.granted shape tree * slack.stretch (v q tree)) children trees =
      power (slack.rate.getD 1) (trees.map (Tree.size shape)).sum * power slack.margin (trees.map (Tree.size .tree)).sum
        * slack.stretch (product v children trees) := by
  induction children generalizing trees with
  | nil => cases trees <;> simp [product, stretch, power]
  | cons child children ih =>
    cases trees with
    | nil => simp [product, stretch]
    | cons tree trees =>
      rw [product, ih]
      simp only [product, granted, stretch, Laws.stretch_mul, List.map_cons, List.sum_cons, power_add]
      ac_rfl

private theorem rule_relaxed (v : Valuation K) (rule : Rule K) (tree : Tree) :
    (slack.relaxRule shape rule).weight *
        weighRest (fun q tree => slack.granted shape tree * slack.stretch (v q tree)) rule.symbol rule.children tree =
      slack.granted shape tree * slack.stretch (rule.weight * weighRest v rule.symbol rule.children tree) := by
  obtain ⟨_ | symbol, children, weight⟩ := rule
  · simp only [relaxRule, weighRest, Tree.after, product_relaxed]
    simp [granted, stretch, Laws.stretch_mul]
    ac_rfl
  · obtain ⟨root, trees⟩ := tree
    by_cases applies : root = symbol ∧ children.length = trees.length
    · simp only [relaxRule, weighRest, Tree.after, applies, ↓reduceIte, product_relaxed]
      simp only [granted, grantedToNode, stretch, Laws.stretch_mul, Tree.size, power_add, Option.isSome_some, ↓reduceIte]
      split <;> simp [power] <;> ac_rfl
    · have zero (w : Valuation K) : weighRest w (some symbol) children (.node root trees) = 0 := by
        by_cases same : root = symbol <;> simp_all [weighRest, Tree.after, product_of_length_ne]
      simp [zero, stretch]

theorem Valid.weight_relax (h : slack.Valid) (B : Automaton K) (tree : Tree) :
    (slack.relax shape B).weight tree = fun n => slack.allowed shape tree (B.weight tree n) := by
  have runs (n) : (slack.relax shape B).runs n = fun q tree => slack.granted shape tree * slack.stretch (B.runs n q tree) := by
    induction n with
    | zero => simp [Automaton.runs, stretch]
    | succ n ih =>
      funext q tree
      simp only [Automaton.runs, Automaton.step, ih, rulesOf_relax, sum_map, stretch_sum h, mul_sum]
      exact sum_congr fun rule _ => rule_relaxed ..
  funext n
  simp only [Automaton.weight, runs, allowed_eq, stretch_sum h, mul_sum]
  simp only [relax, sum_map, stretch, Laws.stretch_mul]
  exact sum_congr fun _ _ => by ac_rfl

end Slack

end Simatrix

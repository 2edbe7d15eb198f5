import Simatrix.Refutations.Endless
import Simatrix.Statements.Inclusion

/-!
# Refutations by a loop

Let a(n) and b(n) be the weights of a lasso's input with n rounds, on the left and on the right. A chain
between the unrolled automata proves the *geometric law* scale·gainⁿ·b(n) ≤ a(n). If a round gains more
than the slack grants it, and a(n) is not zero for ever more n, then no factor is enough.
-/

namespace Simatrix

structure Growth (K : Type) where
  lasso : Lasso
  scale : K
  gain : K
  /-- The law is about the right automaton with this rate and this ratio. -/
  rate : Option K
  ratio : Option Rat
  chain : Chain K

variable {K : Type} [Semiring K] [Laws K] {shape : Shape} {A B : Automaton K}

/-- What the rate and the tolerance grant to a round that adds this much to the two sizes of a tree. -/
def Slack.grantedToRound (slack : Slack K) (size nodeCount : Nat) : K :=
  quickPower (slack.rate.getD 1) size * quickPower slack.margin nodeCount

theorem Slack.granted_input (slack : Slack K) (lasso : Lasso) (subtree : Nat → Tree) (rounds : Nat) :
    slack.granted shape (lasso.input subtree rounds) = slack.granted shape (lasso.input subtree 0) *
      power (slack.grantedToRound (sizeOfSteps (fun d => (subtree d).size shape) lasso.cycle)
        (sizeOfSteps (fun d => (subtree d).size .tree) lasso.cycle)) rounds := by
  simp only [granted, grantedToRound, lasso.size_input _ _ rounds, quickPower_eq, power_add, power_mul, mul_power]
  ac_rfl

/-- The arithmetic of the rule. `b` is the right weight before any factor, rate or tolerance. -/
private theorem outgrown {a b : Nat → K} {low high large small : K} (hlow : Positive low) (hsmall : Positive small)
    (faster : ¬ large ≤ small) (hb : ∀ n, 0 ≤ b n) (endless : ∀ least, ∃ n, least ≤ n ∧ Positive (a n))
    (law : ∀ n, b n * (low * power large n) ≤ a n) (included : ∀ n, a n ≤ b n * (high * power small n)) : False := by
  obtain ⟨first, passes⟩ := outgrows hsmall faster hlow high
  obtain ⟨n, late, accepted⟩ := endless first
  have positive : Positive (b n) := ⟨hb n, fun zero => accepted.not_le_zero (by simpa [zero] using included n)⟩
  exact passes n late (positive.cancel (le_trans (law n) (included n)))

variable [WeakLinks K]

def Growth.slack (growth : Growth K) : Slack K := { rate := growth.rate, ratio := growth.ratio }

/-- Checks the geometric law, and that the left accepts infinitely many of the inputs. -/
def Growth.checkLaw (growth : Growth K) (shape : Shape) (A B : Automaton K) (valid : growth.slack.Valid)
    (hB : B.HasNoSilentStep) (sizes : 0 < growth.lasso.nodes.size ∧ 0 < growth.lasso.cycle.length) :
    Check (A.HasNoSilentStep ∧ ∀ tree, Spells growth.lasso.nodes tree →
      let input := growth.lasso.input (tree ∘ growth.lasso.node)
      (∀ least, ∃ n, least ≤ n ∧ Positive (A.total (input n))) ∧
      ∀ n, growth.scale * power growth.gain n * growth.slack.allowed shape (input n) (B.total (input n)) ≤ A.total (input n)) := do
  let ⟨left, hA, hleft, weighsLeft⟩ ← unroll A growth.lasso 1 1 sizes
  let ⟨right, hrelaxed, hright, weighsRight⟩ ← unroll (growth.slack.relax shape B) growth.lasso growth.scale growth.gain sizes
  let ⟨endless⟩ ← checkEndless left hleft growth.lasso.cycle.length
  let ⟨atMost, _⟩ ← within "the law of growth" (checkChain growth.chain right left)
  return ⟨hA, fun tree spells => ⟨by simpa [weighsLeft tree spells] using endless, fun n => by
    have relaxed (input) : (growth.slack.relax shape B).total input = growth.slack.allowed shape input (B.total input) :=
      (hrelaxed.weight_settles input).unique (valid.weight_relax B input ▸ (hB.weight_settles input).map _)
    have le : right.total _ ≤ left.total _ :=
      ((hright.weight_settles _).limitAtMost_iff (hleft.weight_settles _)).1 (atMost (stepWord (growth.lasso.cycle.length * n)))
    simpa [weighsLeft tree spells, weighsRight tree spells, relaxed] using le⟩⟩

def Growth.checkUnbounded (growth : Growth K) (shape : Shape) (slack : Slack K) (A B : Automaton K) :
    Check (Claim.unbounded.Holds shape slack A B) := do
  let lasso := growth.lasso
  let ⟨earlier, sizes⟩ ← require (ChildrenAreEarlier lasso.nodes ∧ 0 < lasso.nodes.size ∧ 0 < lasso.cycle.length) "the loop is empty"
  let ⟨valid⟩ ← growth.slack.checkValid
  let ⟨hscale, _, _, nonneg⟩ ← require (Positive growth.scale ∧ Positive growth.gain ∧ A.Nonneg ∧ B.Nonneg)
    "the law has a weight that is zero or negative"
  let ⟨plain, anyLength⟩ ← restrictTo (slack.delta = none ∧ slack.length = none) "a loop beside a δ"
  let ⟨hB⟩ ← restrictTo B.HasNoSilentStep "a loop in an automaton with silent steps"
  let ⟨hA, law⟩ ← growth.checkLaw shape A B valid hB sizes
  let ⟨sameRatio⟩ ← restrictTo (growth.ratio.getD 1 = slack.ratio.getD 1) "a law of growth for another ratio than that of the claim"
  let ⟨size, sized⟩ ← measureNodes shape lasso.nodes earlier
  let ⟨count, counted⟩ ← measureNodes .tree lasso.nodes earlier
  let toRound (slack : Slack K) :=
    slack.grantedToRound (sizeOfSteps (size ∘ lasso.node) lasso.cycle) (sizeOfSteps (count ∘ lasso.node) lasso.cycle)
  let ⟨hsmall, hrate⟩ ← restrictTo (Positive (toRound slack) ∧ Positive (growth.rate.getD 1)) "the rate zero"
  let ⟨faster⟩ ← require (¬ growth.gain * toRound growth.slack ≤ toRound slack) "a round gains no more than the slack grants it"
  return ⟨fun factor _ included => by
    obtain ⟨tree, spells⟩ := exists_trees earlier
    obtain ⟨endless, law⟩ := law tree spells
    let input := lasso.input (tree ∘ lasso.node)
    have inside (d) : lasso.node d < lasso.nodes.size := by unfold Lasso.node; omega
    have granted (slack : Slack K) (n) :
        slack.granted shape (input n) = slack.granted shape (input 0) * power (toRound slack) n := by
      have := slack.granted_input (shape := shape) lasso (tree ∘ lasso.node) n
      simp only [Function.comp_apply, sized tree spells _ (inside _), counted tree spells _ (inside _)] at this
      exact this
    have margin : growth.slack.margin = 1 := Laws.margin_zero
    have stretch : growth.slack.stretch = slack.stretch := by unfold Slack.stretch; rw [← sameRatio]; rfl
    refine outgrown (b := fun n => slack.stretch (B.total (input n))) (low := growth.scale * growth.slack.granted shape (input 0))
      (high := factor * slack.margin * slack.granted shape (input 0))
      (hscale.mul ((hrate.power _).mul ((margin ▸ positive_one).power _))) hsmall faster
      (fun n => stretch_nonneg (sameRatio ▸ valid.2.2.2) (weighVector_admitted nonneg.1 nonneg.value_nonneg _)) endless
      (fun n => le_trans (le_of_eq ?_) (law n)) fun n => ?_
    · rw [Slack.allowed_eq, granted _ n, margin, stretch, mul_power, show growth.slack.factor.getD 1 = 1 from rfl]
      simp only [one_mul, input, lasso]
      ac_rfl
    · simp only [Included, plain] at included
      have le := ((hA.weight_settles (input n)).limitAtMost_iff ((hB.weight_settles (input n)).map _)).1
        (included (input n) (by simp [Tree.HasLength, anyLength]))
      refine le_trans le (le_of_eq ?_)
      rw [Slack.allowed_eq]
      show factor * slack.margin * slack.granted shape (input n) * slack.stretch (B.total (input n)) = _
      rw [granted _ n]
      ac_rfl⟩

end Simatrix

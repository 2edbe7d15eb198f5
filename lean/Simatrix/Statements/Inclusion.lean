import Simatrix.Links.Chain
import Simatrix.Statements.Slack

/-!
# Inclusions and equivalences, by chains

This file also has the two facts about an inclusion that refutations use: it holds for sets of trees, and
it survives making the left automaton lighter and the right one heavier.
-/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K] {slack : Slack K} {shape : Shape} {A B : Automaton K}

theorem Included.of_atMost (valid : slack.Valid) (plain : slack.delta = none) (h : A ⊑ slack.relax shape B) :
    Included shape slack A B := by
  simp only [Included, plain]
  exact fun tree _ => valid.weight_relax B tree ▸ h tree

theorem Included.of_atMost_as_it_is (h : A ⊑ B) : Included shape {} A B :=
  fun tree _ => by simpa [Slack.allowed] using h tree

/-- An inclusion holds for each finite set of trees, whether or not it has a δ. -/
theorem Included.on_set [LimitsAdd K] (h : Included shape slack A B) (valid : slack.Valid) (hA : A.Nonneg) (hB : B.Nonneg)
    {set : List Tree} (nodup : set.Nodup) (lengths : ∀ tree ∈ set, tree.HasLength slack.length) :
    (fun n => ∑ tree ∈ set, A.weight tree n)
      ≼ fun n => ∑ tree ∈ set, slack.allowed shape tree (B.weight tree n) + slack.delta.getD 0 := by
  unfold Included at h
  split at h
  next plain =>
    simpa [plain] using LimitAtMost.sum (fun tree mem => h tree (lengths tree mem)) (fun tree _ => hA.weight_rising tree)
      fun tree _ => valid.allowed_rising tree (hB.weight_rising tree)
  next delta => simpa [delta] using h set nodup lengths

theorem Included.mono [LimitsAdd K] {lighter heavier : Automaton K} (h : Included shape slack A B) (valid : slack.Valid)
    (nonneg : lighter.Nonneg ∧ A.Nonneg ∧ B.Nonneg ∧ heavier.Nonneg) (left : lighter ⊑ A) (right : B ⊑ heavier) :
    Included shape slack lighter heavier := by
  obtain ⟨hlighter, hA, hB, hheavier⟩ := nonneg
  unfold Included at h ⊢
  split at h
  · exact fun tree length => (left tree).trans ((h tree length).trans (valid.allowed_limit tree (right tree)))
  · intro set nodup lengths
    have rising {C : Automaton K} (hC : C.Nonneg) (tree) (_ : tree ∈ set) :=
      valid.allowed_rising (shape := shape) tree (hC.weight_rising tree)
    refine (LimitAtMost.sum (fun tree _ => left tree) (fun tree _ => hlighter.weight_rising tree)
      fun tree _ => hA.weight_rising tree).trans ((h set nodup lengths).trans ?_)
    exact LimitsAdd.add (.sum (fun tree _ => valid.allowed_limit tree (right tree)) (rising hB) (rising hheavier)) (.refl _)
      (.sum (rising hB)) (.sum (rising hheavier)) (.const _) (.const _)

variable [WeakLinks K]

/-- An equality is the only claim that has a meaning for negative weights. -/
def checkSigns (A B : Automaton K) : Check (A.Nonneg ∧ B.Nonneg) :=
  restrictTo _ "negative weights in another claim than an exact equivalence"

def checkInclusion (shape : Shape) (slack : Slack K) (chain : Chain K) (A B : Automaton K) : Check (Included shape slack A B) := do
  let ⟨valid⟩ ← slack.checkValid
  let ⟨plain⟩ ← require (slack.delta = none) "a chain proves a δ only with a residual automaton"
  let _ ← checkSigns A B
  let ⟨atMost, _⟩ ← checkChain chain A (slack.relax shape B)
  return ⟨.of_atMost valid plain atMost⟩

/-- Checks that two automata give every tree the same weight. The `converse` is not needed after a chain of equalities. -/
def checkEquality (chain converse : Chain K) (A B : Automaton K) : Check (A ⊑ B ∧ B ⊑ A) := do
  let ⟨there, back⟩ ← checkChain chain A B
  if equal : chain.isEquality then return ⟨there, back equal⟩
  else return ⟨there, (← within "the converse" (checkChain converse B A)).proof.1⟩

def checkEquivalence (shape : Shape) (slack : Slack K) (chain converse : Chain K) (A B : Automaton K) :
    Check (Included shape slack A B ∧ Included shape slack B A) := do
  match (dependent := true) slack with
  | ⟨none, none, none, none, none, none⟩ =>
    let ⟨there, back⟩ ← checkEquality chain converse A B
    return ⟨.of_atMost_as_it_is there, .of_atMost_as_it_is back⟩
  | ⟨none, none, none, some _, none, none⟩ =>
    let ⟨there⟩ ← checkInclusion shape _ chain A B
    let ⟨back⟩ ← within "the converse" (checkInclusion shape _ converse B A)
    return ⟨there, back⟩
  | _ => throw (.rejected "an equivalence has no parameter but a tolerance")

end Simatrix

import Simatrix.Statements.Inclusion

/-!
# Finite sets of words

A δ is about sets, which are lists without repeats. A set is taken apart by the first letter of its words
(`tails`), and put together by putting letters before other sets (`extend`).
-/

namespace Simatrix

variable {A B : Automaton Rat} {set : List Tree} {slack : Slack Rat} {shape : Shape}

/-- The symbol at the root of a tree, and its number of children. -/
def Tree.head : Tree → String × Nat
  | .node symbol children => (symbol, children.length)

/-- What is left of a word after a transition with this `symbol`. -/
def Tree.tail (tree : Tree) (symbol : Option String) : Option Tree :=
  match tree.after symbol with
  | some [rest] => some rest
  | _ => none

theorem Tree.tail_eq_some {tree rest : Tree} {symbol : Option String} :
    tree.tail symbol = some rest ↔ tree = symbol.elim rest (.node · [rest]) := by
  obtain ⟨root, children⟩ := tree
  cases symbol with
  | none => simp [tail, after]
  | some symbol =>
    by_cases same : root = symbol
    · match children with
      | [] | [_] | _ :: _ :: _ => simp [tail, after, same]
    · simp [tail, after, same]

def tails (symbol : Option String) (set : List Tree) : List Tree := set.filterMap (·.tail symbol)

theorem nodup_tails (nodup : set.Nodup) (symbol : Option String) : (tails symbol set).Nodup :=
  List.Pairwise.filterMap _ (fun _ _ differ _ first _ second same =>
    differ (by rw [Tree.tail_eq_some.1 first, Tree.tail_eq_some.1 second, same])) nodup

theorem sum_transition (v : Valuation Rat) (symbol : Option String) (target : Nat) :
    ∑ tree ∈ set, weighRest v symbol [target] tree = ∑ rest ∈ tails symbol set, v target rest := by
  rw [tails, sum_filterMap]
  refine sum_congr fun tree _ => ?_
  match after : tree.after symbol with
  | none | some [] | some [_] | some (_ :: _ :: _) => simp [weighRest, Tree.tail, after, product]

/-- A sum to which only one tree adds anything. -/
theorem sum_le_of_one_tree (nodup : set.Nodup) {f : Tree → Rat} {bound : Rat} (only : Tree) (nonneg : 0 ≤ bound)
    (here : only ∈ set → f only ≤ bound) (elsewhere : ∀ tree ∈ set, tree ≠ only → f tree = 0) : sum set f ≤ bound := by
  induction set with
  | nil => exact nonneg
  | cons tree set ih =>
    rw [List.nodup_cons] at nodup
    by_cases same : tree = only
    · rw [sum_cons, sum_eq_zero fun other mem => elsewhere other (by simp [mem]) (by grind)]
      simpa [same] using here (by simp [same])
    · rw [sum_cons, elsewhere tree (by simp) same, zero_add]
      exact ih nodup.2 (fun mem => here (by simp [mem])) fun _ mem => elsewhere _ (by simp [mem])

theorem sum_final_le_one (nodup : set.Nodup) (v : Valuation Rat) (symbol : Option String) :
    ∑ tree ∈ set, weighRest v symbol [] tree ≤ 1 := by
  refine sum_le_of_one_tree nodup (.node (symbol.getD "") []) (by decide) (fun _ => ?_) fun ⟨root, children⟩ _ other => ?_
  · cases symbol <;> simp [weighRest, Tree.after, product]
  · cases symbol with
    | none => simp [weighRest, Tree.after, product]
    | some symbol => by_cases same : root = symbol <;> cases children <;> simp_all [weighRest, Tree.after, product]

/-- The words of a set with a letter before them, or with `none` just the word that ends here. -/
def extend (symbol : String) : Option (List Tree) → List Tree
  | none => [.node symbol []]
  | some set => set.map (.node symbol [·])

theorem head_of_mem_extend {symbol : String} {rest : Option (List Tree)} {tree : Tree} (h : tree ∈ extend symbol rest) :
    tree.head = (symbol, rest.isSome.toNat) := by
  cases rest with
  | none => simp_all [extend, Tree.head]
  | some _ => obtain ⟨_, _, rfl⟩ := List.mem_map.1 h; rfl

theorem nodup_extend (symbol : String) {rest : Option (List Tree)} (h : ∀ set, rest = some set → set.Nodup) :
    (extend symbol rest).Nodup := by
  cases rest with
  | none => simp [extend]
  | some set => exact List.Pairwise.map _ (by simp) (h set rfl)

/-! ## Statements about automata without silent steps -/

def AllOfLength (length : Option Nat) (set : List Tree) : Prop := ∀ tree ∈ set, tree.HasLength length

/-- No set weighs more on the left than the `factor` and the `delta` allow. -/
def SetsBounded (A B : Automaton Rat) (length : Option Nat) (factor delta : Rat) : Prop :=
  ∀ set : List Tree, set.Nodup → AllOfLength length set → sum set A.total ≤ factor * sum set B.total + delta

/-- The slack has nothing but a factor, a δ and a length. -/
abbrev Slack.IsForSets (slack : Slack Rat) : Prop := slack.rate = none ∧ slack.tolerance = none

private theorem limits_of_set (hA : A.HasNoSilentStep) (hB : B.HasNoSilentStep) (plain : slack.IsForSets) (delta : Rat) :
    ((fun n => ∑ tree ∈ set, A.weight tree n) ≼ fun n => ∑ tree ∈ set, slack.allowed shape tree (B.weight tree n) + delta) ↔
      sum set A.total ≤ slack.factor.getD 1 * sum set B.total + delta := by
  have allowed (tree weight) : slack.allowed shape tree weight = slack.factor.getD 1 * weight := by
    simp only [Slack.allowed, plain.1, plain.2, Option.getD_none, Laws.margin_zero, one_power, mul_one]
    rfl
  simp only [allowed, ← mul_sum]
  exact (SettlesAt.sum fun tree _ => hA.weight_settles tree).limitAtMost_iff
    ((SettlesAt.sum fun tree _ => hB.weight_settles tree).map (slack.factor.getD 1 * · + delta))

theorem SetsBounded.included {delta : Rat} (h : SetsBounded A B slack.length (slack.factor.getD 1) delta)
    (hA : A.HasNoSilentStep) (hB : B.HasNoSilentStep) (plain : slack.IsForSets) (hasDelta : slack.delta = some delta) :
    Included shape slack A B := by
  simp only [Included, hasDelta]
  exact fun set nodup lengths => (limits_of_set hA hB plain delta).2 (h set nodup lengths)

/-- Some sets weigh as good as `left` in `A`, and at most `right` in `B`. -/
structure Separation (A B : Automaton Rat) (length : Option Nat) where
  left : Rat
  right : Rat
  sound : ∀ factor delta, 0 ≤ factor → SetsBounded A B length factor delta → left ≤ factor * right + delta

/-- The automata whose sets can be weighed. -/
abbrev Automaton.IsPlain (A : Automaton Rat) : Prop := A.Nonneg ∧ A.HasNoSilentStep

def checkPlain (A : Automaton Rat) : Check A.IsPlain := do
  let ⟨nonneg⟩ ← require A.Nonneg "a δ cannot be about negative weights"
  let ⟨visible⟩ ← restrictTo A.HasNoSilentStep "a set of words or a grid in an automaton with silent steps"
  return ⟨nonneg, visible⟩

/-- A refutation by sets: the inclusion fails, or it fails for every factor. -/
def Separation.check (separation : Separation A B slack.length) (shape : Shape) (hA : A.IsPlain) (hB : B.IsPlain) (claim : Claim) :
    Check (claim.Holds shape slack A B) := do
  let ⟨valid⟩ ← slack.checkValid
  let ⟨plain⟩ ← require slack.IsForSets "a set says nothing beside a rate or a tolerance"
  have bounded (factor : Option Rat) (nonneg : 0 ≤ factor.getD 1) (h : Included shape { slack with factor } A B) :
      separation.left ≤ factor.getD 1 * separation.right + slack.delta.getD 0 :=
    separation.sound _ _ nonneg fun _ nodup lengths =>
      (limits_of_set (slack := { slack with factor }) hA.2 hB.2 plain _).1 (h.on_set ⟨nonneg, valid.2⟩ hA.1 hB.1 nodup lengths)
  match (dependent := true) claim with
  | .notIncluded =>
    let ⟨heavy⟩ ← require (¬ separation.left ≤ slack.factor.getD 1 * separation.right + slack.delta.getD 0) "the set is not too heavy"
    return ⟨fun h => heavy (bounded slack.factor valid.1 h)⟩
  | .unbounded =>
    let ⟨zero, heavy⟩ ← require (separation.right = 0 ∧ ¬ separation.left ≤ slack.delta.getD 0) "some factor may cover the set"
    return ⟨fun factor nonneg h => heavy (by simpa [zero] using bounded (some factor) nonneg h)⟩
  | _ => throw (.rejected "a set does not show this claim")

end Simatrix

import Simatrix.Theory.Limits

/-!
# The runs of an automaton

A *valuation* gives each state a weight for each tree. `Automaton.step` makes one valuation of another,
and `Automaton.runs` repeats that, starting from zero.
-/

namespace Simatrix

abbrev Valuation (K : Type) := Nat → Tree → K

variable {K α β : Type} [Semiring K] {A B C : Automaton K} {relation : Relation} {v w : Valuation K}

/-- The sum of a valuation over a sparse vector of states. -/
def weighVector (vector : List (Nat × K)) (v : Valuation K) (tree : Tree) : K :=
  ∑ entry ∈ vector, entry.2 * v entry.1 tree

theorem weight_eq (tree : Tree) (n : Nat) : A.weight tree n = weighVector A.initial (A.runs n) tree := rfl

/-- `A` gives no tree more weight than `B`. -/
def AtMost (A B : Automaton K) : Prop := ∀ tree, A.weight tree ≼ B.weight tree

infix:50 " ⊑ " => AtMost

theorem AtMost.refl (A : Automaton K) : A ⊑ A := fun _ => .refl _

theorem AtMost.trans (hab : A ⊑ B) (hbc : B ⊑ C) : A ⊑ C := fun tree => (hab tree).trans (hbc tree)

/-! ## Trees are well founded -/

theorem Tree.smaller_of_after {tree : Tree} {symbol : String} {rest : List Tree}
    (h : tree.after (some symbol) = some rest) {child : Tree} (mem : child ∈ rest) : sizeOf child < sizeOf tree := by
  obtain ⟨root, children⟩ := tree
  obtain ⟨_, rfl⟩ : root = symbol ∧ children = rest := by simpa [Tree.after] using h
  have := List.sizeOf_lt_of_mem mem
  simp; omega

theorem measure_induction (measure : α → Nat) {property : α → Prop}
    (step : ∀ a, (∀ b, measure b < measure a → property b) → property a) (a : α) : property a :=
  step a fun b _ => measure_induction measure step b
termination_by measure a

/-- A definition by recursion on smaller arguments defines something. -/
theorem exists_fixpoint [Nonempty β] (measure : α → Nat) (F : (α → β) → α → β)
    (h : ∀ f g a, (∀ b, measure b < measure a → f b = g b) → F f a = F g a) : ∃ f : α → β, ∀ a, f a = F f a := by
  let stage (n : Nat) : α → β := n.repeat F fun _ => Classical.ofNonempty
  have stable (m) : ∀ n a, measure a < m → measure a < n → stage m a = stage n a := by
    induction m with
    | zero => omega
    | succ m ih =>
      intro n a hm hn
      obtain _ | n := n
      · omega
      · exact h _ _ a fun b _ => ih n b (by omega) (by omega)
  exact ⟨fun a => stage (measure a + 1) a, fun a => h _ _ a fun b smaller => stable _ _ b smaller (by omega)⟩

theorem weighRest_congr_of_smaller {tree : Tree} (h : ∀ q child, sizeOf child < sizeOf tree → v q child = w q child)
    (symbol : String) (children : List Nat) :
    weighRest v (some symbol) children tree = weighRest w (some symbol) children tree := by
  unfold weighRest
  split
  next after => exact product_congr fun _ _ mem => h _ _ (Tree.smaller_of_after after (List.of_mem_zip mem).2)
  next => rfl

/-! ## Properties of all rules -/

def Automaton.size (A : Automaton K) : Nat := A.rules.size

theorem Automaton.rulesOf_beyond {q : Nat} (h : A.size ≤ q) : A.rulesOf q = [] := by
  simp [rulesOf, Array.getElem?_eq_none h]

/-- Every item in every row has the property. -/
def AllIn (rows : Array (List α)) (property : α → Prop) : Prop := ∀ i, ∀ item ∈ rows.getD i [], property item

instance (rows : Array (List α)) (property : α → Prop) [DecidablePred property] : Decidable (AllIn rows property) :=
  decidable_of_iff (rows.all (·.all (property ·)) = true) <| by
    simp only [AllIn, Array.all_eq_true, List.all_eq_true, decide_eq_true_eq, Array.getD_eq_getD_getElem?]
    refine forall_congr' fun i => ?_
    by_cases inside : i < rows.size
    · rw [Array.getElem?_eq_getElem inside]
      exact ⟨(· inside), fun h _ => h⟩
    · simp [inside]

/-- No weight of the automaton would turn the relation round. -/
def Automaton.Admitted (A : Automaton K) (relation : Relation) : Prop :=
  (∀ start ∈ A.initial, relation.Admits start.2) ∧ AllIn A.rules (relation.Admits ·.weight)

abbrev Automaton.Nonneg (A : Automaton K) : Prop := A.Admitted .atMost

abbrev Automaton.HasNoSilentStep (A : Automaton K) : Prop := AllIn A.rules (·.symbol.isSome)

variable [Laws K]

instance : Decidable (A.Admitted relation) := inferInstanceAs (Decidable (_ ∧ _))

theorem Automaton.nonneg [Selective K] (A : Automaton K) : A.Nonneg :=
  ⟨fun _ _ => Selective.zero_le _, fun _ _ _ => Selective.zero_le _⟩

@[simp] theorem weighRest_silent (v : Valuation K) (child : Nat) (tree : Tree) :
    weighRest v none [child] tree = v child tree := by
  simp [weighRest, Tree.after, product]

theorem weighRest_admitted (h : ∀ q tree, relation.Admits (v q tree)) (symbol children tree) :
    relation.Admits (weighRest v symbol children tree) := by
  unfold weighRest
  split
  · exact .product h _ _
  · exact .zero

theorem weighRest_nonneg (h : ∀ q tree, 0 ≤ v q tree) (symbol children tree) : 0 ≤ weighRest v symbol children tree :=
  weighRest_admitted (relation := .atMost) h ..

theorem weighRest_related (hv : ∀ q tree, relation.Admits (v q tree)) (h : ∀ q tree, relation.Holds (v q tree) (w q tree))
    (symbol children tree) : relation.Holds (weighRest v symbol children tree) (weighRest w symbol children tree) := by
  unfold weighRest
  split
  · exact .product hv fun _ _ _ => h _ _
  · exact .refl _

theorem weighVector_admitted {vector : List (Nat × K)} (hx : ∀ entry ∈ vector, relation.Admits entry.2)
    (hv : ∀ q tree, relation.Admits (v q tree)) (tree : Tree) : relation.Admits (weighVector vector v tree) :=
  .sum fun entry mem => (hx entry mem).mul (hv _ _)

theorem weighVector_related {vector : List (Nat × K)} {tree : Tree} (hx : ∀ entry ∈ vector, relation.Admits entry.2)
    (h : ∀ q, relation.Holds (v q tree) (w q tree)) : relation.Holds (weighVector vector v tree) (weighVector vector w tree) :=
  .sum fun entry mem => (h _).mul_left (hx entry mem)

namespace Automaton.Admitted

theorem step (hA : A.Admitted relation) (hv : ∀ q tree, relation.Admits (v q tree)) (q tree) :
    relation.Admits (A.step v q tree) :=
  .sum fun rule mem => (hA.2 q rule mem).mul (weighRest_admitted hv ..)

theorem runs (hA : A.Admitted relation) (n q tree) : relation.Admits (A.runs n q tree) := by
  induction n generalizing q tree with
  | zero => exact .zero
  | succ n ih => exact hA.step ih q tree

theorem step_related (hA : A.Admitted relation) (hv : ∀ q tree, relation.Admits (v q tree))
    (h : ∀ q tree, relation.Holds (v q tree) (w q tree)) (q tree) : relation.Holds (A.step v q tree) (A.step w q tree) :=
  .sum fun rule mem => (weighRest_related hv h ..).mul_left (hA.2 q rule mem)

theorem runs_nonneg (hA : A.Nonneg) (n q tree) : 0 ≤ A.runs n q tree := hA.runs n q tree

theorem weight_nonneg (hA : A.Nonneg) (tree n) : 0 ≤ A.weight tree n :=
  weighVector_admitted hA.1 (hA.runs n) tree

theorem runs_rising (hA : A.Nonneg) (q tree) : Rising fun n => A.runs n q tree := by
  intro m
  induction m generalizing q tree with
  | zero => exact fun n _ => hA.runs n q tree
  | succ m ih =>
    intro n le
    obtain _ | n := n
    · omega
    · exact hA.step_related (hA.runs m) (fun q tree => ih q tree n (by omega)) q tree

theorem weighRest_rising (hA : A.Nonneg) (symbol children tree) :
    Rising fun n => weighRest (A.runs n) symbol children tree :=
  fun m n le => weighRest_related (hA.runs m) (fun q tree => hA.runs_rising q tree m n le) ..

theorem weight_rising (hA : A.Nonneg) (tree) : Rising (A.weight tree) :=
  .sum fun start mem => (hA.runs_rising start.1 tree).mul_left (hA.1 start mem)

/-- The runs stay below any valuation that a step does not raise. -/
theorem runs_le (hA : A.Nonneg) (hv : ∀ q tree, 0 ≤ v q tree) (h : ∀ q tree, A.step v q tree ≤ v q tree) (n q tree) :
    A.runs n q tree ≤ v q tree := by
  induction n generalizing q tree with
  | zero => exact hv q tree
  | succ n ih => exact le_trans (hA.step_related (hA.runs n) ih q tree) (h q tree)

theorem le_step (hA : A.Nonneg) (hv : ∀ q tree, 0 ≤ v q tree) {q : Nat} {rule : Rule K} (mem : rule ∈ A.rulesOf q) (tree) :
    rule.weight * weighRest v rule.symbol rule.children tree ≤ A.step v q tree :=
  le_sum (f := fun rule : Rule K => rule.weight * weighRest v rule.symbol rule.children tree)
    (fun rule mem => mul_nonneg (hA.2 q rule mem) (weighRest_nonneg hv ..)) mem

theorem le_weighVector (hA : A.Nonneg) (hv : ∀ q tree, 0 ≤ v q tree) {start : Nat × K} (mem : start ∈ A.initial) (tree) :
    start.2 * v start.1 tree ≤ weighVector A.initial v tree :=
  le_sum (f := fun start : Nat × K => start.2 * v start.1 tree) (fun start mem => mul_nonneg (hA.1 start mem) (hv ..)) mem

end Automaton.Admitted

/-! ## Without silent steps, the runs settle -/

/-- What a state gives a tree, in an automaton without silent steps. -/
noncomputable def Automaton.value (A : Automaton K) : Valuation K := fun q tree => A.runs (sizeOf tree + 1) q tree

/-- The weight of a tree, in such an automaton. -/
noncomputable def Automaton.total (A : Automaton K) (tree : Tree) : K := weighVector A.initial A.value tree

namespace Automaton.HasNoSilentStep

theorem step_congr (hA : A.HasNoSilentStep) {tree : Tree}
    (h : ∀ q child, sizeOf child < sizeOf tree → v q child = w q child) (q : Nat) : A.step v q tree = A.step w q tree :=
  sum_congr fun rule mem => by
    obtain ⟨symbol, eq⟩ := Option.isSome_iff_exists.1 (hA q rule mem)
    rw [eq, weighRest_congr_of_smaller h]

theorem runs_eq_value (hA : A.HasNoSilentStep) (tree : Tree) : ∀ n q, sizeOf tree < n → A.runs n q tree = A.value q tree := by
  induction tree using measure_induction (sizeOf : Tree → Nat) with | step tree ih
  intro n q large
  obtain _ | n := n
  · omega
  · exact hA.step_congr (fun q child smaller => by rw [ih child smaller n q (by omega), ih child smaller _ q smaller]) q

theorem value_eq_step (hA : A.HasNoSilentStep) (q tree) : A.value q tree = A.step A.value q tree :=
  hA.step_congr (fun q child => hA.runs_eq_value child _ q) q

theorem runs_settle (hA : A.HasNoSilentStep) (q tree) : SettlesAt (A.runs · q tree) (A.value q tree) :=
  ⟨sizeOf tree + 1, fun n large => hA.runs_eq_value tree n q large⟩

theorem weight_settles (hA : A.HasNoSilentStep) (tree) : SettlesAt (A.weight tree) (A.total tree) :=
  .sum fun start _ => (hA.runs_settle start.1 tree).map (start.2 * ·)

end Automaton.HasNoSilentStep

theorem Automaton.Admitted.value_nonneg (hA : A.Nonneg) (q tree) : 0 ≤ A.value q tree := hA.runs _ q tree

end Simatrix

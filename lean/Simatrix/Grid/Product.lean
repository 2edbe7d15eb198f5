import Simatrix.Delta.Sets

/-!
# The product of two deterministic automata

A state of the product is a state of each side. Where a side cannot read on, it goes to the state beyond
its last one, which has no rules.
-/

namespace Simatrix

variable {A B : Automaton Rat}

def Rule.head (rule : Rule Rat) : String × Nat := (rule.symbol.getD "", rule.children.length)

/-- Each state has one rule at most for each letter, and one final weight. -/
abbrev Automaton.IsDeterministic (A : Automaton Rat) : Prop :=
  A.IsPlain ∧ AllIn A.rules (·.children.length ≤ 1) ∧ AllBelow A.size fun q => ((A.rulesOf q).map Rule.head).Nodup

theorem Automaton.IsDeterministic.nodup (h : A.IsDeterministic) (q : Nat) : ((A.rulesOf q).map Rule.head).Nodup :=
  if inside : q < A.size then h.2.2 q inside else by simp [A.rulesOf_beyond (Nat.le_of_not_lt inside)]

/-- The weight and the target of the rule of `q` for this `head`. -/
def Automaton.read (A : Automaton Rat) (q : Nat) (head : String × Nat) : Rat × Nat :=
  ((A.rulesOf q).find? (·.head = head)).elim (0, A.size) fun rule => (rule.weight, rule.children.headD A.size)

theorem Automaton.read_nonneg (hA : A.Nonneg) (q head) : 0 ≤ (A.read q head).1 := by
  unfold read
  cases found : (A.rulesOf q).find? (·.head = head) with
  | none => exact le_refl _
  | some rule => exact hA.2 q rule (List.mem_of_find?_eq_some found)

theorem weighRest_of_other_head {rule : Rule Rat} {tree : Tree} (visible : rule.symbol.isSome) (other : rule.head ≠ tree.head)
    (v : Valuation Rat) : weighRest v rule.symbol rule.children tree = 0 := by
  obtain ⟨symbol, eq⟩ := Option.isSome_iff_exists.1 visible
  obtain ⟨root, trees⟩ := tree
  by_cases same : root = symbol <;> simp_all [weighRest, Tree.after, Rule.head, Tree.head, product_of_length_ne]

namespace Automaton.IsDeterministic

private theorem value_eq (h : A.IsDeterministic) (q : Nat) (symbol : String) (trees : List Tree) :
    A.value q (.node symbol trees) = ((A.rulesOf q).find? (·.head = (symbol, trees.length))).elim 0
      fun rule => rule.weight * product A.value rule.children trees := by
  rw [h.1.2.value_eq_step, step]
  have visible : ∀ rule ∈ A.rulesOf q, rule.symbol.isSome := h.1.2 q
  have nodup := h.nodup q
  generalize A.rulesOf q = rules at visible nodup
  induction rules with
  | nil => rfl
  | cons rule rules ih =>
    simp only [List.forall_mem_cons, List.map_cons, List.nodup_cons] at visible nodup
    by_cases same : rule.head = (symbol, trees.length)
    · rw [sum_cons, sum_eq_zero fun other mem => by
        rw [weighRest_of_other_head (tree := .node symbol trees) (visible.2 other mem) fun eq => nodup.1 (List.mem_map.2 ⟨other, mem, eq.trans same.symm⟩), mul_zero]]
      obtain ⟨letter, eq⟩ := Option.isSome_iff_exists.1 visible.1
      obtain rfl : letter = symbol := by simpa [Rule.head, eq] using congrArg Prod.fst same
      simp [same, weighRest, Tree.after, eq]
    · rw [sum_cons, weighRest_of_other_head visible.1 (by exact same), ih visible.2 nodup.2]
      simp [same]

theorem value_final (h : A.IsDeterministic) (q : Nat) (symbol : String) : A.value q (.node symbol []) = (A.read q (symbol, 0)).1 := by
  rw [h.value_eq, read, List.length_nil]
  cases found : (A.rulesOf q).find? (·.head = (symbol, 0)) with
  | none => rfl
  | some rule =>
    have : rule.children = [] := by simpa [Rule.head] using congrArg Prod.snd (of_decide_eq_true (List.find?_some found :))
    simp [this, product]

theorem value_letter (h : A.IsDeterministic) (q : Nat) (symbol : String) (rest : Tree) :
    A.value q (.node symbol [rest]) = (A.read q (symbol, 1)).1 * A.value (A.read q (symbol, 1)).2 rest := by
  rw [h.value_eq, read, List.length_singleton]
  cases found : (A.rulesOf q).find? (·.head = (symbol, 1)) with
  | none => simp
  | some rule =>
    obtain ⟨child, children⟩ := List.length_eq_one_iff.1 (congrArg Prod.snd (of_decide_eq_true (List.find?_some found :)))
    simp [children, product]

end Automaton.IsDeterministic

/-- A transition or a final weight of the left automaton, with what the right one has for it. -/
structure ProductStep where
  symbol : String
  /-- It is 0 for a final weight, and 1 for a letter. -/
  arity : Nat
  left : Rat
  right : Rat
  target : Nat × Nat

def ProductStep.head (step : ProductStep) : String × Nat := (step.symbol, step.arity)

def productSteps (A B : Automaton Rat) (state : Nat × Nat) : List ProductStep :=
  (A.rulesOf state.1).map fun rule =>
    let left := A.read state.1 rule.head
    let right := B.read state.2 rule.head
    ⟨rule.head.1, rule.head.2, left.1, right.1, (left.2, right.2)⟩

/-- The step has the weights of both automata. -/
structure ProductStep.IsRight (step : ProductStep) (A B : Automaton Rat) (state : Nat × Nat) : Prop where
  arity : step.arity = 0 ∨ step.arity = 1
  nonneg : 0 ≤ step.left ∧ 0 ≤ step.right
  final : step.arity = 0 → A.value state.1 (.node step.symbol []) = step.left ∧ B.value state.2 (.node step.symbol []) = step.right
  letter : step.arity = 1 → ∀ rest, A.value state.1 (.node step.symbol [rest]) = step.left * A.value step.target.1 rest ∧
    B.value state.2 (.node step.symbol [rest]) = step.right * B.value step.target.2 rest

theorem productSteps_right (hA : A.IsDeterministic) (hB : B.IsDeterministic) {state : Nat × Nat} {step : ProductStep}
    (mem : step ∈ productSteps A B state) : step.IsRight A B state := by
  obtain ⟨rule, isRule, rfl⟩ := List.mem_map.1 mem
  have unary : rule.head.2 ≤ 1 := hA.2.1 _ rule isRule
  generalize rule.head = head at unary
  obtain ⟨symbol, arity⟩ := head
  exact ⟨by dsimp only at *; omega, ⟨A.read_nonneg hA.1.1 .., B.read_nonneg hB.1.1 ..⟩,
    fun (eq : arity = 0) => eq ▸ ⟨hA.value_final .., hB.value_final ..⟩,
    fun (eq : arity = 1) _ => eq ▸ ⟨hA.value_letter .., hB.value_letter ..⟩⟩

theorem heads_productSteps (state : Nat × Nat) : (productSteps A B state).map (·.head) = (A.rulesOf state.1).map Rule.head := by
  simp [productSteps, ProductStep.head]

theorem value_of_other_head (hA : A.HasNoSilentStep) {q : Nat} {tree : Tree} (other : tree.head ∉ (A.rulesOf q).map Rule.head) :
    A.value q tree = 0 := by
  rw [hA.value_eq_step]
  exact sum_eq_zero fun rule mem => by
    rw [weighRest_of_other_head (hA q rule mem) fun eq => other (List.mem_map.2 ⟨rule, mem, eq⟩), mul_zero]

/-! ## The length that is left -/

/-- A word of this length may end here. -/
abbrev MayEnd (length : Option Nat) : Prop := length.getD 0 = 0

def shorter (length : Option Nat) : Option Nat := length.map (· - 1)

theorem hasLength_final {symbol : String} {length : Option Nat} : (Tree.node symbol []).HasLength length ↔ MayEnd length := by
  cases length <;> simp [Tree.HasLength, Tree.size, MayEnd, eq_comm]

theorem hasLength_letter {symbol : String} {rest : Tree} {length : Option Nat} :
    (Tree.node symbol [rest]).HasLength length ↔ length ≠ some 0 ∧ rest.HasLength (shorter length) := by
  cases length <;> simp [Tree.HasLength, Tree.size, shorter]; omega

end Simatrix

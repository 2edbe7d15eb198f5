import Simatrix.Links.Link
import Simatrix.Links.Spreading

/-!
# Forward weak links where sums are maxima

The line of a state s of the source has the entries X[t,s]. Its demands are the rules of s, and an entry
answers one at once by a rule with the same symbol, or by staying where it is if the rule is silent.
The claim is that t attains X[t,s] times whatever the runs from s give, by induction on their depth.
-/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K] [Selective K] {S T : Automaton K} {X : Lines K}

/-- The runs from `t` give the `tree` at least `x`. -/
def Automaton.Attains (T : Automaton K) (t : Nat) (tree : Tree) (x : K) : Prop := ∃ depth, x ≤ T.runs depth t tree

namespace Automaton.Attains

variable {t : Nat} {tree : Tree} {x y : K}

theorem zero : T.Attains t tree 0 := ⟨0, le_refl _⟩

theorem mono (h : T.Attains t tree y) (le : x ≤ y) : T.Attains t tree x := h.imp fun _ => le_trans le

theorem by_rule {rule : Rule K} (mem : rule ∈ T.rulesOf t)
    (h : ∃ depth, x ≤ weighRest (T.runs depth) rule.symbol rule.children tree) : T.Attains t tree (rule.weight * x) :=
  h.elim fun depth le => ⟨depth + 1,
    le_trans (mul_le_mul_left (Selective.zero_le _) le) (T.nonneg.le_step (T.nonneg.runs depth) mem tree)⟩

theorem by_silent_step {next : Nat} {weight : K} (mem : ⟨none, [next], weight⟩ ∈ T.rulesOf t) (h : T.Attains next tree x) :
    T.Attains t tree (weight * x) :=
  by_rule mem (by simpa [Attains] using h)

theorem by_start {start : Nat × K} (mem : start ∈ T.initial) (h : T.Attains start.1 tree x) :
    ∃ depth, start.2 * x ≤ T.weight tree depth :=
  h.imp fun depth le =>
    le_trans (mul_le_mul_left (Selective.zero_le _) le) (T.nonneg.le_weighVector (T.nonneg.runs depth) mem tree)

end Automaton.Attains

/-- The targets and weights of the silent steps from `t`. -/
def Automaton.silentSteps (T : Automaton K) (t : Nat) : List (Nat × K) :=
  (T.rulesOf t).filterMap fun
    | ⟨none, [next], weight⟩ => some (next, weight)
    | _ => none

theorem Automaton.of_mem_silentSteps {t : Nat} {step : Nat × K} (h : step ∈ T.silentSteps t) :
    ⟨none, [step.1], step.2⟩ ∈ T.rulesOf t := by
  obtain ⟨rule, mem, eq⟩ := List.mem_filterMap.1 h
  split at eq <;> grind

/-- The initial weights as one line, so that they can be looked up. -/
def Automaton.initialLine (T : Automaton K) : Lines K := .of #[T.initial]

theorem Automaton.Attains.by_initialLine {t : Nat} {tree : Tree} {x : K} (h : T.Attains t tree x) :
    ∃ depth, T.initialLine.entry 0 t * x ≤ T.weight tree depth := by
  rcases T.initialLine.entry_cases 0 t with zero | mem
  · exact ⟨0, by simpa [zero] using Selective.zero_le _⟩
  · exact h.by_start (start := (t, T.initialLine.entry 0 t)) (by simpa [initialLine, Lines.of, Lines.line] using mem)

def answersAtOnce (X : Lines K) (T : Automaton K) (entry : Nat × K) (rule : Rule K) : Bool :=
  let needed := entry.2 * rule.weight
  let stays := match rule.symbol, rule.children with
    | none, [child] => decide (needed ≤ X.entry child entry.1)
    | _, _ => false
  stays || (T.rulesOf entry.1).any fun answer =>
    answer.symbol == rule.symbol && needed ≤ answer.weight * product X.entry rule.children answer.children

private theorem attains_product {v : Valuation K} (ih : ∀ s t tree, T.Attains t tree (X.entry s t * v s tree))
    (sources targets : List Nat) (trees : List Tree) :
    Eventually fun depth => product X.entry sources targets * product v sources trees ≤ product (T.runs depth) targets trees := by
  induction sources generalizing targets trees with
  | nil => cases targets <;> cases trees <;> exact .of_forall (by simp [product, Selective.zero_le])
  | cons s sources rest =>
    match targets, trees with
    | [], _ | _ :: _, [] => exact .of_forall (by simp [product, Selective.zero_le])
    | t :: targets, tree :: trees =>
      refine (((T.nonneg.runs_rising t tree).eventually (ih s t tree)).and (rest targets trees)).mono fun _ le => ?_
      refine le_trans (le_of_eq ?_) (mul_le_mul (Selective.zero_le _) (Selective.zero_le _) le.1 le.2)
      simp only [product]
      ac_rfl

private theorem attains_at_once {v : Valuation K} (ih : ∀ s t tree, T.Attains t tree (X.entry s t * v s tree))
    {entry : Nat × K} {rule : Rule K} (h : answersAtOnce X T entry rule) (tree : Tree) :
    T.Attains entry.1 tree (entry.2 * (rule.weight * weighRest v rule.symbol rule.children tree)) := by
  rw [← mul_assoc]
  simp only [answersAtOnce, Bool.or_eq_true, List.any_eq_true, Bool.and_eq_true, beq_iff_eq, decide_eq_true_eq] at h
  rcases h with stays | ⟨answer, mem, same, enough⟩
  · split at stays
    next child symbol children =>
      rw [symbol, children, weighRest_silent]
      exact (ih child entry.1 tree).mono (mul_le_mul_right (Selective.zero_le _) (of_decide_eq_true stays))
    next => contradiction
  · refine .mono ?_ (mul_le_mul_right (Selective.zero_le _) enough)
    rw [mul_assoc]
    refine .by_rule mem ?_
    simp only [weighRest, same]
    split
    · exact (attains_product ih ..).exists
    · exact ⟨0, by simp⟩

/-- The line of a state of the source is its column of the forward matrix. -/
def checkForwardAnswers (X : Lines K) (S T : Automaton K) : Check (S ⊑ T) := do
  let starts := T.initialLine
  let ⟨initial⟩ ← require (AllOf S.initial fun start =>
      (X.line start.1).any fun entry => start.2 ≤ starts.entry 0 entry.1 * entry.2)
    "the initial weights do not match"
  let ⟨answered⟩ ← require (AllBelow X.lines.size fun s => answersAll X s (S.rulesOf s) (answersAtOnce X T) T.silentSteps)
    "an entry of the matrix does not answer a rule"
  have attains (n) : ∀ s tree, ∀ entry ∈ X.line s, T.Attains entry.1 tree (entry.2 * S.runs n s tree) := by
    induction n with
    | zero => exact fun _ _ _ _ => by simpa [Automaton.runs] using .zero
    | succ n ih =>
      have ih (s t tree) : T.Attains t tree (X.entry s t * S.runs n s tree) :=
        (X.entry_cases s t).elim (fun zero => by simpa [zero] using .zero) (ih s tree _)
      intro s tree entry mem
      have inside : s < X.lines.size := Nat.lt_of_not_le fun h => by simp [Lines.line, Array.getElem?_eq_none h] at mem
      refine sum_selects (fun y => T.Attains entry.1 tree (entry.2 * y)) (by simpa using .zero) fun rule isRule => ?_
      refine answersAll_sound (answered s inside) isRule (fun entry => T.Attains entry.1 tree (entry.2 * _))
        (fun _ h => attains_at_once ih h tree) (fun entry step isStep x le next => ?_) entry mem
      refine (next.by_silent_step (T.of_mem_silentSteps isStep)).mono ?_
      rw [← mul_assoc step.2]
      exact mul_le_mul_right (Selective.zero_le _) le
  return ⟨fun tree => .of_overtaken (T.nonneg.weight_rising tree) fun n =>
    sum_selects (fun y => ∃ depth, y ≤ T.weight tree depth) ⟨0, Selective.zero_le _⟩ fun start isStart => by
      obtain ⟨entry, mem, le⟩ := Array.any_eq_true'.1 (initial start isStart)
      refine (attains n start.1 tree entry mem).by_initialLine.imp fun _ => le_trans ?_
      rw [← mul_assoc]
      exact mul_le_mul_right (Selective.zero_le _) (of_decide_eq_true le)⟩

end Simatrix

import Simatrix.Links.Answers

/-!
# Backward weak links where sums are maxima

Such a link is a forward one between the reversed word automata, but is proved here without reversing.
The line of a state s of the source has the entries X[s,t]. Its demands are the *arrivals* at s: the
transitions that lead to it, and its initial weights. The claim is that whatever the runs from s give
is at most X[s,t] times something that t attains, for some t.
-/

namespace Simatrix

variable {K : Type} [Semiring K] [Laws K] [Selective K] {S T : Automaton K} {X : Lines K}

/-- A way to come to a state. -/
inductive Arrival (K : Type)
  | start (weight : K)
  | transition (source : Nat) (symbol : Option String) (weight : K)

/-- The items for each of the first `count` states. -/
def groupByState {α : Type} (count : Nat) (items : List (Nat × α)) : Array (List α) :=
  items.foldl (fun groups item => groups.modify item.1 (item.2 :: ·)) (Array.replicate count [])

theorem mem_groupByState {α : Type} {count q : Nat} {items : List (Nat × α)} {a : α} :
    a ∈ (groupByState count items).getD q [] ↔ q < count ∧ (q, a) ∈ items := by
  have general (groups : Array (List α)) :
      a ∈ (items.foldl (fun groups item => groups.modify item.1 (item.2 :: ·)) groups).getD q [] ↔
        a ∈ groups.getD q [] ∨ q < groups.size ∧ (q, a) ∈ items := by
    induction items generalizing groups with
    | nil => simp
    | cons item items ih =>
      obtain ⟨state, value⟩ := item
      rw [List.foldl_cons, ih]
      by_cases inside : q < groups.size <;> by_cases same : state = q <;>
        simp [Array.getElem_modify, inside, same, Ne.symm, or_assoc, or_left_comm]
  rw [groupByState, general]
  by_cases inside : q < count <;> simp [inside]

def Automaton.arrivalList (A : Automaton K) : List (Nat × Arrival K) :=
  A.initial.map (fun start => (start.1, .start start.2)) ++
    (List.range A.size).flatMap fun source => (A.rulesOf source).filterMap fun
      | ⟨symbol, [target], weight⟩ => some (target, .transition source symbol weight)
      | _ => none

theorem Automaton.start_mem_arrivalList {A : Automaton K} {q : Nat} {weight : K} :
    (q, .start weight) ∈ A.arrivalList ↔ (q, weight) ∈ A.initial := by
  simp only [arrivalList, List.mem_append, List.mem_map, List.mem_flatMap, List.mem_filterMap]
  refine ⟨?_, fun h => .inl ⟨_, h, rfl⟩⟩
  rintro (⟨_, mem, eq⟩ | ⟨_, _, _, _, eq⟩)
  · cases eq; exact mem
  · split at eq <;> cases eq

theorem Automaton.transition_mem_arrivalList {A : Automaton K} {q source : Nat} {symbol : Option String} {weight : K} :
    (q, .transition source symbol weight) ∈ A.arrivalList ↔ ⟨symbol, [q], weight⟩ ∈ A.rulesOf source := by
  simp only [arrivalList, List.mem_append, List.mem_map, List.mem_flatMap, List.mem_filterMap, List.mem_range]
  constructor
  · rintro (⟨_, _, eq⟩ | ⟨_, _, _, mem, eq⟩)
    · cases eq
    · split at eq <;> cases eq
      exact mem
  · exact fun h => .inr ⟨source, Nat.lt_of_not_le fun beyond => by simp [rulesOf_beyond beyond] at h, _, h, rfl⟩

/-- The line of `s` covers `x` on this tree. -/
def Covers (X : Lines K) (T : Automaton K) (s : Nat) (tree : Tree) (x : K) : Prop :=
  x ≤ 0 ∨ ∃ entry ∈ X.line s, ∃ y, T.Attains entry.1 tree y ∧ x ≤ entry.2 * y

theorem Covers.of_entry {s t : Nat} {tree : Tree} {x y : K} (attains : T.Attains t tree y) (le : x ≤ X.entry s t * y) :
    Covers X T s tree x :=
  (X.entry_cases s t).imp (fun zero => by simpa [zero] using le) fun mem => ⟨_, mem, y, attains, le⟩

/-- What it means that an `entry` answers an arrival: whatever its state attains on the rest of a tree is
still covered one step earlier. -/
def Arrival.IsAnswered (X : Lines K) (T : Automaton K) (arrival : Arrival K) (entry : Nat × K) : Prop :=
  ∀ rest y, T.Attains entry.1 rest y → ∀ x ≤ entry.2 * y,
    match arrival with
    | .start weight => ∃ depth, weight * x ≤ T.weight rest depth
    | .transition source symbol weight => ∀ tree : Tree, tree.after symbol = some [rest] → Covers X T source tree (weight * x)

def arrivesAtOnce (X : Lines K) (arrivals : Array (List (Arrival K))) (entry : Nat × K) : Arrival K → Bool
  | .start weight => (arrivals.getD entry.1 []).any fun
    | .start offered => weight * entry.2 ≤ offered
    | .transition .. => false
  | .transition source symbol weight =>
    let needed := weight * entry.2
    (symbol.isNone && needed ≤ X.entry source entry.1) || (arrivals.getD entry.1 []).any fun
      | .start _ => false
      | .transition before letter offered => letter == symbol && needed ≤ X.entry source before * offered

private theorem answered_at_once {count : Nat} {entry : Nat × K} {arrival : Arrival K}
    (h : arrivesAtOnce X (groupByState count T.arrivalList) entry arrival) : arrival.IsAnswered X T entry := by
  intro rest y attains x le
  have scaled {weight offered : K} (enough : weight * entry.2 ≤ offered) : weight * x ≤ offered * y :=
    le_trans (mul_le_mul_left (Selective.zero_le _) le) (mul_assoc weight _ _ ▸ mul_le_mul_right (Selective.zero_le _) enough)
  cases arrival with
  | start weight =>
    obtain ⟨⟨offered⟩ | _, mem, enough⟩ := List.any_eq_true.1 h
    · have mem := T.start_mem_arrivalList.1 (mem_groupByState.1 mem).2
      exact (attains.by_start mem).imp fun _ => le_trans (scaled (of_decide_eq_true enough))
    · contradiction
  | transition source symbol weight =>
    intro tree after
    simp only [arrivesAtOnce, Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq, Option.isNone_iff_eq_none] at h
    rcases h with ⟨rfl, enough⟩ | h
    · obtain rfl : tree = rest := by simpa [Tree.after] using after
      exact .of_entry attains (scaled enough)
    · obtain ⟨_ | ⟨before, letter, offered⟩, listed, fits⟩ := List.any_eq_true.1 h
      · contradiction
      · obtain ⟨rfl, enough⟩ : letter = symbol ∧ weight * entry.2 ≤ X.entry source before * offered := by simpa using fits
        have mem := T.transition_mem_arrivalList.1 (mem_groupByState.1 listed).2
        have earlier : T.Attains before tree (offered * y) :=
          .by_rule mem (by simpa [weighRest, after, product, Automaton.Attains] using attains)
        exact .of_entry earlier (mul_assoc _ offered y ▸ scaled enough)

/-- The sources and weights of the silent steps to `t`. -/
def silentArrivals (arrivals : Array (List (Arrival K))) (t : Nat) : List (Nat × K) :=
  (arrivals.getD t []).filterMap fun
    | .transition source none weight => some (source, weight)
    | _ => none

private theorem answered_earlier {count : Nat} {arrival : Arrival K} (entry step : Nat × K)
    (mem : step ∈ silentArrivals (groupByState count T.arrivalList) entry.1) (next : K) (le : entry.2 ≤ step.2 * next)
    (answered : arrival.IsAnswered X T (step.1, next)) : arrival.IsAnswered X T entry := by
  obtain ⟨_, listed, eq⟩ := List.mem_filterMap.1 mem
  split at eq <;> cases eq
  have mem := T.transition_mem_arrivalList.1 (mem_groupByState.1 listed).2
  refine fun rest y attains x hx => answered rest _ (attains.by_silent_step mem) x (le_trans hx ?_)
  rw [mul_left_comm, ← mul_assoc]
  exact mul_le_mul_right (Selective.zero_le _) le

/-- Whether the line of `s` has an entry that matches a `rule` without children. -/
def matchesLeaf (X : Lines K) (T : Automaton K) (s : Nat) (rule : Rule K) : Bool :=
  (X.line s).any fun entry => (T.rulesOf entry.1).any fun answer =>
    answer.children = [] ∧ answer.symbol = rule.symbol ∧ rule.weight ≤ entry.2 * answer.weight

private theorem covers_leaf {s : Nat} {symbol : Option String} {weight : K} (h : matchesLeaf X T s ⟨symbol, [], weight⟩)
    (v : Valuation K) (tree : Tree) : Covers X T s tree (weight * weighRest v symbol [] tree) := by
  simp only [matchesLeaf, Array.any_eq_true', List.any_eq_true, decide_eq_true_eq] at h
  obtain ⟨entry, mem, answer, isRule, leaf, rfl, enough⟩ := h
  refine .inr ⟨entry, mem, _, .by_rule (x := weighRest v answer.symbol [] tree) isRule ⟨0, le_of_eq ?_⟩,
    mul_assoc entry.2 _ _ ▸ mul_le_mul_right (Selective.zero_le _) enough⟩
  simp only [weighRest, leaf]
  split
  · exact product_congr (by simp)
  · rfl

/-- The line of a state of the source is its row of the backward matrix. -/
def checkBackwardAnswers (X : Lines K) (S T : Automaton K) : Check (S ⊑ T) := do
  let ⟨unary⟩ ← require (AllIn S.rules (·.children.length ≤ 1)) "a tree automaton has no backward weak link"
  let ⟨leaves⟩ ← require (AllBelow S.size fun s => AllOf (S.rulesOf s) fun rule => rule.children = [] → matchesLeaf X T s rule)
    "the final weights do not match"
  let demands := groupByState X.lines.size S.arrivalList
  let arrivals := groupByState T.size T.arrivalList
  let ⟨all⟩ ← require (AllBelow X.lines.size fun s =>
      answersAll X s (demands.getD s []) (arrivesAtOnce X arrivals) (silentArrivals arrivals))
    "an entry of the matrix does not answer a transition"
  have answered {s arrival} (mem : (s, arrival) ∈ S.arrivalList) (entry) (isEntry : entry ∈ X.line s) :
      arrival.IsAnswered X T entry :=
    have inside : s < X.lines.size := Nat.lt_of_not_le fun h => by simp [Lines.line, Array.getElem?_eq_none h] at isEntry
    answersAll_sound (all s inside) (mem_groupByState.2 ⟨inside, mem⟩) _ (fun _ => answered_at_once) answered_earlier entry isEntry
  have covers (n) : ∀ s tree, Covers X T s tree (S.runs n s tree) := by
    induction n with
    | zero => exact fun _ _ => .inl (le_refl _)
    | succ n ih =>
      refine fun s tree => sum_selects (Covers X T s tree) (.inl (le_refl _)) fun ⟨symbol, children, weight⟩ isRule => ?_
      have inside : s < S.size := Nat.lt_of_not_le fun h => by simp [S.rulesOf_beyond h] at isRule
      match children, unary s _ isRule with
      | [], _ => exact covers_leaf (leaves s inside _ isRule rfl) _ tree
      | [child], _ =>
        match after : tree.after symbol with
        | none | some [] | some (_ :: _ :: _) => exact .inl (by simp [weighRest, after, product])
        | some [rest] =>
          simp only [weighRest, after, product, mul_one]
          rcases ih child rest with zero | ⟨entry, isEntry, y, attains, le⟩
          · exact .inl (by simpa using mul_le_mul_left (Selective.zero_le weight) zero)
          · exact answered (S.transition_mem_arrivalList.2 isRule) entry isEntry rest y attains _ le tree after
  return ⟨fun tree => .of_overtaken (T.nonneg.weight_rising tree) fun n =>
    sum_selects (fun y => ∃ depth, y ≤ T.weight tree depth) ⟨0, Selective.zero_le _⟩ fun start isStart => by
      rcases covers n start.1 tree with zero | ⟨entry, isEntry, y, attains, le⟩
      · exact ⟨0, by simp [le_antisymm zero (Selective.zero_le _), Selective.zero_le]⟩
      · exact answered (S.start_mem_arrivalList.2 isStart) entry isEntry tree y attains _ le⟩

end Simatrix

import Simatrix.Failure
import Simatrix.Links.Products
import Simatrix.Search

/-!
# Spreading answers along silent steps

In a weak link of a semiring whose sums are maxima, each state s of the source has a *line* of entries,
one for each state of the target that stands for it. Every entry has to answer every *demand* of s. It
does so at once, or by passing the demand on along a silent step to an entry that answers it.

Each entry gets a number with a bit for each demand, and sweeps over the line join those numbers. The
invariant is that a bit is set only if the entry answers the demand.
-/

namespace Simatrix

variable {K α : Type} [Semiring K] [Laws K]

/-- The lines of a matrix, with an index that finds an entry. Nothing needs to be true of the index. -/
structure Lines (K : Type) where
  lines : Array (Array (Nat × K))
  /-- For each long line, the position of each state in it. -/
  positions : Array (Std.HashMap Nat Nat)

/-- A line of at most so many entries is searched from its start. -/
def shortLine : Nat := 8

def Lines.of (X : Matrix K) : Lines K :=
  let lines := X.map List.toArray
  let none : Std.HashMap Nat Nat := {}
  ⟨lines, lines.map fun line => if line.size ≤ shortLine then none else positionsOf (line.map (·.1))⟩

def Lines.line (X : Lines K) (s : Nat) : Array (Nat × K) := X.lines.getD s #[]

/-- Where the line of `s` has its entry for the state `t`, if it has one. -/
@[inline] def Lines.find (X : Lines K) (s t : Nat) : Option { i : Fin (X.line s).size // (X.line s)[i].1 = t } :=
  let line := X.line s
  let guess := if line.size ≤ shortLine then line.findIdx (·.1 == t) else (X.positions[s]?.bind (·[t]?)).getD 0
  if inside : guess < line.size then
    if found : line[guess].1 = t then some ⟨⟨guess, inside⟩, found⟩ else none
  else none

def Lines.entry (X : Lines K) (s t : Nat) : K :=
  match X.find s t with
  | some i => (X.line s)[i.1].2
  | none => 0

theorem Lines.entry_cases (X : Lines K) (s t : Nat) : X.entry s t = 0 ∨ (t, X.entry s t) ∈ X.line s := by
  unfold entry
  split
  next i _ => obtain ⟨i, rfl⟩ := i; exact .inr (Array.getElem_mem _)
  next => exact .inl rfl

/-- The number whose bit `i` says whether the item at `i` passes the `test`. -/
@[specialize] def bitsOf (test : α → Bool) : List α → Nat
  | [] => 0
  | item :: items => 2 * bitsOf test items + (test item).toNat

theorem bitsOf_testBit {test : α → Bool} {items : List α} {i : Nat} {item : α} (h : items[i]? = some item)
    (bit : (bitsOf test items).testBit i) : test item := by
  induction items generalizing i with
  | nil => simp at h
  | cons first items ih =>
    cases i with
    | zero => cases passes : test first <;> simp_all [bitsOf]
    | succ i =>
      have half : (2 * bitsOf test items + (test first).toNat) / 2 = bitsOf test items := by
        have := (test first).toNat_le; omega
      rw [bitsOf, Nat.testBit_succ, half] at bit
      exact ih (by simpa using h) bit

/-- Lets each position in turn take the bits of those that it `passesTo`. -/
def sweep (passesTo : Array (List Nat)) (order : Array Nat) (bits : Array Nat) : Array Nat :=
  order.foldl (init := bits) fun bits i =>
    let joined := (passesTo.getD i []).foldl (fun joined j => joined ||| bits.getD j 0) (bits.getD i 0)
    bits.setIfInBounds i joined

/-- Sweeps until all bits are set, or nothing changes. -/
def sweeps (passesTo : Array (List Nat)) (order : Array Nat) (full : Nat) : Nat → Array Nat → Array Nat
  | 0, bits => bits
  | rounds + 1, bits =>
    let next := sweep passesTo order bits
    if next.all (· == full) || next == bits then next else sweeps passesTo order full rounds next

theorem sweeps_keep {passesTo : Array (List Nat)} {sound : Nat → Nat → Prop}
    (closed : ∀ i, ∀ j ∈ passesTo.getD i [], ∀ bit, sound j bit → sound i bit) (order full rounds) {bits : Array Nat}
    (start : ∀ i bit, (bits.getD i 0).testBit bit → sound i bit) :
    ∀ i bit, ((sweeps passesTo order full rounds bits).getD i 0).testBit bit → sound i bit := by
  let invariant (bits : Array Nat) := ∀ i bit, (bits.getD i 0).testBit bit → sound i bit
  have once (bits) (h : invariant bits) : invariant (sweep passesTo order bits) := by
    rw [sweep, ← Array.foldl_toList]
    refine List.foldlRecOn (motive := invariant) _ _ h fun bits h i _ => ?_
    have joined := List.foldlRecOn (motive := fun joined : Nat => ∀ bit, joined.testBit bit → sound i bit)
      (passesTo.getD i []) (fun joined j => joined ||| bits.getD j 0) (h i) fun joined ih j mem bit set => by
        rw [Nat.testBit_or, Bool.or_eq_true] at set
        exact set.elim (ih bit) fun set => closed i j mem bit (h j bit set)
    intro k bit
    have := h k bit
    have := joined bit
    simp only [Array.getD_eq_getD_getElem?, Array.getElem?_setIfInBounds] at *
    grind
  induction rounds generalizing bits with
  | zero => exact start
  | succ rounds ih =>
    simp only [sweeps]
    split
    · exact once bits start
    · exact ih (once bits start)

/-- For each entry in the line of `s`, the positions of those that it may pass a demand on to. -/
def passingIn (X : Lines K) (s : Nat) (silentSteps : Nat → List (Nat × K)) : Array (List Nat) :=
  (X.line s).map fun entry =>
    (silentSteps entry.1).filterMap fun step =>
      (X.find s step.1).bind fun next => if entry.2 ≤ step.2 * (X.line s)[next.1].2 then some next.1.val else none

/-- Whether every entry in the line of `s` answers all `demands`. -/
@[specialize] def answersAll (X : Lines K) (s : Nat) (demands : List α) (atOnce : Nat × K → α → Bool)
    (silentSteps : Nat → List (Nat × K)) : Bool :=
  let full := 2 ^ demands.length - 1
  let bits := (X.line s).map fun entry => bitsOf (atOnce entry) demands
  bits.all (· == full) ||
    let passesTo := passingIn X s silentSteps
    let order := postorder (List.range bits.size) (passesTo.getD · [])
    let spread := sweeps passesTo order full bits.size bits
    AllBelow bits.size fun i => spread.getD i 0 = full

theorem answersAll_sound {X : Lines K} {s : Nat} {demands : List α} {atOnce : Nat × K → α → Bool}
    {silentSteps : Nat → List (Nat × K)} (h : answersAll X s demands atOnce silentSteps)
    {demand : α} (mem : demand ∈ demands) (Answers : Nat × K → Prop) (direct : ∀ entry, atOnce entry demand → Answers entry)
    (passed : ∀ entry : Nat × K, ∀ step ∈ silentSteps entry.1, ∀ x, entry.2 ≤ step.2 * x → Answers (step.1, x) → Answers entry) :
    ∀ entry ∈ X.line s, Answers entry := by
  obtain ⟨bit, inside, rfl⟩ := List.getElem_of_mem mem
  let sound (i b : Nat) := b = bit → ∀ entry, (X.line s)[i]? = some entry → Answers entry
  have start (i b) (set : (((X.line s).map fun entry => bitsOf (atOnce entry) demands).getD i 0).testBit b) : sound i b := by
    rintro rfl entry found
    exact direct entry (bitsOf_testBit (List.getElem?_eq_getElem inside) (by simpa [found] using set))
  have closed (i j) (mem : j ∈ (passingIn X s silentSteps).getD i []) (b) (next : sound j b) : sound i b := by
    intro same entry found
    simp only [passingIn, Array.getD_eq_getD_getElem?, Array.getElem?_map, found, Option.map_some, Option.getD_some,
      List.mem_filterMap, Option.bind_eq_some_iff, Option.ite_none_right_eq_some, Option.some.injEq] at mem
    obtain ⟨step, isStep, ⟨position, state⟩, _, le, rfl⟩ := mem
    refine passed entry step isStep _ le (next same _ ?_)
    rw [Array.getElem?_eq_getElem position.2]
    exact congrArg some (Prod.ext state rfl)
  intro entry mem
  obtain ⟨i, hi, rfl⟩ := Array.getElem_of_mem mem
  have full : (2 ^ demands.length - 1).testBit bit := by simpa using inside
  refine (?_ : sound i bit) rfl _ (Array.getElem?_eq_getElem hi)
  simp only [answersAll, Bool.or_eq_true, decide_eq_true_eq] at h
  rcases h with h | h
  · have := Array.all_eq_true.1 h i (by simpa using hi)
    exact start i bit (by simp_all)
  · exact sweeps_keep closed _ _ _ start i bit (by rw [h i (by simpa using hi)]; exact full)

end Simatrix

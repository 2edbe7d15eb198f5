import Std.Data.HashMap

/-!
# How a check ends

A check is a function that either fails or returns a proof. So its type is its soundness theorem, and
Lean's compiler drops the proofs from the program.
-/

namespace Simatrix

inductive Failure
  /-- The evidence is wrong. -/
  | rejected (reason : String)
  /-- A file is malformed. -/
  | unreadable (reason : String)
  /-- The evidence may be right, but needs a rule that is not proved here. -/
  | notCovered (what : String)

abbrev Result : Type → Type := Except Failure

/-- A proof, as a value that a function can return. -/
structure Proved (proposition : Prop) : Type where
  proof : proposition

/-- A failure, or a proof of the proposition. -/
notation:max "Check " proposition:max => Result (Proved proposition)

/-- Tests a condition that all valid evidence meets. -/
@[inline] def require (condition : Prop) [Decidable condition] (reason : String) : Check condition :=
  if holds : condition then pure ⟨holds⟩ else throw (.rejected reason)

/-- Tests a condition without which the evidence is not covered. -/
@[inline] def restrictTo (condition : Prop) [Decidable condition] (otherwise : String) : Check condition :=
  if holds : condition then pure ⟨holds⟩ else throw (.notCovered otherwise)

/-- Says in which part of the evidence a check was rejected. -/
@[inline] def within {α : Type} (part : String) (check : Result α) : Result α :=
  check.mapError fun
    | .rejected reason => .rejected s!"{part}: {reason}"
    | other => other

/-- `∀ i < count, …` as a loop. -/
def AllBelow (count : Nat) (property : Nat → Prop) : Prop := ∀ i < count, property i

@[inline] instance (count : Nat) (property : Nat → Prop) [DecidablePred property] : Decidable (AllBelow count property) :=
  decidable_of_iff ((List.range count).all (property ·) = true) (by simp [AllBelow])

/-- The same for the items of a list. -/
def AllOf {α : Type} (items : List α) (property : α → Prop) : Prop := ∀ item ∈ items, property item

@[inline] instance {α : Type} (items : List α) (property : α → Prop) [DecidablePred property] : Decidable (AllOf items property) :=
  decidable_of_iff (items.all (property ·) = true) (by simp [AllOf])

/-- The same for the entries of a table. -/
def AllEntries {α β : Type} [BEq α] [Hashable α] (table : Std.HashMap α β) (property : α → β → Prop) : Prop :=
  ∀ key value, table[key]? = some value → property key value

@[inline] instance {α β : Type} [BEq α] [Hashable α] [LawfulBEq α] (table : Std.HashMap α β) (property : α → β → Prop)
    [∀ key value, Decidable (property key value)] : Decidable (AllEntries table property) :=
  decidable_of_iff (AllOf table.toList fun entry => property entry.1 entry.2) (by simp [AllEntries, AllOf])

end Simatrix

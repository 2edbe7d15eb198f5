import Simatrix.Evidence.Files

/-!
# The checker, and the theorem about it

`simatrix-verified` calls `verify` on the bytes of its three files, and prints what that returns.
-/

namespace Simatrix

variable (K : Type) [Semiring K] [Spelling K] [Laws K] [LimitsAdd K] [WeakLinks K] [DeltaRules K]

def checkAll (shape : Shape) (A B : Automaton K) :
    List (Evidence K) → Result (List { statement : Statement K // statement.Holds shape A B })
  | [] => pure []
  | evidence :: later => do
    let statement := evidence.statement
    let ⟨holds⟩ ← evidence.check shape A B
    return ⟨statement, holds⟩ :: (← checkAll shape A B later)

/-- The statements that the `evidence` proves about the automata in the files `left` and `right`. -/
def verify (shape : Shape) (left right evidence : ByteArray) : Result (List (Statement K)) :=
  match readAutomaton K shape left, readAutomaton K shape right with
  | .error cause, _ => throw (.unreadable s!"the left automaton: {cause}")
  | _, .error cause => throw (.unreadable s!"the right automaton: {cause}")
  | .ok A, .ok B =>
    match readEvidence shape A B evidence >>= checkAll K shape A.automaton B.automaton with
    | .error failure => throw failure
    | .ok proved => pure proved.unattach

/-- **If the checker accepts, then each statement that it returns is true of the two automata.** -/
theorem verify_sound (shape : Shape) (left right evidence : ByteArray) (statements : List (Statement K))
    (accepts : verify K shape left right evidence = .ok statements) :
    ∃ A B, readAutomaton K shape left = .ok A ∧ readAutomaton K shape right = .ok B ∧
      ∀ statement ∈ statements, statement.Holds shape A.automaton B.automaton := by
  unfold verify at accepts
  split at accepts <;> try contradiction
  next A B readsLeft readsRight =>
    split at accepts <;> cases accepts
    exact ⟨A, B, readsLeft, readsRight, fun statement mem => (List.mem_unattach.1 mem).1⟩

/-! The theorem, for each of the four semirings, rests on Lean's three standard axioms and on nothing else. -/

theorem verify_sound_plusTimes : type_of% (verify_sound Rat) := verify_sound Rat
theorem verify_sound_maxPlus : type_of% (verify_sound MaxPlus) := verify_sound MaxPlus
theorem verify_sound_minPlus : type_of% (verify_sound MinPlus) := verify_sound MinPlus
theorem verify_sound_boolean : type_of% (verify_sound Boolean) := verify_sound Boolean

/-- info: 'Simatrix.verify_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms verify_sound

/-- info: 'Simatrix.verify_sound_plusTimes' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms verify_sound_plusTimes

/-- info: 'Simatrix.verify_sound_maxPlus' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms verify_sound_maxPlus

/-- info: 'Simatrix.verify_sound_minPlus' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms verify_sound_minPlus

/-- info: 'Simatrix.verify_sound_boolean' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms verify_sound_boolean

end Simatrix

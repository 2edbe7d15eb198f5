import Simatrix.Theory.Laws

/-! # The four semirings obey the laws -/

namespace Simatrix

theorem multiples_pass {step : Rat} (positive : 0 < step) (bound : Rat) :
    Eventually fun n => bound < (n : Rat) * step := by
  refine ⟨(bound / step).floor.toNat + 1, fun n hn => (Rat.div_lt_iff positive).1 ?_⟩
  have below : (bound / step).floor < (n : Int) := by omega
  exact Rat.floor_lt_iff.1 below

/-- Bernoulli's inequality. -/
theorem linear_le_power {base : Rat} (h : 1 ≤ base) (n : Nat) : 1 + n * (base - 1) ≤ power base n := by
  induction n with
  | zero => show 1 + ((0 : Nat) : Rat) * (base - 1) ≤ 1; grind
  | succ n ih =>
    have excess : 0 ≤ (n : Rat) * (base - 1) := Rat.mul_nonneg Rat.natCast_nonneg (by grind)
    have : 0 ≤ (base - 1) * (power base n - 1) := Rat.mul_nonneg (by grind) (by grind)
    show _ ≤ base * power base n
    grind

instance : Laws Rat where
  add_assoc := Rat.add_assoc
  add_comm := Rat.add_comm
  zero_add := Rat.zero_add
  mul_assoc := Rat.mul_assoc
  mul_comm := Rat.mul_comm
  one_mul := Rat.one_mul
  zero_mul := Rat.zero_mul
  mul_add := Rat.mul_add
  le_trans := Rat.le_trans
  le_antisymm := Rat.le_antisymm
  le_total _ _ := Rat.le_total
  add_le_add_left _ := Rat.add_le_add_left.2
  mul_le_mul_left hc h := Rat.mul_le_mul_of_nonneg_left h hc
  not_one_le_zero := by decide
  exists_inverse {a} nonneg nonzero :=
    ⟨a⁻¹, Rat.le_of_lt (Rat.inv_pos.2 (Rat.lt_of_le_of_ne nonneg nonzero.symm)), Rat.inv_mul_cancel a nonzero⟩
  archimedean {base} bound h := by
    obtain ⟨first, passes⟩ := multiples_pass (step := base - 1) (by grind) bound
    refine ⟨first, fun n hn => ?_⟩
    have := linear_le_power (base := base) (by grind) n
    grind
  stretch_zero _ := rfl
  stretch_one _ := rfl
  stretch_mul _ _ _ := rfl
  stretch_add _ _ _ := rfl
  stretch_le _ _ _ := Iff.rfl
  one_stretch _ := rfl
  margin_zero := Rat.add_zero 1

namespace Boolean

instance : DecidableLE Boolean := fun a b => inferInstanceAs (Decidable (a = .no ∨ b = .yes))

instance {p : Boolean → Prop} [DecidablePred p] : Decidable (∀ a, p a) :=
  decidable_of_iff (p .no ∧ p .yes) ⟨fun h a => a.casesOn h.1 h.2, fun h => ⟨h _, h _⟩⟩

instance : Laws Boolean where
  add_assoc := by decide
  add_comm := by decide
  zero_add := by decide
  mul_assoc := by decide
  mul_comm := by decide
  one_mul := by decide
  zero_mul := by decide
  mul_add := by decide
  le_trans := by decide
  le_antisymm := by decide
  le_total := by decide
  add_le_add_left := by decide
  mul_le_mul_left := by decide
  not_one_le_zero := by decide
  exists_inverse {a} _ nonzero := ⟨1, by decide, by revert a; decide⟩
  archimedean _ h := absurd (Or.inr rfl) h
  stretch_zero _ := rfl
  stretch_one _ := rfl
  stretch_mul _ _ _ := rfl
  stretch_add _ _ _ := rfl
  stretch_le _ _ _ := Iff.rfl
  one_stretch _ := rfl
  margin_zero := rfl

instance : Selective Boolean := ⟨by decide, by decide⟩

end Boolean

theorem mul_le_mul_iff {a b ratio : Rat} (positive : 0 < ratio) : a * ratio ≤ b * ratio ↔ a ≤ b :=
  ⟨fun h => Rat.le_of_mul_le_mul_right h positive,
    fun h => Rat.mul_le_mul_of_nonneg_right h (Rat.le_of_lt positive)⟩

theorem mul_le_iff {a b ratio : Rat} (positive : 0 < ratio) : a * ratio ≤ b ↔ a ≤ b * ratio⁻¹ := by
  rw [← mul_le_mul_iff (a := a) positive, Rat.mul_assoc, Rat.inv_mul_cancel _ (by grind), Rat.mul_one]

namespace MaxPlus

instance : DecidableLE MaxPlus
  | .number a, .number b => inferInstanceAs (Decidable (a ≤ b))
  | .number _, .minusInfinity => isFalse id
  | .minusInfinity, other => isTrue (by cases other <;> trivial)

variable (a b ratio : Rat) (x : MaxPlus)

@[local simp] theorem zero_def : (0 : MaxPlus) = minusInfinity := rfl
@[local simp] theorem one_def : (1 : MaxPlus) = number 0 := rfl
@[local simp] theorem number_add : number a + number b = number (if a ≤ b then b else a) := rfl
@[local simp] theorem infinity_add : minusInfinity + x = x := by cases x <;> rfl
@[local simp] theorem add_infinity : x + minusInfinity = x := by cases x <;> rfl
@[local simp] theorem number_mul : number a * number b = number (a + b) := rfl
@[local simp] theorem infinity_mul : minusInfinity * x = minusInfinity := by cases x <;> rfl
@[local simp] theorem mul_infinity : x * minusInfinity = minusInfinity := by cases x <;> rfl
@[local simp] theorem number_le : number a ≤ number b ↔ a ≤ b := Iff.rfl
@[local simp] theorem infinity_le : minusInfinity ≤ x := by cases x <;> trivial
@[local simp] theorem not_le_infinity : ¬ number a ≤ minusInfinity := id
@[local simp] theorem stretch_number : Semiring.stretch ratio (number a) = number (a * ratio) := rfl
@[local simp] theorem stretch_infinity : Semiring.stretch ratio minusInfinity = minusInfinity := rfl

theorem power_number (n : Nat) : power (number a) n = number (n * a) := by
  induction n <;> simp [power, *] <;> grind

instance : Laws MaxPlus where
  add_assoc a b c := by cases a <;> cases b <;> cases c <;> simp; grind
  add_comm a b := by cases a <;> cases b <;> simp; grind
  zero_add := by simp
  mul_assoc a b c := by cases a <;> cases b <;> cases c <;> simp; grind
  mul_comm a b := by cases a <;> cases b <;> simp; grind
  one_mul a := by cases a <;> simp
  zero_mul := by simp
  mul_add a b c := by cases a <;> cases b <;> cases c <;> simp; grind
  le_trans {a b c} := by cases a <;> cases b <;> cases c <;> simp; grind
  le_antisymm {a b} := by cases a <;> cases b <;> simp; grind
  le_total a b := by cases a <;> cases b <;> simp; grind
  add_le_add_left {a b} c := by cases a <;> cases b <;> cases c <;> simp <;> grind
  mul_le_mul_left {a b c} := by cases a <;> cases b <;> cases c <;> simp; grind
  not_one_le_zero := by simp
  exists_inverse {a} _ nonzero := by
    cases a with
    | minusInfinity => exact absurd rfl nonzero
    | number a => exact ⟨number (-a), by simp, by simp; grind⟩
  archimedean {base} bound h := by
    match base, bound with
    | minusInfinity, _ => simp at h
    | number _, minusInfinity => exact ⟨0, by simp [power_number]⟩
    | number base, number bound =>
      obtain ⟨first, passes⟩ := multiples_pass (step := base) (by simp at h; grind) bound
      exact ⟨first, fun n hn => by simp [power_number]; grind⟩
  stretch_zero := by simp
  stretch_one := by simp
  stretch_mul _ a b := by cases a <;> cases b <;> simp; grind
  stretch_add a b positive := by
    cases a <;> cases b <;> simp [mul_le_mul_iff positive]; grind
  stretch_le a b positive := by cases a <;> cases b <;> simp [mul_le_iff positive]
  one_stretch a := by cases a <;> simp; try grind
  margin_zero := rfl

instance : Selective MaxPlus where
  add_eq a b := by cases a <;> cases b <;> simp; grind
  zero_le := by simp

end MaxPlus

namespace MinPlus

instance : DecidableLE MinPlus
  | .number a, .number b => inferInstanceAs (Decidable (b ≤ a))
  | .number _, .infinity => isFalse id
  | .infinity, other => isTrue (by cases other <;> trivial)

variable (a b ratio : Rat) (x : MinPlus)

@[local simp] theorem zero_def : (0 : MinPlus) = infinity := rfl
@[local simp] theorem one_def : (1 : MinPlus) = number 0 := rfl
@[local simp] theorem number_add : number a + number b = number (if b ≤ a then b else a) := rfl
@[local simp] theorem infinity_add : infinity + x = x := by cases x <;> rfl
@[local simp] theorem add_infinity : x + infinity = x := by cases x <;> rfl
@[local simp] theorem number_mul : number a * number b = number (a + b) := rfl
@[local simp] theorem infinity_mul : infinity * x = infinity := by cases x <;> rfl
@[local simp] theorem mul_infinity : x * infinity = infinity := by cases x <;> rfl
@[local simp] theorem number_le : number a ≤ number b ↔ b ≤ a := Iff.rfl
@[local simp] theorem infinity_le : infinity ≤ x := by cases x <;> trivial
@[local simp] theorem not_le_infinity : ¬ number a ≤ infinity := id
@[local simp] theorem stretch_number : Semiring.stretch ratio (number a) = number (a * ratio⁻¹) := rfl
@[local simp] theorem stretch_infinity : Semiring.stretch ratio infinity = infinity := rfl

theorem power_number (n : Nat) : power (number a) n = number (n * a) := by
  induction n <;> simp [power, *] <;> grind

instance : Laws MinPlus where
  add_assoc a b c := by cases a <;> cases b <;> cases c <;> simp; grind
  add_comm a b := by cases a <;> cases b <;> simp; grind
  zero_add := by simp
  mul_assoc a b c := by cases a <;> cases b <;> cases c <;> simp; grind
  mul_comm a b := by cases a <;> cases b <;> simp; grind
  one_mul a := by cases a <;> simp
  zero_mul := by simp
  mul_add a b c := by cases a <;> cases b <;> cases c <;> simp; grind
  le_trans {a b c} := by cases a <;> cases b <;> cases c <;> simp; grind
  le_antisymm {a b} := by cases a <;> cases b <;> simp; grind
  le_total a b := by cases a <;> cases b <;> simp; grind
  add_le_add_left {a b} c := by cases a <;> cases b <;> cases c <;> simp <;> grind
  mul_le_mul_left {a b c} := by cases a <;> cases b <;> cases c <;> simp; grind
  not_one_le_zero := by simp
  exists_inverse {a} _ nonzero := by
    cases a with
    | infinity => exact absurd rfl nonzero
    | number a => exact ⟨number (-a), by simp, by simp; grind⟩
  archimedean {base} bound h := by
    match base, bound with
    | infinity, _ => simp at h
    | number _, infinity => exact ⟨0, by simp [power_number]⟩
    | number base, number bound =>
      obtain ⟨first, passes⟩ := multiples_pass (step := -base) (by simp at h; grind) (-bound)
      exact ⟨first, fun n hn => by simp [power_number]; grind⟩
  stretch_zero := by simp
  stretch_one := by simp
  stretch_mul _ a b := by cases a <;> cases b <;> simp; grind
  stretch_add a b positive := by
    cases a <;> cases b <;> simp [mul_le_mul_iff (Rat.inv_pos.2 positive)]; grind
  stretch_le a b positive := by cases a <;> cases b <;> simp [Rat.inv_inv, mul_le_iff positive]
  one_stretch a := by cases a <;> simp; try grind
  margin_zero := rfl

instance : Selective MinPlus where
  add_eq a b := by cases a <;> cases b <;> simp; grind
  zero_le := by simp

end MinPlus

end Simatrix

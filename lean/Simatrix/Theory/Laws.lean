import Simatrix.Specification

/-!
# The laws of an ordered semiring

Most rules are proved once, from these laws. `Semirings.lean` shows that the four semirings obey them.
-/

namespace Simatrix

/-- A commutative semiring with a total order, in which positive weights have inverses and powers of a
weight above one pass every bound. A weight below zero exists only in plus-times. -/
class Laws (K : Type) [Semiring K] where
  [decideEq : DecidableEq K]
  [decideLE : DecidableLE K]
  add_assoc (a b c : K) : a + b + c = a + (b + c)
  add_comm (a b : K) : a + b = b + a
  zero_add (a : K) : 0 + a = a
  mul_assoc (a b c : K) : a * b * c = a * (b * c)
  mul_comm (a b : K) : a * b = b * a
  one_mul (a : K) : 1 * a = a
  zero_mul (a : K) : 0 * a = 0
  mul_add (a b c : K) : a * (b + c) = a * b + a * c
  le_trans {a b c : K} : a ≤ b → b ≤ c → a ≤ c
  le_antisymm {a b : K} : a ≤ b → b ≤ a → a = b
  le_total (a b : K) : a ≤ b ∨ b ≤ a
  add_le_add_left {a b : K} (c : K) : a ≤ b → c + a ≤ c + b
  mul_le_mul_left {a b c : K} : 0 ≤ c → a ≤ b → c * a ≤ c * b
  not_one_le_zero : ¬ (1 : K) ≤ 0
  exists_inverse {a : K} : 0 ≤ a → a ≠ 0 → ∃ b : K, 0 ≤ b ∧ b * a = 1
  archimedean {base : K} (bound : K) : ¬ base ≤ 1 → Eventually fun n => ¬ power base n ≤ bound
  stretch_zero (ratio : Rat) : Semiring.stretch ratio (0 : K) = 0
  stretch_one (ratio : Rat) : Semiring.stretch ratio (1 : K) = 1
  stretch_mul (ratio : Rat) (a b : K) :
    Semiring.stretch ratio (a * b) = Semiring.stretch ratio a * Semiring.stretch ratio b
  stretch_add {ratio : Rat} (a b : K) : 0 < ratio →
    Semiring.stretch ratio (a + b) = Semiring.stretch ratio a + Semiring.stretch ratio b
  stretch_le {ratio : Rat} (a b : K) : 0 < ratio →
    (Semiring.stretch ratio a ≤ b ↔ a ≤ Semiring.stretch ratio⁻¹ b)
  one_stretch (a : K) : Semiring.stretch 1 a = a
  margin_zero : Semiring.margin 0 = (1 : K)

/-- A semiring in which a sum is the best of its summands: all but plus-times. -/
class Selective (K : Type) [Semiring K] : Prop where
  add_eq (a b : K) : a + b = a ∨ a + b = b
  zero_le (a : K) : 0 ≤ a

export Laws (add_assoc add_comm zero_add mul_assoc mul_comm one_mul zero_mul mul_add le_trans le_antisymm
  le_total add_le_add_left mul_le_mul_left)

attribute [simp] zero_add one_mul zero_mul Laws.stretch_zero Laws.stretch_one Laws.one_stretch Laws.margin_zero

variable {K : Type} [Semiring K] [Laws K] {a b c d : K}

instance (priority := low) : DecidableEq K := Laws.decideEq
instance (priority := low) : DecidableLE K := Laws.decideLE
instance : Std.Associative (α := K) (· + ·) := ⟨add_assoc⟩
instance : Std.Commutative (α := K) (· + ·) := ⟨add_comm⟩
instance : Std.Associative (α := K) (· * ·) := ⟨mul_assoc⟩
instance : Std.Commutative (α := K) (· * ·) := ⟨mul_comm⟩
instance : Trans (α := K) (· ≤ ·) (· ≤ ·) (· ≤ ·) := ⟨le_trans⟩

@[simp] theorem add_zero (a : K) : a + 0 = a := by rw [add_comm, zero_add]
@[simp] theorem mul_one (a : K) : a * 1 = a := by rw [mul_comm, one_mul]
@[simp] theorem mul_zero (a : K) : a * 0 = 0 := by rw [mul_comm, zero_mul]
@[simp] theorem le_refl (a : K) : a ≤ a := (le_total a a).elim id id

theorem add_mul (a b c : K) : (a + b) * c = a * c + b * c := by
  rw [mul_comm, mul_add, mul_comm c, mul_comm c]

theorem mul_left_comm (a b c : K) : a * (b * c) = b * (a * c) := by ac_rfl

theorem le_of_eq (h : a = b) : a ≤ b := h ▸ le_refl a

theorem le_of_not_le (h : ¬ a ≤ b) : b ≤ a := (le_total a b).resolve_left h

@[simp] theorem zero_le_one : (0 : K) ≤ 1 := le_of_not_le Laws.not_one_le_zero

theorem one_ne_zero : (1 : K) ≠ 0 := fun h => Laws.not_one_le_zero (le_of_eq h)

theorem add_le_add (hab : a ≤ b) (hcd : c ≤ d) : a + c ≤ b + d :=
  calc a + c ≤ a + d := add_le_add_left a hcd
    _ = d + a := add_comm ..
    _ ≤ d + b := add_le_add_left d hab
    _ = b + d := add_comm ..

theorem mul_le_mul_right (hc : 0 ≤ c) (h : a ≤ b) : a * c ≤ b * c := by
  rw [mul_comm a, mul_comm b]
  exact mul_le_mul_left hc h

theorem mul_le_mul (ha : 0 ≤ a) (hc : 0 ≤ c) (hab : a ≤ b) (hcd : c ≤ d) : a * c ≤ b * d :=
  le_trans (mul_le_mul_right hc hab) (mul_le_mul_left (le_trans ha hab) hcd)

theorem add_nonneg (ha : 0 ≤ a) (hb : 0 ≤ b) : 0 ≤ a + b := by simpa using add_le_add ha hb

theorem mul_nonneg (ha : 0 ≤ a) (hb : 0 ≤ b) : 0 ≤ a * b := by simpa using mul_le_mul_left ha hb

/-! ## Positive weights -/

/-- The weight is above the semiring's zero. -/
def Positive (a : K) : Prop := 0 ≤ a ∧ a ≠ 0

instance : Decidable (Positive a) := inferInstanceAs (Decidable (_ ∧ _))

theorem Positive.cancel (hc : Positive c) (h : c * a ≤ c * b) : a ≤ b := by
  obtain ⟨inverse, nonneg, cancels⟩ := Laws.exists_inverse hc.1 hc.2
  simpa [← mul_assoc, cancels] using mul_le_mul_left nonneg h

theorem Positive.not_le_zero (ha : Positive a) : ¬ a ≤ 0 := fun h => ha.2 (le_antisymm h ha.1)

theorem positive_of_not_le_zero (h : ¬ a ≤ 0) : Positive a :=
  ⟨le_of_not_le h, fun zero => h (le_of_eq zero)⟩

theorem Positive.mono (ha : Positive a) (h : a ≤ b) : Positive b :=
  positive_of_not_le_zero fun hb => ha.not_le_zero (le_trans h hb)

theorem Positive.mul (ha : Positive a) (hb : Positive b) : Positive (a * b) :=
  positive_of_not_le_zero fun h => hb.not_le_zero (ha.cancel (by simpa using h))

theorem positive_one : Positive (1 : K) := ⟨zero_le_one, one_ne_zero⟩

/-! ## Powers -/

@[simp] theorem one_power (n : Nat) : power (1 : K) n = 1 := by induction n <;> simp [power, *]

theorem power_add (a : K) (m n : Nat) : power a (m + n) = power a m * power a n := by
  induction n with
  | zero => simp [power]
  | succ n ih => rw [← Nat.add_assoc, power, ih, power, mul_left_comm]

theorem mul_power (a b : K) (n : Nat) : power (a * b) n = power a n * power b n := by
  induction n with
  | zero => simp [power]
  | succ n ih => simp only [power, ih]; ac_rfl

theorem power_mul (a : K) (m n : Nat) : power a (m * n) = power (power a m) n := by
  induction n with
  | zero => rfl
  | succ n ih => rw [Nat.mul_succ, power_add, ih, power, mul_comm]

theorem power_nonneg (ha : 0 ≤ a) (n : Nat) : 0 ≤ power a n := by
  induction n with
  | zero => exact zero_le_one
  | succ n ih => exact mul_nonneg ha ih

theorem Positive.power (ha : Positive a) (n : Nat) : Positive (power a n) := by
  induction n with
  | zero => exact positive_one
  | succ n ih => exact ha.mul ih

/-- `power`, by repeated squaring. -/
def quickPower (base : K) (n : Nat) : K :=
  if n = 0 then 1
  else
    let root := quickPower base (n / 2)
    if n % 2 = 0 then root * root else base * (root * root)

@[simp] theorem quickPower_eq (base : K) (n : Nat) : quickPower base n = power base n := by
  fun_induction quickPower base n with
  | case1 => rfl
  | case2 n _ root _ ih => simp only [root, ih, ← power_add]; congr 1; omega
  | case3 n _ root _ ih => simp only [root, ih, ← power_add]; rw [← power]; congr 1; omega

/-- A geometric sequence passes every one with a smaller base. -/
theorem outgrows {small large : K} (hsmall : Positive small) (h : ¬ large ≤ small) (hc : Positive c) (d : K) :
    Eventually fun n => ¬ c * power large n ≤ d * power small n := by
  obtain ⟨overSmall, hs, cancelsSmall⟩ := Laws.exists_inverse hsmall.1 hsmall.2
  obtain ⟨overC, hi, cancelsC⟩ := Laws.exists_inverse hc.1 hc.2
  have grows : ¬ overSmall * large ≤ 1 := fun le => h <| by
    simpa only [← mul_assoc, mul_comm small overSmall, cancelsSmall, one_mul, mul_one]
      using mul_le_mul_left hsmall.1 le
  obtain ⟨first, passes⟩ := Laws.archimedean (overC * d) grows
  refine ⟨first, fun n hn le => passes n hn ?_⟩
  calc power (overSmall * large) n = (overC * c) * power (overSmall * large) n := by simp [cancelsC]
    _ = (overC * power overSmall n) * (c * power large n) := by rw [mul_power]; ac_rfl
    _ ≤ (overC * power overSmall n) * (d * power small n) :=
      mul_le_mul_left (mul_nonneg hi (power_nonneg hs n)) le
    _ = overC * d * power (overSmall * small) n := by rw [mul_power]; ac_rfl
    _ = overC * d := by simp [cancelsSmall]

theorem stretch_mono {ratio : Rat} (hr : 0 < ratio) (h : a ≤ b) :
    Semiring.stretch ratio a ≤ Semiring.stretch ratio b :=
  (Laws.stretch_le _ _ hr).2 (le_trans h ((Laws.stretch_le _ _ hr).1 (le_refl _)))

theorem stretch_nonneg {ratio : Rat} (hr : 0 < ratio) (h : 0 ≤ a) : 0 ≤ Semiring.stretch ratio a := by
  simpa using stretch_mono hr h

theorem Positive.stretch {ratio : Rat} (hr : 0 < ratio) (ha : Positive a) : Positive (Semiring.stretch ratio a) :=
  positive_of_not_le_zero fun h => ha.not_le_zero (by simpa using (Laws.stretch_le _ _ hr).1 h)

end Simatrix

import Simatrix.Theory.Limits

/-!
# Numbers that are rounded to the safe side

The exact weights of a grid would get longer with each round. So its tables hold natural numbers that
count units of 2⁻¹²⁴, and each product is rounded up or down.
-/

namespace Simatrix

@[irreducible] def unitsInOne : Nat := 2 ^ 124

private theorem unitsInOne_positive : (0 : Rat) < unitsInOne := Rat.natCast_pos.2 (by unfold unitsInOne; omega)

/-- The number that so many units stand for. -/
def fixed (units : Nat) : Rat := units * (unitsInOne : Rat)⁻¹

private theorem unit_nonneg : 0 ≤ (unitsInOne : Rat)⁻¹ := Rat.le_of_lt (Rat.inv_pos.2 unitsInOne_positive)

@[simp] theorem fixed_zero : fixed 0 = 0 := Rat.zero_mul _
@[simp] theorem fixed_one : fixed unitsInOne = 1 := Rat.mul_inv_cancel _ (Rat.ne_of_gt unitsInOne_positive)
@[simp] theorem fixed_add (m n : Nat) : fixed (m + n) = fixed m + fixed n := by rw [fixed, Rat.natCast_add, add_mul]; rfl

theorem fixed_nonneg (units : Nat) : 0 ≤ fixed units := mul_nonneg Rat.natCast_nonneg unit_nonneg

theorem sub_le_fixed (m n : Nat) : fixed m - fixed n ≤ fixed (m - n) := by
  have := mul_le_mul_right unit_nonneg (Rat.natCast_le_natCast.2 (show m ≤ m - n + n by omega))
  have : fixed m ≤ fixed (m - n + n) := this
  rw [fixed_add] at this
  grind

def timesDown (factor : Rat) (units : Nat) : Nat := factor.num.natAbs * units / factor.den

def timesUp (factor : Rat) (units : Nat) : Nat := (factor.num.natAbs * units + (factor.den - 1)) / factor.den

private theorem mul_den {x : Rat} (nonneg : 0 ≤ x) : x * x.den = x.num.natAbs := by
  have whole : ((x.num.natAbs : Int) : Rat) = x.num := congrArg _ (Int.natAbs_of_nonneg (Rat.num_nonneg.2 nonneg))
  have cancel := Rat.div_mul_cancel (a := x.num) (Rat.ne_of_gt (Rat.natCast_pos.2 x.den_pos))
  rw [← Rat.mkRat_eq_div, Rat.mkRat_self] at cancel
  exact cancel.trans whole.symm

theorem timesDown_le {factor : Rat} (nonneg : 0 ≤ factor) (units : Nat) : fixed (timesDown factor units) ≤ factor * fixed units := by
  rw [fixed, fixed, ← mul_assoc]
  refine mul_le_mul_right unit_nonneg (Rat.le_of_mul_le_mul_right ?_ (Rat.natCast_pos.2 factor.den_pos))
  rw [mul_comm factor, mul_assoc, mul_den nonneg, mul_comm (units : Rat)]
  exact_mod_cast Nat.div_mul_le_self ..

theorem le_timesUp {factor : Rat} (nonneg : 0 ≤ factor) (units : Nat) : factor * fixed units ≤ fixed (timesUp factor units) := by
  rw [fixed, fixed, ← mul_assoc]
  refine mul_le_mul_right unit_nonneg (Rat.le_of_mul_le_mul_right ?_ (Rat.natCast_pos.2 factor.den_pos))
  rw [mul_comm factor, mul_assoc, mul_den nonneg, mul_comm (units : Rat)]
  have := Nat.lt_div_mul_add (a := factor.num.natAbs * units + (factor.den - 1)) factor.den_pos
  exact_mod_cast (by unfold timesUp; omega : factor.num.natAbs * units ≤ timesUp factor units * factor.den)

/-- A power by repeated squaring, in which `times` rounds each product. -/
def roundedPower (times : Rat → Nat → Nat) (base : Rat) (n : Nat) : Nat :=
  if n = 0 then unitsInOne
  else
    let root := roundedPower times base (n / 2)
    let square := times (fixed root) root
    if n % 2 = 0 then square else times base square

private theorem power_halves (base : Rat) (n : Nat) :
    power base n = if n % 2 = 0 then power base (n / 2) * power base (n / 2) else base * (power base (n / 2) * power base (n / 2)) := by
  rw [← power_add, ← power]
  split <;> congr 1 <;> omega

theorem powerDown_le {base : Rat} (nonneg : 0 ≤ base) (n : Nat) : fixed (roundedPower timesDown base n) ≤ power base n := by
  induction n using Nat.strongRecOn with | ind n ih
  rw [roundedPower]
  split
  next zero => simp [zero, power]
  next =>
    have ih := ih (n / 2) (by omega)
    have square := le_trans (timesDown_le (fixed_nonneg _) _) (mul_le_mul (fixed_nonneg _) (fixed_nonneg _) ih ih)
    rw [power_halves]
    split
    · exact square
    · exact le_trans (timesDown_le nonneg _) (mul_le_mul_left nonneg square)

theorem le_powerUp {base : Rat} (nonneg : 0 ≤ base) (n : Nat) : power base n ≤ fixed (roundedPower timesUp base n) := by
  induction n using Nat.strongRecOn with | ind n ih
  rw [roundedPower]
  split
  next zero => simp [zero, power]
  next =>
    have ih := ih (n / 2) (by omega)
    have square := le_trans (mul_le_mul (power_nonneg nonneg _) (power_nonneg nonneg _) ih ih) (le_timesUp (fixed_nonneg _) _)
    rw [power_halves]
    split
    · exact square
    · exact le_trans (mul_le_mul_left nonneg square) (le_timesUp nonneg _)

end Simatrix

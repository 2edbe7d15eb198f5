/-!
# Faster arithmetic on short fractions

Lean's greatest common divisor calls GMP even for numbers that fit in a machine word. The functions here avoid
that. Each is proved equal to one of Lean's, and `csimp` lets the compiler use it on the strength of that proof.
-/

namespace Simatrix

def euclid (a b : Nat) : Nat := if a = 0 then b else euclid (b % a) a
termination_by a
decreasing_by exact Nat.mod_lt _ (by omega)

theorem euclid_eq (a b : Nat) : euclid a b = a.gcd b := by
  fun_induction euclid a b with
  | case1 b => simp
  | case2 a b _ ih => rw [ih, ← Nat.gcd_rec]

/-- Lean keeps the numbers below this in one word. Inlined, it would be parsed anew at each use. -/
@[noinline] def wordLimit : Nat := 2 ^ 63

def fraction (numerator : Int) (denominator : Nat) : Rat :=
  if zero : denominator = 0 then 0
  else if denominator < wordLimit then
    have gcd := euclid_eq numerator.natAbs denominator
    Rat.maybeNormalize numerator denominator (euclid numerator.natAbs denominator)
      (Rat.normalize.dvd_num gcd) (Rat.normalize.dvd_den gcd) (Rat.normalize.den_nz zero gcd) (Rat.normalize.reduced zero gcd)
  else mkRat numerator denominator

theorem fraction_eq (numerator : Int) (denominator : Nat) : fraction numerator denominator = mkRat numerator denominator := by
  unfold fraction
  repeat' split
  all_goals simp_all [mkRat, Rat.normalize, euclid_eq]

@[inline] private def areShort (a b : Rat) : Bool := a.den < 2147483648 ∧ b.den < 2147483648

def times (a b : Rat) : Rat := if areShort a b then fraction (a.num * b.num) (a.den * b.den) else a * b

def plus (a b : Rat) : Rat := if areShort a b then fraction (a.num * b.den + b.num * a.den) (a.den * b.den) else a + b

@[csimp] theorem mkRat_eq_fraction : @mkRat = @fraction := by
  funext numerator denominator
  rw [fraction_eq]

@[instance_reducible] def byTimes : Mul Rat := ⟨times⟩

@[instance_reducible] def byPlus : Add Rat := ⟨plus⟩

@[csimp] theorem mul_eq_times : @Rat.instMul = @byTimes := by
  refine congrArg Mul.mk (funext fun a => funext fun b => ?_)
  rw [times, fraction_eq, ← Rat.mul_def', ite_self]
  rfl

@[csimp] theorem add_eq_plus : @Rat.instAdd = @byPlus := by
  refine congrArg Add.mk (funext fun a => funext fun b => ?_)
  rw [plus, fraction_eq, ← Rat.add_def', ite_self]
  rfl

end Simatrix

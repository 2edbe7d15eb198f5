import Simatrix.Theory.Semirings
import Simatrix.Theory.Sums

/-! # Comparing the limits of sequences -/

namespace Simatrix

variable {K α : Type} [Semiring K] {p q : Nat → Prop}

theorem Eventually.of_forall (h : ∀ n, p n) : Eventually p := ⟨0, fun n _ => h n⟩

theorem Eventually.mono (hp : Eventually p) (h : ∀ n, p n → q n) : Eventually q :=
  hp.imp fun _ from_first n hn => h n (from_first n hn)

theorem Eventually.and : Eventually p → Eventually q → Eventually fun n => p n ∧ q n
  | ⟨i, hp⟩, ⟨j, hq⟩ => ⟨max i j, fun n hn => ⟨hp n (by omega), hq n (by omega)⟩⟩

theorem Eventually.exists : Eventually p → ∃ n, p n
  | ⟨first, h⟩ => ⟨first, h first (Nat.le_refl _)⟩

theorem Eventually.of_succ : Eventually (fun n => p (n + 1)) → Eventually p
  | ⟨first, h⟩ => ⟨first + 1, fun n hn => (show n - 1 + 1 = n by omega) ▸ h (n - 1) (by omega)⟩

theorem Eventually.all {p : α → Nat → Prop} {items : List α} (h : ∀ item ∈ items, Eventually (p item)) :
    Eventually fun n => ∀ item ∈ items, p item n := by
  induction items with
  | nil => exact .of_forall (by simp)
  | cons item items ih =>
    simpa using (h item (by simp)).and (ih fun _ mem => h _ (by simp [mem]))

/-- The sequence never falls. -/
def Rising (a : Nat → K) : Prop := ∀ m n, m ≤ n → a m ≤ a n

/-- The sequence is this `value` from some point on. -/
def SettlesAt (a : Nat → K) (value : K) : Prop := Eventually fun n => a n = value

variable {a b c d : Nat → K} {x y : K}

theorem LimitAtMost.refl (a : Nat → K) : a ≼ a := fun _ => id

theorem LimitAtMost.trans (hab : a ≼ b) (hbc : b ≼ c) : a ≼ c := fun bound h => hab bound (hbc bound h)

theorem SettlesAt.map (h : SettlesAt a x) (f : K → K) : SettlesAt (fun n => f (a n)) (f x) :=
  h.mono fun _ eq => congrArg f eq

theorem SettlesAt.unique (hx : SettlesAt a x) (hy : SettlesAt a y) : x = y :=
  (hx.and hy).exists.elim fun _ eq => eq.1.symm.trans eq.2

theorem SettlesAt.sum {items : List α} {a : α → Nat → K} {x : α → K} (h : ∀ item ∈ items, SettlesAt (a item) (x item)) :
    SettlesAt (fun n => ∑ item ∈ items, a item n) (sum items x) :=
  (Eventually.all h).mono fun _ => sum_congr

variable [Laws K]

theorem LimitAtMost.of_le (h : ∀ n, a n ≤ b n) : a ≼ b :=
  fun _ bounded => bounded.mono fun n => le_trans (h n)

theorem SettlesAt.limitAtMost_iff (ha : SettlesAt a x) (hb : SettlesAt b y) : a ≼ b ↔ x ≤ y := by
  constructor
  · intro h
    obtain ⟨n, le, eq⟩ := ((h y (hb.mono fun _ => le_of_eq)).and ha).exists
    exact eq ▸ le
  · intro h bound bounded
    obtain ⟨n, le, eq⟩ := (bounded.and hb).exists
    exact ha.mono fun _ settled => settled ▸ le_trans h (eq ▸ le)

theorem Rising.const (x : K) : Rising fun _ => x := fun _ _ _ => le_refl x

theorem Rising.sum {items : List α} {a : α → Nat → K} (h : ∀ item ∈ items, Rising (a item)) :
    Rising fun n => ∑ item ∈ items, a item n :=
  fun m n le => sum_le_sum fun item mem => h item mem m n le

theorem Rising.mul_left (ha : Rising a) (hx : 0 ≤ x) : Rising fun n => x * a n :=
  fun m n le => mul_le_mul_left hx (ha m n le)

theorem Rising.bounded (ha : Rising a) : Eventually (fun n => a n ≤ x) → ∀ n, a n ≤ x
  | ⟨first, h⟩, n => le_trans (ha n (max n first) (by omega)) (h _ (by omega))

theorem Rising.eventually (ha : Rising a) : (∃ n, x ≤ a n) → Eventually fun n => x ≤ a n
  | ⟨first, h⟩ => ⟨first, fun n hn => le_trans h (ha first n hn)⟩

theorem LimitAtMost.of_overtaken (hb : Rising b) (h : ∀ n, ∃ m, a n ≤ b m) : a ≼ b :=
  fun _ bounded => .of_forall fun n => (h n).elim fun m le => le_trans le (hb.bounded bounded m)

theorem LimitAtMost.mul_left (h : a ≼ b) (hx : 0 ≤ x) : (fun n => x * a n) ≼ fun n => x * b n := by
  by_cases zero : x = 0
  · simpa [zero] using .refl _
  obtain ⟨inverse, nonneg, cancels⟩ := Laws.exists_inverse hx zero
  intro bound bounded
  refine (h (inverse * bound) (bounded.mono fun n le => ?_)).mono fun n le => ?_
  · simpa [← mul_assoc, cancels] using mul_le_mul_left nonneg le
  · simpa [← mul_assoc, mul_comm x inverse, cancels] using mul_le_mul_left hx le

theorem LimitAtMost.stretch {ratio : Rat} (h : a ≼ b) (positive : 0 < ratio) :
    (fun n => Semiring.stretch ratio (a n)) ≼ fun n => Semiring.stretch ratio (b n) := by
  intro bound
  simpa only [Laws.stretch_le _ _ positive] using h _

/-! ## Sums and products of limits -/

/-- The limit of a sum of rising sequences is the sum of their limits. -/
class LimitsAdd (K : Type) [Semiring K] : Prop where
  add {a b c d : Nat → K} : a ≼ b → c ≼ d → Rising a → Rising b → Rising c → Rising d →
    (fun n => a n + c n) ≼ fun n => b n + d n

instance [Selective K] : LimitsAdd K where
  add {a b c d} hab hcd _ _ _ _ bound bounded := by
    have le_add (x y : K) : x ≤ x + y := by simpa using add_le_add_left x (Selective.zero_le y)
    have first := hab bound (bounded.mono fun _ => le_trans (le_add _ _))
    have second := hcd bound (bounded.mono fun n => le_trans (le_trans (le_add _ (b n)) (le_of_eq (add_comm ..))))
    exact (first.and second).mono fun n le => by rcases Selective.add_eq (a n) (c n) with eq | eq <;> simp [eq, le]

theorem LimitAtMost.sum [LimitsAdd K] {items : List α} {a b : α → Nat → K} (h : ∀ item ∈ items, a item ≼ b item)
    (ha : ∀ item ∈ items, Rising (a item)) (hb : ∀ item ∈ items, Rising (b item)) :
    (fun n => ∑ item ∈ items, a item n) ≼ fun n => ∑ item ∈ items, b item n := by
  induction items with
  | nil => exact .refl _
  | cons item items ih =>
    simp only [List.forall_mem_cons] at h ha hb
    exact LimitsAdd.add h.1 (ih h.2 ha.2 hb.2) ha.1 hb.1 (.sum ha.2) (.sum hb.2)

section Rational

variable {a b c d : Nat → Rat} {x y : Rat}

theorem LimitAtMost.add_left (h : a ≼ b) (x : Rat) : (fun n => x + a n) ≼ fun n => x + b n :=
  fun bound bounded => (h (bound - x) (bounded.mono (by grind))).mono (by grind)

/-- An operation that keeps limits in each of its arguments keeps them in both. -/
private theorem both_arguments {f : Rat → Rat → Rat} (hb : Rising b) (hd : Rising d)
    (left : ∀ m, (fun n => f (a n) (d m)) ≼ fun n => f (b n) (d m))
    (right : ∀ m, (fun n => f (a m) (c n)) ≼ fun n => f (a m) (d n))
    (mono : ∀ i j n, b i ≤ b n → d j ≤ d n → f (b i) (d j) ≤ f (b n) (d n))
    (risingLeft : ∀ m, Rising fun n => f (a n) (d m)) (risingRight : ∀ m, Rising fun n => f (a m) (c n)) :
    (fun n => f (a n) (c n)) ≼ fun n => f (b n) (d n) := by
  intro bound ⟨first, bounded⟩
  have mixed (i j) : f (b i) (d j) ≤ bound :=
    le_trans (mono i j (first + i + j) (hb _ _ (by omega)) (hd _ _ (by omega))) (bounded _ (by omega))
  have half (i j) : f (a i) (d j) ≤ bound := (risingLeft j).bounded (left j bound (.of_forall (mixed · j))) i
  exact .of_forall fun n => (risingRight n).bounded (right n bound (.of_forall (half n))) n

instance : LimitsAdd Rat where
  add {a _ _ d} hab hcd ha hb hc hd :=
    both_arguments (f := (· + ·)) hb hd (fun m => by simpa only [Rat.add_comm] using hab.add_left (d m))
      (fun m => hcd.add_left (a m)) (fun _ _ _ => add_le_add)
      (fun _ m n le => add_le_add (ha m n le) (le_refl _)) (fun _ m n le => add_le_add_left _ (hc m n le))

/-- The limit of `a` is at least `x`. -/
abbrev Approaches (a : Nat → Rat) (x : Rat) : Prop := (fun _ => x) ≼ a

theorem Approaches.mul (hx : Approaches a x) (hy : Approaches b y) (ha : Rising a) (hb : Rising b)
    (nonnegX : 0 ≤ x) (nonnegA : ∀ n, 0 ≤ a n) (nonnegB : ∀ n, 0 ≤ b n) :
    Approaches (fun n => a n * b n) (x * y) :=
  both_arguments (f := (· * ·)) ha hb (fun m => by simpa only [Rat.mul_comm] using hx.mul_left (nonnegB m))
    (fun _ => hy.mul_left nonnegX) (fun i j _ => mul_le_mul (nonnegA i) (nonnegB j))
    (fun _ => .const _) (fun _ => .const _)

theorem Approaches.of_nearly (h : ∀ gap > 0, ∃ y, x - gap < y ∧ Approaches a y) : Approaches a x := by
  intro bound bounded
  refine .of_forall fun _ => Rat.not_lt.1 fun above => ?_
  obtain ⟨y, near, approaches⟩ := h (x - bound) (by grind)
  obtain ⟨_, le⟩ := (approaches bound bounded).exists
  grind

/-- A property that survives shrinking a number by a fixed share holds for numbers as small as one likes. -/
theorem shrinks {property : Rat → Prop} {start share : Rat} (hshare : 0 < share ∧ share < 1) (hstart : 0 ≤ start)
    (first : property start) (next : ∀ x, 0 ≤ x → property x → property (share * x)) {goal : Rat} (hgoal : 0 < goal) :
    ∃ x, 0 ≤ x ∧ x < goal ∧ property x := by
  have positive : Positive share := ⟨by grind, by grind⟩
  have nonneg (n) : 0 ≤ power share n * start := mul_nonneg (power_nonneg positive.1 n) hstart
  have holds (n) : property (power share n * start) := by
    induction n with
    | zero => simpa [power] using first
    | succ n ih => simpa only [power, Rat.mul_assoc] using next _ (nonneg n) ih
  obtain ⟨n, small⟩ := (outgrows (large := 1) (c := goal) positive (by grind) ⟨by grind, by grind⟩ start).exists
  rw [one_power] at small
  exact ⟨_, nonneg n, by grind, holds n⟩

end Rational

end Simatrix

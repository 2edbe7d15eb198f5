import Simatrix.Theory.Laws

/-!
# Finite sums and products

A link is an inequality or an equality, and one proof serves both. So the lemmas that compare two sums
or products are about a `Relation`.
-/

namespace Simatrix

inductive Relation | atMost | equal
  deriving DecidableEq

variable {K α β γ : Type} [Semiring K] {items : List α} {f g : α → K}

@[simp] theorem sum_nil : sum [] f = 0 := rfl
@[simp] theorem sum_cons (item : α) : sum (item :: items) f = f item + sum items f := rfl

theorem sum_congr (h : ∀ item ∈ items, f item = g item) : sum items f = sum items g := by
  induction items <;> simp_all

@[simp] theorem sum_map (image : β → α) (items : List β) : sum (items.map image) f = ∑ b ∈ items, f (image b) := by
  induction items <;> simp [*]

theorem product_map_left (f : α → β → K) (image : γ → α) (cs : List γ) (bs : List β) :
    product f (cs.map image) bs = product (fun c => f (image c)) cs bs := by
  induction cs generalizing bs <;> cases bs <;> simp [product, *]

theorem product_map_right (f : α → β → K) (image : γ → β) (as : List α) (cs : List γ) :
    product f as (cs.map image) = product (fun a c => f a (image c)) as cs := by
  induction as generalizing cs <;> cases cs <;> simp [product, *]

theorem product_congr {f g : α → β → K} {as : List α} {bs : List β}
    (h : ∀ a b, (a, b) ∈ as.zip bs → f a b = g a b) : product f as bs = product g as bs := by
  induction as generalizing bs with
  | nil => cases bs <;> rfl
  | cons a as ih =>
    cases bs with
    | nil => rfl
    | cons b bs => rw [product, product, h a b (by simp), ih fun a b mem => h a b (by simp [mem])]

variable [Laws K]

@[simp] theorem sum_append (more : List α) : sum (items ++ more) f = sum items f + sum more f := by
  induction items <;> simp [add_assoc, *]

@[simp] theorem sum_flatMap (parts : β → List α) (items : List β) :
    sum (items.flatMap parts) f = ∑ b ∈ items, sum (parts b) f := by
  induction items <;> simp [*]

theorem sum_filterMap (image : β → Option α) (items : List β) :
    sum (items.filterMap image) f = ∑ b ∈ items, (image b).elim 0 f := by
  induction items with
  | nil => rfl
  | cons b _ ih => cases h : image b <;> simp [h, ih]

theorem sum_filter (keep : α → Bool) : sum (items.filter keep) f = ∑ a ∈ items, (if keep a then f a else 0) := by
  induction items with
  | nil => rfl
  | cons a _ ih => cases h : keep a <;> simp [h, ih]

@[simp] theorem sum_zero : (∑ _a ∈ items, (0 : K)) = 0 := by induction items <;> simp [*]

theorem sum_eq_zero (h : ∀ item ∈ items, f item = 0) : sum items f = 0 := (sum_congr h).trans sum_zero

theorem sum_add : ∑ a ∈ items, (f a + g a) = sum items f + sum items g := by
  induction items with
  | nil => simp
  | cons _ _ ih => simp only [sum_cons, ih]; ac_rfl

theorem mul_sum (factor : K) : factor * sum items f = ∑ a ∈ items, factor * f a := by
  induction items <;> simp [mul_add, *]

theorem sum_mul (factor : K) : sum items f * factor = ∑ a ∈ items, f a * factor := by
  induction items <;> simp [add_mul, *]

theorem sum_comm (as : List α) (bs : List β) (f : α → β → K) :
    ∑ a ∈ as, ∑ b ∈ bs, f a b = ∑ b ∈ bs, ∑ a ∈ as, f a b := by
  induction as <;> simp [sum_add, *]

theorem sum_perm {others : List α} (h : items.Perm others) : sum items f = sum others f := by
  induction h with
  | swap => simp only [sum_cons]; ac_rfl
  | _ => simp_all

theorem product_of_length_ne {f : α → β → K} {as : List α} {bs : List β} (h : as.length ≠ bs.length) :
    product f as bs = 0 := by
  induction as generalizing bs <;> cases bs <;> simp_all [product]

namespace Relation

def Holds : Relation → K → K → Prop
  | atMost, a, b => a ≤ b
  | equal, a, b => a = b

/-- The relation survives multiplying both sides by this weight. -/
def Admits : Relation → K → Prop
  | atMost, a => 0 ≤ a
  | equal, _ => True

instance (relation : Relation) (a b : K) : Decidable (relation.Holds a b) := by
  cases relation <;> unfold Holds <;> infer_instance

instance (relation : Relation) (a : K) : Decidable (relation.Admits a) := by
  cases relation <;> unfold Admits <;> infer_instance

variable {relation : Relation} {a b c d : K}

theorem Holds.refl (a : K) : relation.Holds a a := by cases relation <;> simp [Holds]

theorem Holds.le (h : relation.Holds a b) : a ≤ b := by
  cases relation
  · exact h
  · exact le_of_eq h

theorem Holds.trans (hab : relation.Holds a b) (hbc : relation.Holds b c) : relation.Holds a c := by
  cases relation
  · exact le_trans hab hbc
  · exact Eq.trans hab hbc

theorem Holds.add (hab : relation.Holds a b) (hcd : relation.Holds c d) : relation.Holds (a + c) (b + d) := by
  cases relation
  · exact add_le_add hab hcd
  · simp_all [Holds]

theorem Holds.mul (ha : relation.Admits a) (hc : relation.Admits c) (hab : relation.Holds a b)
    (hcd : relation.Holds c d) : relation.Holds (a * c) (b * d) := by
  cases relation
  · exact mul_le_mul ha hc hab hcd
  · simp_all [Holds]

theorem Holds.mul_left (hc : relation.Admits c) (h : relation.Holds a b) : relation.Holds (c * a) (c * b) := by
  cases relation
  · exact mul_le_mul_left hc h
  · simp_all [Holds]

theorem Holds.mul_right (hc : relation.Admits c) (h : relation.Holds a b) : relation.Holds (a * c) (b * c) := by
  simpa only [mul_comm c] using h.mul_left hc

theorem Holds.sum (h : ∀ item ∈ items, relation.Holds (f item) (g item)) :
    relation.Holds (sum items f) (sum items g) := by
  induction items with
  | nil => exact .refl 0
  | cons _ _ ih => exact (h _ (by simp)).add (ih fun _ mem => h _ (by simp [mem]))

theorem Admits.zero : relation.Admits (0 : K) := by cases relation <;> simp [Admits]

theorem Admits.mul (ha : relation.Admits a) (hb : relation.Admits b) : relation.Admits (a * b) := by
  cases relation
  · exact mul_nonneg ha hb
  · trivial

theorem Admits.sum (h : ∀ item ∈ items, relation.Admits (f item)) : relation.Admits (sum items f) := by
  cases relation
  · simpa [Holds, Admits] using Holds.sum (relation := atMost) (f := fun _ => (0 : K)) h
  · trivial

theorem Admits.product {f : α → β → K} (h : ∀ a b, relation.Admits (f a b)) (as : List α) (bs : List β) :
    relation.Admits (product f as bs) := by
  fun_induction Simatrix.product f as bs with
  | case1 => cases relation <;> simp [Admits]
  | case2 _ _ _ _ ih => exact (h _ _).mul ih
  | case3 => exact .zero

theorem Holds.product {f g : α → β → K} {as : List α} {bs : List β} (admitted : ∀ a b, relation.Admits (f a b))
    (h : ∀ a b, (a, b) ∈ as.zip bs → relation.Holds (f a b) (g a b)) :
    relation.Holds (product f as bs) (product g as bs) := by
  induction as generalizing bs with
  | nil => cases bs <;> exact .refl _
  | cons a as ih =>
    cases bs with
    | nil => exact .refl _
    | cons b bs =>
      exact .mul (admitted a b) (.product admitted as bs) (h a b (by simp)) (ih fun a b mem => h a b (by simp [mem]))

end Relation

theorem sum_le_sum (h : ∀ item ∈ items, f item ≤ g item) : sum items f ≤ sum items g :=
  Relation.Holds.sum (relation := .atMost) h

theorem sum_nonneg (h : ∀ item ∈ items, 0 ≤ f item) : 0 ≤ sum items f :=
  Relation.Admits.sum (relation := .atMost) h

theorem product_nonneg {f : α → β → K} (h : ∀ a b, 0 ≤ f a b) (as : List α) (bs : List β) : 0 ≤ product f as bs :=
  Relation.Admits.product (relation := .atMost) h as bs

theorem product_le_product {f g : α → β → K} {as : List α} {bs : List β} (nonneg : ∀ a b, 0 ≤ f a b)
    (h : ∀ a b, (a, b) ∈ as.zip bs → f a b ≤ g a b) : product f as bs ≤ product g as bs :=
  Relation.Holds.product (relation := .atMost) nonneg h

theorem le_sum (nonneg : ∀ item ∈ items, 0 ≤ f item) {item : α} (mem : item ∈ items) : f item ≤ sum items f := by
  obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
  have hbefore : 0 ≤ sum before f := sum_nonneg fun _ h => nonneg _ (by simp [h])
  have hafter : 0 ≤ sum after f := sum_nonneg fun _ h => nonneg _ (by simp [h])
  simpa using add_le_add hbefore (add_le_add_left (f item) hafter)

/-- Where a sum is one of its summands, it has every property that they and the zero have. -/
theorem sum_selects [Selective K] (property : K → Prop) (zero : property 0)
    (h : ∀ item ∈ items, property (f item)) : property (sum items f) := by
  induction items with
  | nil => exact zero
  | cons item items ih =>
    rcases Selective.add_eq (f item) (sum items f) with eq | eq <;> rw [sum_cons, eq]
    · exact h _ (by simp)
    · exact ih fun _ mem => h _ (by simp [mem])

end Simatrix

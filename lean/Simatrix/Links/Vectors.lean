import Simatrix.Theory.Sums

/-!
# Sparse vectors

A sparse vector is a list of keys with coefficients, in any order and with repeats. All that matters of
it is its sum against any function of the keys. Sorting makes comparing two vectors complete, but no
proof depends on the order.
-/

namespace Simatrix

variable {K κ : Type} [Semiring K] [Laws K] [DecidableEq κ] [Ord κ]

/-- The sum of a `vector` against a function of its keys. -/
def dot (vector : List (κ × K)) (f : κ → K) : K := ∑ entry ∈ vector, entry.2 * f entry.1

@[inline] private def addEntry (entries : List (κ × K)) (entry : κ × K) : List (κ × K) :=
  match entries with
  | last :: earlier => if last.1 = entry.1 then (entry.1, entry.2 + last.2) :: earlier else entry :: entries
  | [] => [entry]

/-- The same vector with each key once, in descending order. -/
@[specialize] def collect (vector : List (κ × K)) : List (κ × K) :=
  (vector.mergeSort fun a b => (compare a.1 b.1).isLE).foldl addEntry []

theorem dot_collect (vector : List (κ × K)) (f : κ → K) : dot (collect vector) f = dot vector f := by
  have added (entries : List (κ × K)) (entry) : dot (addEntry entries entry) f = entry.2 * f entry.1 + dot entries f := by
    unfold addEntry
    repeat' split
    all_goals simp_all [dot, add_mul, add_assoc]
  have folded (rest entries : List (κ × K)) : dot (rest.foldl addEntry entries) f = dot rest f + dot entries f := by
    induction rest generalizing entries with
    | nil => simp [dot]
    | cons entry rest ih => rw [List.foldl_cons, ih, added]; simp only [dot, sum_cons]; ac_rfl
  rw [collect, folded]
  simpa [dot] using sum_perm (List.mergeSort_perm vector _)

/-- Compares two collected vectors, key by key. -/
@[specialize] def compareCollected (relation : Relation) : List (κ × K) → List (κ × K) → Bool
  | [], right => right.all fun entry => relation.Holds 0 entry.2
  | left, [] => left.all fun entry => relation.Holds entry.2 0
  | a :: left, b :: right =>
    if a.1 = b.1 then relation.Holds a.2 b.2 && compareCollected relation left right
    else if (compare b.1 a.1).isLE then relation.Holds a.2 0 && compareCollected relation left (b :: right)
    else relation.Holds 0 b.2 && compareCollected relation (a :: left) right

/-- Whether the relation holds between the two vectors at every key. -/
@[specialize] def vectorsRelated (relation : Relation) (left right : List (κ × K)) : Bool :=
  compareCollected relation (collect left) (collect right)

theorem dot_related {relation : Relation} {left right : List (κ × K)} (h : vectorsRelated relation left right)
    {f : κ → K} (hf : ∀ key, relation.Admits (f key)) : relation.Holds (dot left f) (dot right f) := by
  rw [← dot_collect left, ← dot_collect right]
  unfold vectorsRelated at h
  generalize collect left = left, collect right = right at h
  fun_induction compareCollected relation left right with
  | case1 right =>
    simp only [List.all_eq_true, decide_eq_true_eq] at h
    simpa [dot] using Relation.Holds.sum fun entry mem => (h entry mem).mul_right (hf entry.1)
  | case2 left =>
    simp only [List.all_eq_true, decide_eq_true_eq] at h
    simpa [dot] using Relation.Holds.sum fun entry mem => (h entry mem).mul_right (hf entry.1)
  | case3 a left b right same ih =>
    simp only [Bool.and_eq_true, decide_eq_true_eq] at h
    simpa [dot, same] using (h.1.mul_right (hf b.1)).add (ih h.2)
  | case4 a left b right _ _ ih =>
    simp only [Bool.and_eq_true, decide_eq_true_eq] at h
    simpa [dot] using (h.1.mul_right (hf a.1)).add (ih h.2)
  | case5 a left b right _ _ ih =>
    simp only [Bool.and_eq_true, decide_eq_true_eq] at h
    simpa [dot] using (h.1.mul_right (hf b.1)).add (ih h.2)

end Simatrix

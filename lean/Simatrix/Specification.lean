import Simatrix.Arithmetic

/-!
# What the checker's statements mean

This file defines weighted automata, the weight of a word or tree, and the statements that the checker
can prove. It has no proofs, and its one import only makes the program faster. To believe a result, you
have to agree with this file.

If you know no Lean, this is enough to read on:

* `def f (x : T) : U := …` defines a function, and `f x` applies it. Lines that begin with `|` are cases.
* `fun x => …` is a function without a name. `match x with` begins cases on `x`, and `x.f y` means `f x y`.
* `T → U` is the type of functions. Between propositions, `→` is "implies", `∧` "and", `∨` "or" and `¬` "not".
  `∀` is "for all", and `∃` "for some".
* A `class` lists operations on a type, and an `instance` defines them for one type. On weights, `0`, `1`, `+`, `*`
  and `≤` are always those of the semiring. So in max-plus, the weight `1` is the number 0.
* `.name` is short for a name whose type is clear. `p.1` and `p.2` are the parts of a pair, and
  `{ r with x := v }` is the record `r` with one field changed.
* `variable`, `deriving`, `macro` and `infix` only save writing. They state nothing.
* A `structure` is a record, and an `inductive` type is a choice among the forms that it lists.
* `Nat` is 0, 1, 2, …, and `Rat` is the rational numbers. Both are exact. A `Prop` is a proposition.
* An `Option T` is `none` or `some x`. `o.getD d` is that `x`, or else `d`.
* `[a, b]` is a list, and `a :: rest` is the list that begins with `a`. `list.map f` applies `f` to each item.
-/

namespace Simatrix

/-! ## Weights -/

/-- What the weights `K` of an automaton offer. The weights along a run are multiplied, those of
different runs are added, and `≤` compares the results. -/
class Semiring (K : Type) extends Zero K, One K, Add K, Mul K, LE K where
  /-- A weight with a competitive ratio applied to it. Only max-plus and min-plus have ratios. -/
  stretch : Rat → K → K
  /-- What a tolerance multiplies each weight by. -/
  margin : Rat → K

/-- Plus-times has the rational numbers, with their usual operations and order. -/
instance : Semiring Rat where
  stretch _ weight := weight
  margin tolerance := 1 + tolerance

/-- The Booleans say only whether there is a run. -/
inductive Boolean | no | yes
  deriving DecidableEq

instance : Semiring Boolean where
  zero := .no
  one := .yes
  add a b := if a = .yes then .yes else b
  mul a b := if a = .yes then b else .no
  le a b := a = .no ∨ b = .yes
  stretch _ weight := weight
  margin _ := .yes

/-- In max-plus, a run weighs the sum of its numbers, and the greatest run counts. -/
inductive MaxPlus | minusInfinity | number (value : Rat)
  deriving DecidableEq

instance : Semiring MaxPlus where
  zero := .minusInfinity
  one := .number 0
  add
    | .number a, .number b => .number (if a ≤ b then b else a)
    | .minusInfinity, other | other, .minusInfinity => other
  mul
    | .number a, .number b => .number (a + b)
    | _, _ => .minusInfinity
  le
    | .number a, .number b => a ≤ b
    | .number _, .minusInfinity => False
    | .minusInfinity, _ => True
  stretch
    | ratio, .number a => .number (a * ratio)
    | _, .minusInfinity => .minusInfinity
  margin tolerance := .number tolerance

/-- In min-plus the least run counts. The numbers are costs, so `a ≤ b` says that `a` costs at least `b`. -/
inductive MinPlus | infinity | number (value : Rat)
  deriving DecidableEq

instance : Semiring MinPlus where
  zero := .infinity
  one := .number 0
  add
    | .number a, .number b => .number (if b ≤ a then b else a)
    | .infinity, other | other, .infinity => other
  mul
    | .number a, .number b => .number (a + b)
    | _, _ => .infinity
  le
    | .number a, .number b => b ≤ a
    | .number _, .infinity => False
    | .infinity, _ => True
  stretch
    | ratio, .number a => .number (a * ratio⁻¹)
    | _, .infinity => .infinity
  margin tolerance := .number (-tolerance)

variable {K α β : Type} [Semiring K]

/-- The sum of `f x` over all `x` in a list. It is written `∑ x ∈ items, f x`. -/
def sum (items : List α) (f : α → K) : K :=
  items.foldr (fun item rest => f item + rest) 0

macro "∑ " item:ident " ∈ " items:term ", " body:term:67 : term => `(sum $items fun $item => $body)

/-- The product `f a₁ b₁ * … * f aₙ bₙ` along two lists. It is zero if their lengths differ. -/
def product (f : α → β → K) : List α → List β → K
  | [], [] => 1
  | a :: as, b :: bs => f a b * product f as bs
  | _, _ => 0

def power (base : K) : Nat → K
  | 0 => 1
  | n + 1 => base * power base n

/-! ## Words and trees -/

/-- A symbol with a list of subtrees. A word is a tree that never branches, and ends in a leaf with
the empty symbol. So the word "a b" is `node "a" [node "b" [node "" []]]`. -/
inductive Tree
  | node (symbol : String) (children : List Tree)

/-- Whether a pair of automata reads words or trees. -/
inductive Shape | word | tree
  deriving DecidableEq

/-- The number of letters of a word, which leaves out its leaf, or the number of nodes of a tree. -/
def Tree.size (shape : Shape) : Tree → Nat
  | .node _ children =>
    (if shape = .word ∧ children.length = 0 then 0 else 1) + (children.map (Tree.size shape)).sum

/-! ## Automata -/

/-- A rule lets a state read a symbol, and sends one state into each subtree. States are numbers.
A transition of a word automaton has one child, and a final weight has the empty symbol and no child.
A silent step has `none` for its symbol, and one child. -/
structure Rule (K : Type) where
  symbol : Option String
  children : List Nat
  weight : K

structure Automaton (K : Type) where
  /-- The initial states, each with its weight. -/
  initial : List (Nat × K)
  /-- The rules of the state 0, those of the state 1, and so on. -/
  rules : Array (List (Rule K))

def Automaton.rulesOf (A : Automaton K) (state : Nat) : List (Rule K) :=
  A.rules.getD state []

/-- What is left to read of a tree after a rule with this `symbol`, if the rule applies at all. -/
def Tree.after : Tree → Option String → Option (List Tree)
  | tree, none => some [tree]
  | .node root children, some symbol => if root = symbol then some children else none

/-- What the `children` of a rule with this `symbol` give to the rest of a `tree`, if each state `q`
gives each tree `t` the weight `weigh q t`. -/
def weighRest (weigh : Nat → Tree → K) (symbol : Option String) (children : List Nat) (tree : Tree) : K :=
  match tree.after symbol with
  | some rest => product weigh children rest
  | none => 0

/-- What a `state` gives a `tree` by taking any one of its rules, and going on as `weigh` says. -/
def Automaton.step (A : Automaton K) (weigh : Nat → Tree → K) (state : Nat) (tree : Tree) : K :=
  ∑ rule ∈ A.rulesOf state, rule.weight * weighRest weigh rule.symbol rule.children tree

/-- The sum of all runs from a state on a tree that are at most `n` rules deep, silent steps included. -/
def Automaton.runs (A : Automaton K) : (n : Nat) → (state : Nat) → Tree → K
  | 0 => fun _ _ => 0
  | n + 1 => A.step (A.runs n)

/-- The same from all initial states. **The weight of the tree is the limit of this as `n` grows.**
Without silent steps, it no longer changes once `n` is the number of nodes on the tree's longest branch. With them, a tree can
have infinitely many runs, and the limit is the sum over all of them. -/
def Automaton.weight (A : Automaton K) (tree : Tree) (n : Nat) : K :=
  ∑ start ∈ A.initial, start.2 * A.runs n start.1 tree

/-- A property holds for all large enough numbers. -/
def Eventually (property : Nat → Prop) : Prop :=
  ∃ first, ∀ n, first ≤ n → property n

/-- `a ≼ b` says that the limit of `a` is at most that of `b`: whatever bounds `b` in the end also
bounds `a` in the end. Saying it this way needs no real numbers, and allows for infinite limits.
The limits exist unless an automaton has both negative weights and silent cycles. -/
def LimitAtMost (a b : Nat → K) : Prop :=
  ∀ bound, Eventually (fun n => b n ≤ bound) → Eventually (fun n => a n ≤ bound)

infix:50 " ≼ " => LimitAtMost

/-! ## Statements -/

/-- The parameters of a statement. One that is `none` has no effect. -/
structure Slack (K : Type) where
  factor : Option K := none
  rate : Option K := none
  ratio : Option Rat := none
  tolerance : Option Rat := none
  delta : Option K := none
  length : Option Nat := none
  deriving DecidableEq

/-- What the left automaton may give a `tree` to which the right one gives this `weight`. The tolerance
counts once for each node, and once more for the initial weight. For a word of 3 letters, that is 5 times. -/
def Slack.allowed (slack : Slack K) (shape : Shape) (tree : Tree) (weight : K) : K :=
  slack.factor.getD 1
    * power (slack.rate.getD 1) (tree.size shape)
    * power (Semiring.margin (slack.tolerance.getD 0)) (tree.size .tree + 1)
    * Semiring.stretch (slack.ratio.getD 1) weight

/-- A word has the `length`, if one is given. -/
def Tree.HasLength (tree : Tree) (length : Option Nat) : Prop :=
  ∀ letters, length = some letters → tree.size .word = letters

/-- `A` gives no word or tree more weight than `B` allows. With a δ, it gives no finite set of them more
than `B` allows plus δ. (`Nodup` says that a list has no repeats.)
A word automaton gives zero to every tree that is no word, so it does no harm to speak of all trees. -/
def Included (shape : Shape) (slack : Slack K) (A B : Automaton K) : Prop :=
  match slack.delta with
  | none =>
    ∀ tree : Tree, tree.HasLength slack.length →
      A.weight tree ≼ fun n => slack.allowed shape tree (B.weight tree n)
  | some delta =>
    ∀ set : List Tree, set.Nodup → (∀ tree ∈ set, tree.HasLength slack.length) →
      (fun n => ∑ tree ∈ set, A.weight tree n)
        ≼ fun n => (∑ tree ∈ set, slack.allowed shape tree (B.weight tree n)) + delta

inductive Claim | included | equivalent | notIncluded | notEquivalent | unbounded
  deriving DecidableEq

/-- What each claim says. `unbounded` says that no factor gives an inclusion, where negative factors do not count. -/
def Claim.Holds (claim : Claim) (shape : Shape) (slack : Slack K) (A B : Automaton K) : Prop :=
  match claim with
  | .included => Included shape slack A B
  | .equivalent => Included shape slack A B ∧ Included shape slack B A
  | .notIncluded => ¬ Included shape slack A B
  | .notEquivalent => ¬ (Included shape slack A B ∧ Included shape slack B A)
  | .unbounded => ∀ factor : K, 0 ≤ factor → ¬ Included shape { slack with factor := some factor } A B

/-- What the checker prints. -/
structure Statement (K : Type) where
  claim : Claim
  slack : Slack K
  /-- Whether the claim is about the right automaton against the left one. -/
  swapped : Bool

/-- The claim holds of the two automata, in the order that the statement names. -/
def Statement.Holds (statement : Statement K) (shape : Shape) (left right : Automaton K) : Prop :=
  if statement.swapped then statement.claim.Holds shape statement.slack right left
  else statement.claim.Holds shape statement.slack left right

end Simatrix

import Std.Data.HashMap
import Simatrix.Text.Spelling

/-!
# The formats `.wa` and `.wta`

This file is trusted. It reads what `simatrix` writes and what the manual describes, and refuses the
looser spellings that `simatrix` forgives. Unlike `simatrix`, it does not normalise Unicode: two names are
the same only if they have the same code points.

```
semiring plus-times
initial state weight
final state weight                     # only for words
from letter to weight                  # only for words
state -> symbol(child, child) weight   # only for trees
```
-/

namespace Simatrix

/-- An automaton, with the number of each of its states. -/
structure Named (K : Type) where
  states : Std.HashMap String Nat := {}
  initial : List (Nat × K) := []
  rules : Array (List (Rule K)) := #[]
  /-- Each symbol so far, under its own name. All rules with a symbol share this one copy. -/
  symbols : Std.HashMap String (Option String) := {}

variable {K : Type}

namespace Named

def automaton (named : Named K) : Automaton K := ⟨named.initial, named.rules⟩

/-- The number of the state with this `name`, which is added if it is new. -/
@[inline] def state (named : Named K) (name : String) : Named K × Nat :=
  match named.states[name]? with
  | some number => (named, number)
  | none =>
    let number := named.rules.size
    ({ named with states := named.states.insert name number, rules := named.rules.push [] }, number)

@[inline] private def symbol (named : Named K) (name : String) : Named K × Option String :=
  match named.symbols[name]? with
  | some shared => (named, shared)
  | none => ({ named with symbols := named.symbols.insert name (some name) }, some name)

variable [Semiring K] [DecidableEq K]

def addInitial (named : Named K) (name : String) (weight : K) : Named K :=
  let (named, state) := named.state name
  if weight = 0 then named else { named with initial := (state, weight) :: named.initial }

def addRule (named : Named K) (source symbol : String) (children : List String) (weight : K) : Named K :=
  let (named, source) := named.state source
  let (named, children) := children.foldr (init := (named, [])) fun name (named, later) =>
    let (named, child) := named.state name
    (named, child :: later)
  let isSilent := children.length = 1 ∧ symbol.front = '<' ∧ (symbol = "<eps>" ∨ symbol.toLower = "<eps>")
  let (named, symbol) := if isSilent then (named, none) else named.symbol symbol
  if weight = 0 then named else { named with rules := named.rules.modify source (⟨symbol, children, weight⟩ :: ·) }

end Named

inductive Token
  | plain (text : String)
  | quoted (text : String)
  /-- A bracket or a comma, in a tree automaton. -/
  | mark (character : Char)

@[inline] private def isSpace (byte : UInt8) : Bool := byte = ' '.toUInt8 ∨ byte = '\t'.toUInt8 ∨ byte = '\r'.toUInt8

@[inline] private def isMark (shape : Shape) (byte : UInt8) : Bool :=
  (byte = '('.toUInt8 ∨ byte = ')'.toUInt8 ∨ byte = ','.toUInt8) ∧ shape = .tree

@[inline] private def isInName (shape : Shape) (byte : UInt8) : Bool :=
  ' '.toUInt8 < byte ∧ byte ≠ '#'.toUInt8 ∧ byte ≠ '"'.toUInt8 ∧ !isMark shape byte

/-- Spaces beyond ASCII, and characters of no width. Another reader may part or drop these. -/
private def isInvisible (character : Char) : Bool :=
  let code := character.toNat
  0x7f ≤ code ∧ (code ≤ 0xa0 ∨ code = 0x1680 ∨ (0x2000 ≤ code ∧ code ≤ 0x200f) ∨ (0x2028 ≤ code ∧ code ≤ 0x202f) ∨
    (0x205f ≤ code ∧ code ≤ 0x2060) ∨ code = 0x3000 ∨ code = 0xfeff)

/-- The tokens of the line from `start` on, after the `earlier` ones, and the position of the next line. -/
private def tokensFrom (shape : Shape) (bytes : ByteArray) :
    (tokensLeft start : Nat) → (earlier : List Token) → Except String (List Token × Nat)
  | 0, _, _ => throw "the line does not end"
  | tokensLeft + 1, start, earlier => do
    let start := skipWhile bytes isSpace start
    let first := charAt bytes start
    if first = '\n' ∨ first = '#' then
      let stop := skipWhile bytes (fun byte => byte ≠ '\n'.toUInt8 ∧ byte ≠ '\r'.toUInt8) start
      let stop := if charAt bytes stop = '\r' then stop + 1 else stop
      if charAt bytes stop ≠ '\n' then throw "a comment has a carriage return in it"
      return (earlier.reverse, stop + 1)
    if isMark shape first.toUInt8 then return ← tokensFrom shape bytes tokensLeft (start + 1) (.mark first :: earlier)
    let (token, stop) ←
      if first = '"' then (readQuoted bytes start).map fun (text, stop) => (Token.quoted text, stop)
      else do
        let stop := skipWhile bytes (isInName shape) start
        let text ← decode (bytes.extract start stop)
        if stop = start ∨ (text.length < stop - start ∧ text.any isInvisible) then throw "a name has an invisible character"
        pure (Token.plain text, stop)
    if isInName shape (charAt bytes stop).toUInt8 ∨ charAt bytes stop = '"' then throw "expected a space beside a quote"
    tokensFrom shape bytes tokensLeft stop (token :: earlier)

private def Token.name : Token → Except String String
  | .plain text | .quoted text => pure text
  | .mark character => throw s!"expected a name, and not {character.quote}"

/-- The state at the start of a line. `simatrix` would take `Final` for a keyword, so that is refused. -/
private def Token.source : Token → Except String String
  | .plain text =>
    if (text.front.toLower matches 's' | 'i' | 'f') ∧ ["final", "initial", "semiring"].contains text.toLower
    then throw s!"cannot read this line with {text.quote}" else pure text
  | token => token.name

variable [Semiring K] [DecidableEq K] [Spelling K]

/-- The weight at the end of a line, which is one if it is left out. -/
private def weightOf : List Token → Except String K
  | [] => pure 1
  | [.plain text] => readWeight text
  | _ => throw "expected a weight, and then the end of the line"

/-- The children up to the closing bracket, and what follows that. -/
private def childrenOf : List Token → Except String (List String × List Token)
  | child :: .mark ')' :: rest => return ([← child.name], rest)
  | child :: .mark ',' :: rest => do
    let (later, rest) ← childrenOf rest
    return ((← child.name) :: later, rest)
  | _ => throw "expected a state, and then a comma or a closing bracket"

private def Named.addLine (named : Named K) : Shape → List Token → Except String (Named K)
  | _, [] => pure named
  | _, [.plain "semiring", .plain name] =>
    if name = Spelling.name K then pure named else throw s!"expected the semiring {Spelling.name K}"
  | _, .plain "initial" :: state :: rest => return named.addInitial (← state.name) (← weightOf rest)
  | .word, .plain "final" :: state :: rest => return named.addRule (← state.name) "" [] (← weightOf rest)
  | .word, _ :: .plain "->" :: _ => throw "the file of a tree automaton must end in .wta"
  | .word, source :: letter :: target :: rest =>
    return named.addRule (← source.source) (← letter.name) [← target.name] (← weightOf rest)
  | .tree, source :: .plain "->" :: symbol :: rest => do
    let (children, rest) ← match rest with
      | .mark '(' :: .mark ')' :: rest => pure ([], rest)
      | .mark '(' :: rest => childrenOf rest
      | rest => pure ([], rest)
    return named.addRule (← source.source) (← symbol.name) children (← weightOf rest)
  | .word, _ => throw "expected \"from letter to weight\""
  | .tree, _ => throw "expected \"state -> symbol(child, child) weight\""

/-- Gives each line's tokens to `visit`, which may end the reading by returning `done`. -/
@[specialize] private def foldLines {α : Type} (shape : Shape) (bytes : ByteArray)
    (visit : α → List Token → Except String (ForInStep α)) : (linesLeft line start : Nat) → α → Except String α
  | 0, _, _, result => pure result
  | linesLeft + 1, line, start, result =>
    if bytes.size ≤ start then pure result
    else match tokensFrom shape bytes (bytes.size + 1) start [] with
      | .error cause => throw s!"line {line}: {cause}"
      | .ok (tokens, next) =>
        match visit result tokens with
        | .error cause => throw s!"line {line}: {cause}"
        | .ok (.done result) => pure result
        | .ok (.yield result) => foldLines shape bytes visit linesLeft (line + 1) next result

/-- The name of the semiring that a file declares. -/
def readSemiring (shape : Shape) (bytes : ByteArray) : Except String String := do
  let visit (_ : Option String) : List Token → Except String (ForInStep (Option String))
    | [.plain "semiring", .plain name] => pure (.done (some name))
    | _ => pure (.yield none)
  let some name ← foldLines shape bytes visit bytes.size 1 0 none | throw "expected a line such as \"semiring plus-times\""
  return name

def readAutomaton (K : Type) [Semiring K] [DecidableEq K] [Spelling K] (shape : Shape) (bytes : ByteArray) :
    Except String (Named K) := do
  let _ ← readSemiring shape bytes
  foldLines shape bytes (fun named tokens => .yield <$> named.addLine shape tokens) bytes.size 1 0 {}

end Simatrix

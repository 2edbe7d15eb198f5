* simatrix-problem: 1
* direction: forward
* unfold: 0
* presolve: true
* automata: 56a1f58f8f4d52081b0358b948a36c5d
* size: 3 entries, 6 conditions
* x0: X["first", "toss"]
* x1: X["done", "done"]
* x2: X["later", "toss"]
NAME simulation FREE
ROWS
 N obj
 L r0
 L r1
 L r2
 L r3
 L r4
 L r5
COLUMNS
 x0 obj 0
 x0 r0 -1
 x0 r1 5
 x0 r2 2
 x1 obj 0
 x1 r1 -6
 x1 r3 1
 x1 r4 -2
 x2 obj 0
 x2 r2 -1
 x2 r4 1
RHS
 rhs r0 -1
 rhs r1 0
 rhs r2 0
 rhs r3 1
 rhs r4 0
 rhs r5 0
ENDATA

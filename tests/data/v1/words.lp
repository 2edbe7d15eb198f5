\ simatrix-problem: 1
\ direction: forward
\ unfold: 0
\ presolve: true
\ automata: 56a1f58f8f4d52081b0358b948a36c5d
\ size: 3 entries, 6 conditions
\ x0: X["first", "toss"]
\ x1: X["done", "done"]
\ x2: X["later", "toss"]
Minimize
 obj: 0 x0 + 0 x1 + 0 x2
Subject To
 r0: - 1 x0 <= -1
 r1: + 5 x0 - 6 x1 <= 0
 r2: + 2 x0 - 1 x2 <= 0
 r3: + 1 x1 <= 1
 r4: - 2 x1 + 1 x2 <= 0
 r5: 0 x0 <= 0
End

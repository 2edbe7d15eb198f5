; simatrix-problem: 1
; direction: forward
; unfold: 0
; presolve: true
; automata: 56a1f58f8f4d52081b0358b948a36c5d
; size: 3 entries, 6 conditions
; x0: X["first", "toss"]
; x1: X["done", "done"]
; x2: X["later", "toss"]
(set-option :produce-models true)
(set-logic QF_LRA)
(declare-const x0 Real)
(assert (<= 0.0 x0))
(declare-const x1 Real)
(assert (<= 0.0 x1))
(declare-const x2 Real)
(assert (<= 0.0 x2))
(assert (<= 1.0 (* 1.0 x0)))
(assert (<= (* (/ 1.0 2.0) x0) (* (/ 3.0 5.0) x1)))
(assert (<= (* (/ 1.0 2.0) x0) (* (/ 1.0 4.0) x2)))
(assert (<= (* 1.0 x1) 1.0))
(assert (<= (* (/ 1.0 2.0) x2) (* 1.0 x1)))
(assert (<= (* (/ 1.0 2.0) x2) (* (/ 1.0 2.0) x2)))
(check-sat)
(get-value (x0 x1 x2))

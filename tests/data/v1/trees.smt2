; simatrix-problem: 1
; direction: backward
; unfold: 0
; presolve: true
; automata: 542af214156b092ab9c4bf7ee0091121
; size: 1 entries, 3 conditions
(set-option :produce-models true)
(set-logic QF_NRA)
(declare-const x0 Real)
(assert (<= 0.0 x0))
(assert (<= (* 1.0 x0) 1.0))
(assert (<= (* (/ 1.0 3.0) x0 x0) (* (/ 1.0 6.0) x0)))
(assert (<= (/ 2.0 3.0) (* (/ 3.0 2.0) x0)))
(check-sat)
(get-value (x0))

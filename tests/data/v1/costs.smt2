; simatrix-problem: 1
; direction: forward
; unfold: 0
; presolve: true
; automata: 91e1451a3cf6156dc18fd836f84a84ad
; size: 2 entries, 4 conditions
(set-option :produce-models true)
(set-logic QF_LRA)
(declare-const x0 Real)
(declare-const f0 Bool)
(declare-const x1 Real)
(declare-const f1 Bool)
(declare-const y0 Real)
(assert (and (=> true (<= 0.0 y0)) (=> true (and f0 (<= y0 (+ 4.0 x0))))))
(declare-const y1 Real)
(assert (and (=> f0 (<= (+ 0.0 x0) y1)) (=> f1 (<= (+ 1.0 x1) y1)) (=> (or f0 f1) (and true (<= y1 0.0)))))
(declare-const y2 Real)
(assert (and (=> f0 (<= (+ 5.0 x0) y2)) (=> f1 (<= (+ 1.0 x1) y2)) (=> (or f0 f1) (and f1 (<= y2 (+ 3.0 x1))))))
(declare-const y3 Real)
(assert (and (=> f0 (<= (+ 2.0 x0) y3)) (=> f1 (<= (+ 4.0 x1) y3)) (=> (or f0 f1) (and f0 (<= y3 (+ 6.0 x0))))))
(check-sat)
(get-value (x0 x1 f0 f1))

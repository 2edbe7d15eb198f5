@NFA-bits
%Initial q0
%Final q1
q0 (a2 & !a1) q1
q1 a1 | !(a2 | \false) q1
q0 \true q2

@NFA-explicit
%Alphabet-auto
%Initial q0
%Initial q2
%Final !q0 & !q2 # all but these
q0 0001 q1
q1 "café au" \
 q1
q2 b q0

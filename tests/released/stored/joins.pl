% Class 3 rules proposed by `pygram acquire`. Edit or delete them freely: a later run only adds
% rules, and never one that a line `% proposed:` lists.
% pygram: acquired_rules(1)

% count: 1
% example: near cats, dogs nap
s(segments([pp(A), [','], s(C)])) --> pp(A), [','], s(C).  % pygram: class(3), weight(0.0001)

% proposed: pp//1 [','] s//1

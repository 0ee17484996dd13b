% Arithmetic that computes its value. Left recursion makes 8 - 3 - 2 mean (8 - 3) - 2.

% pygram: start(expression(Value))

expression(Value) --> expression(Left), [+], term(Right), {Value is Left + Right}.
expression(Value) --> expression(Left), [-], term(Right), {Value is Left - Right}.
expression(Value) --> term(Value).

term(Value) --> term(Left), [*], factor(Right), {Value is Left * Right}.
term(Value) --> term(Left), [/], factor(Right), {Value is Left / Right}.
term(Value) --> factor(Value).

factor(Value) --> [Value], {number(Value)}.
factor(Value) --> [-], factor(Inner), {Value is -Inner}.
factor(Value) --> ['('], expression(Value), [')'].

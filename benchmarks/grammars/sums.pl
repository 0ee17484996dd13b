% Sums of products: left-recursive, with a goal in each step.
:- use_module(library(dcg/basics)).

sum(Value) --> sum(Left), "+", product(Right), {Value is Left + Right}.
sum(Value) --> product(Value).

product(Value) --> product(Left), "*", operand(Right), {Value is Left * Right mod 1000}.
product(Value) --> operand(Value).

operand(Value) --> integer(Value).
operand(Value) --> "(", sum(Value), ")".

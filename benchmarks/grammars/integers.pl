% Integers between commas, with no cut.
:- use_module(library(dcg/basics)).

numbers([Last]) --> integer(Last).
numbers([First|More]) --> integer(First), ",", numbers(More).

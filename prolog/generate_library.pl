:- module(pygram_generate_library,
          [ basic_shape/2,              % +Nonterminal, -Shape
            class_codes/3,              % +Class, +Order, -Codes
            high_order_rule/2           % +Nonterminal, -Items
          ]).

/** <module> What the nonterminals of SWI-Prolog's DCG libraries match

With open arguments they cannot be run backwards: blanks//0 gives only the empty text, and
digits//1 never ends. generate.pl takes their texts from these descriptions.
*/

%!  basic_shape(+Nonterminal, -Shape:list) is nondet.
%
%   Shape describes texts that Nonterminal of library(dcg/basics) may match. Each of its parts is
%   one(Class) for one character, or many(Class) for any number of them.

basic_shape(white, [one(space)]).
basic_shape(whites, [many(space)]).
basic_shape(blank, [one(space)]).
basic_shape(blanks, [many(space)]).
basic_shape(blanks_to_nl, [many(space), one(newline)]).
basic_shape(blanks_to_nl, []).
basic_shape(eol, [one(newline)]).
basic_shape(eol, []).
basic_shape(eos, []).
basic_shape(nonblank(_), [one(alphanumeric)]).
basic_shape(nonblanks(_), [many(alphanumeric)]).
basic_shape(string(_), [many(text)]).
basic_shape(string_without(_, _), [many(text)]).
basic_shape(remainder(_), [many(text)]).
basic_shape(alpha_to_lower(_), [one(letter)]).
basic_shape(csym(_), [one(alphanumeric)]).
basic_shape(prolog_symbol(_), [one(minus)]).
basic_shape(prolog_var_name(_), [one(capital), many(alphanumeric)]).
basic_shape(digit(_), [one(digit)]).
basic_shape(digits(_), [many(digit)]).
basic_shape(xdigit(_), [one(hexadecimal)]).
basic_shape(xdigits(_), [many(hexadecimal)]).
basic_shape(xinteger(_), [one(hexadecimal), many(hexadecimal)]).
basic_shape(integer(_), [one(digit)]).
basic_shape(integer(_), [one(nonzero), one(digit), many(digit)]).
basic_shape(integer(_), [one(minus), one(nonzero), many(digit)]).
basic_shape(float(_), Shape) :-
    basic_shape(integer(_), Whole),
    append(Whole, [one(point), one(digit), many(digit)], Shape).
basic_shape(number(_), Shape) :-
    (   basic_shape(integer(_), Shape)
    ;   basic_shape(float(_), Shape)
    ).

%!  class_codes(+Class, +Order, -Codes:list) is det.
%
%   Codes are the characters to try for Class. A search that lists every text gets only a few of
%   a large class, and one whose Order is `shuffled` gets many.

class_codes(Class, Order, Codes) :-
    class(Class, Few, More),
    (   Order == shuffled -> append(Few, More, Codes) ; Codes = Few ).

class(space, ` `, []).
class(newline, `\n`, []).
class(minus, `-`, []).
class(point, `.`, []).
class(digit, `0123456789`, []).
class(nonzero, `123456789`, []).
class(hexadecimal, `0123456789abcdef`, []).
class(capital, `A`, `BCDEFGHIJKLMNOPQRSTUVWXYZ`).
class(letter, `aA`, `bcdefghijklmnopqrstuvwxyz`).
class(alphanumeric, `1aA`, `023456789bcdefghijklmnopqrstuvwxyz`).
class(text, `1a A`, `023456789bcdefghijklmnopqrstuvwxyz`).

%!  high_order_rule(+Nonterminal, -Items:list) is nondet.
%
%   Items, as generate.pl reads them, are one body of Nonterminal of library(dcg/high_order).

high_order_rule(sequence(_, []), []).
high_order_rule(sequence(Element, [First|Others]),
                [body(call(Element, First)), high_order(sequence(Element, Others))]).
high_order_rule(sequence(_, _, []), []).
high_order_rule(sequence(Element, _, [Only]), [body(call(Element, Only))]).
high_order_rule(sequence(Element, Separator, [First, Second|Others]),
                [ body(call(Element, First)), body(Separator),
                  high_order(sequence(Element, Separator, [Second|Others]))
                ]).
high_order_rule(sequence(Start, Element, Separator, End, List),
                [body(Start), high_order(sequence(Element, Separator, List)), body(End)]).
high_order_rule(optional(Match, _), [body(Match)]).
high_order_rule(optional(_, Default), [body(Default)]).

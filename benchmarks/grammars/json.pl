% JSON without escapes, written as a Prolog programmer would: with cuts, over character codes.
:- use_module(library(dcg/basics)).

document(Value) --> blanks, element(Value), blanks.

element(obj(Members)) --> "{", blanks, members(Members), "}".
element(Items) --> "[", blanks, items(Items), "]".
element(Text) --> quoted(Text).
element(Number) --> number(Number).
element(true) --> "true".
element(false) --> "false".
element(null) --> "null".

members([Key-Value|More]) --> quoted(Key), blanks, ":", document(Value), more_members(More).
members([]) --> [].

more_members(Members) --> ",", !, blanks, members(Members).
more_members([]) --> [].

items([Item|More]) --> document(Item), more_items(More).
items([]) --> [].

more_items(Items) --> ",", !, items(Items).
more_items([]) --> [].

quoted(Text) --> "\"", string_without("\"", Codes), "\"", {string_codes(Text, Codes)}.

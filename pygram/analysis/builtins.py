"""What is known of SWI-Prolog's own predicates. Of any other, nothing is assumed.

A built-in is *pure* if it changes no state, so that a chart may run it in any order. To make one
known, add it to a list in `_EFFECTS_BY_LIST`; most belong in `_TERMINATING`. `GROUNDING` and
`RELATIONS` are optional: without them, a rule that hands it an argument of its caller's is expanded
for each call. Which goals may be put off until a parse is read is decided in modes.py.
"""

from __future__ import annotations

from enum import IntFlag, auto

from pygram.grammar.calls import META
from pygram.grammar.modules import LIBRARY_MODULES, Library
from pygram.terms import Indicator
from pygram.terms.swi import library_predicates


class Effect(IntFlag):
    """What a call may do besides succeed and fail."""

    NONE = 0
    RAISES = auto()
    MAY_NOT_END = auto()
    """The call may not end, or have more solutions than anyone would wait for."""
    THROWS = auto()
    """The call may raise on purpose, as throw/1 does."""
    VOLATILE = auto()
    """The call changes no answer, but a second run may differ or be seen, as output is."""
    CONSTRAINS = auto()
    UNSTEADY = auto()
    """The nonterminal is not steadfast: its answers may change if its rest is bound first."""
    UNKNOWN = auto()
    """The call may do anything, so it must run just when Prolog would run it."""


def _names(listed: str) -> frozenset[Indicator]:
    """The indicators in a text such as `name/1 other/2,3`."""
    entries = (entry.rpartition("/") for entry in listed.split())
    return frozenset((name, int(n)) for name, _, arities in entries for n in arities.split(","))


TYPE_TESTS = _names("atom/1 atomic/1 number/1 integer/1 float/1 rational/1 string/1 ground/1")
COMPARISONS = _names(r"</2 >/2 =</2 >=/2 =:=/2 =\=/2")
TESTS = (
    TYPE_TESTS
    | COMPARISONS
    | _names(
        r"""true/0 otherwise/0 fail/0 false/0 \=/2 ==/2 \==/2 @</2 @>/2 @=</2 @>=/2 =@=/2 \=@=/2
        ?=/2 var/1 nonvar/1 compound/1 callable/1 is_list/1 is_dict/1 cyclic_term/1 acyclic_term/1
        subsumes_term/2"""
    )
)
"""The built-ins that succeed at most once, and bind nothing."""

_NEVER_RAISING = (TESTS - COMPARISONS) | _names(
    r"""!/0 =/2 unify_with_occurs_check/2 copy_term/2 term_variables/2 \+/1 not/1 once/1 ignore/1
    catch/3 forall/2 findall/3,4 ^/2 call/1,2,3,4,5,6,7,8"""
)
_TERMINATING = COMPARISONS | _names(
    """is/2 succ/2 plus/3 compare/3 functor/3 arg/3 =../2 compound_name_arguments/3
    compound_name_arity/3 atom_chars/2 atom_codes/2 char_code/2 atom_length/2 atom_number/2
    atom_string/2 atom_concat/3 atomic_list_concat/2,3 sub_atom/5 sub_atom_icasechk/3 name/2
    number_codes/2 number_chars/2 number_string/2 upcase_atom/2 downcase_atom/2 char_type/2
    code_type/2 string_chars/2 string_codes/2 string_code/3 string_concat/3 string_length/2
    string_lower/2 string_upper/2 string_to_atom/2 sub_string/5 split_string/4 text_to_string/2
    text_concat/3 atomics_to_string/2,3 concat_atom/2,3 memberchk/2 msort/2 sort/2,4 keysort/2
    list_to_set/2 is_set/1 bagof/3 setof/3 aggregate_all/3 aggregate/3 limit/2 offset/2 order_by/2
    distinct/1,2 call_nth/2 >>/2,3,4,5,6,7 get_dict/3 put_dict/3,4 dict_pairs/3 dict_create/3
    numbervars/3 divmod/4 truncate/2 term_to_atom/2 term_string/2 atom_to_term/3"""
) | library_predicates("ctypes")  # fmt: skip
"""The pure built-ins that always end, though they may raise."""
LIST_SEARCHES = {("member", 2): 1, ("select", 3): 1, ("nth0", 3): 1, ("nth1", 3): 1}
"""The searches that end if the argument at the given place is a proper list."""
_MAY_NOT_END = (
    _names("length/2 between/3 repeat/0 sumlist/2")
    | {*META}
    | library_predicates("lists")
    | library_predicates("ordsets")
    | library_predicates("pairs") - {("map_list_to_pairs", 3)}
    | library_predicates("assoc") - {("map_assoc", 2), ("map_assoc", 3)}
) - _names("max_member/3 min_member/3")
_THROWING = library_predicates("error") | _names("throw/1 halt/0,1 assertion/1")
_VOLATILE = _names(
    """write/1,2 writeln/1,2 writeq/1,2 print/1,2 write_canonical/1,2 write_term/2,3 nl/0,1 tab/1,2
    put_char/1,2 flush_output/0,1 portray_clause/1 print_message/2 debug/3 format/1,2,3 sleep/1
    nb_getval/2 b_getval/2 nb_current/2 current_op/3 current_prolog_flag/2"""
)
_CONSTRAINTS = library_predicates("clp/clpfd") | _names("dif/2 freeze/2 when/2")
_NONTERMINALS = library_predicates("dcg/basics") | _names("sequence/4,5,7 optional/4 phrase/3")

_DISCARDED = _NONTERMINALS | _names(
    """assert/1 asserta/1 assertz/1 retract/1 retractall/1 b_setval/2 syntax_error/3 call_dcg/3
    lazy_list_location/3 lazy_list_character_count/3 call_python/2 library(dcg/basics)/0"""
)
"""What `may_run_again` allows besides the built-ins whose effects are listed."""

CHANGING_FUNCTIONS = frozenset({"random", "random_float", "cputime", "realtime"})

_EFFECTS_BY_LIST = [
    (_THROWING, Effect.RAISES | Effect.THROWS),
    (_VOLATILE, Effect.RAISES | Effect.VOLATILE),
    (_CONSTRAINTS, Effect.RAISES | Effect.CONSTRAINS),
    (_NEVER_RAISING, Effect.NONE),
    (_TERMINATING, Effect.RAISES),
    (library_predicates("dcg/basics"), Effect.NONE),
    (_MAY_NOT_END, Effect.RAISES | Effect.MAY_NOT_END),
]


def effects_of_builtin(home: Library, name: str, arity: int) -> Effect | None:
    """The effects of a predicate of the library `home`; None if it is not listed.

    The first list in `_EFFECTS_BY_LIST` that has the predicate decides.
    """
    key = (name, arity)
    if home.module == "pygram_python":
        return Effect.RAISES | Effect.MAY_NOT_END | Effect.VOLATILE
    if home.module not in LIBRARY_MODULES:
        return None
    needs_import = key in _NONTERMINALS or key in library_predicates("clp/clpfd")
    if needs_import and home.module == "system" and name != "phrase":
        return None
    return next((effects for listed, effects in _EFFECTS_BY_LIST if key in listed), None)


def may_run_again(name: str, arity: int) -> bool:
    """Whether a call leaves no trace, once its output and its changes to clauses are discarded."""
    return (name, arity) in _DISCARDED or any(
        (name, arity) in listed for listed, _ in _EFFECTS_BY_LIST
    )


def is_steadfast(name: str, arity: int) -> bool:
    """Whether a built-in nonterminal answers alike whether or not its rest is bound first."""
    return (name, arity) in _NONTERMINALS or name in ("call", ">>")


GROUNDING: dict[Indicator, list[tuple[int, ...]]] = {
    ("is", 2): [(1,)],
    ("between", 3): [(0, 1)],
    ("plus", 3): [(0, 1), (0, 2), (1, 2)],
    ("atom_concat", 3): [(0, 1), (2,)],
    ("append", 3): [(0, 1), (2,)],
    ("sub_atom", 5): [(0,)],
    ("atomic_list_concat", 3): [(0, 1)],
    **{predicate: [(place,)] for predicate, place in LIST_SEARCHES.items()},
    **{key: [(0,), (1,)] for key in _names("succ/2 atom_chars/2 atom_codes/2 char_code/2 =../2")},
    **{key: [(1,)] for key in _names("number_codes/2 number_chars/2")},
    **{
        key: [(0,)]
        for key in _names(
            """atom_length/2 atom_number/2 downcase_atom/2 upcase_atom/2 length/2 reverse/2 last/2
            sort/2 msort/2 sum_list/2 atomic_list_concat/2"""
        )
    },
}
"""The built-ins that ground all their arguments, if those at one of the sets of places are."""

RELATIONS = frozenset(LIST_SEARCHES) | _names(
    """is/2 plus/3 succ/2 append/3 char_code/2 =../2 atom_length/2 length/2 reverse/2 last/2 sort/2
    msort/2 sum_list/2"""
)
"""The GROUNDING built-ins that answer alike whether their outputs are bound before or after.

The built-ins over text do not: `atom_concat(_, "ing", going)` holds, though none gives a string.
"""

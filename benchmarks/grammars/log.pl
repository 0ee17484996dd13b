% A web server's access log. sizes//2 is how plain Prolog reads a whole file of it.
:- use_module(library(dcg/basics)).

request(Host, Path, Status, Size) -->
    word(Host), " - - [", string_without("]", _), "] \"GET ", word(Path), " HTTP/1.1\" ",
    integer(Status), " ", integer(Size).

word(Text) --> string_without(" ", Codes), {string_codes(Text, Codes)}.

sizes(Before, Total) --> request(_, _, _, Size), "\n", !, {Sum is Before + Size}, sizes(Sum, Total).
sizes(Total, Total) --> [].

% A rule with an extra condition: the day must be a whole number from 1 to 31. After section 2
% of 오길록, "한글 자연어 처리 시스템" (A Korean Natural Language Processing System).

date(Day, Month) --> month(Month), [Day], {integer(Day), 0 < Day, Day < 32}.

month(Month) --> [Month], {is_month(Month)}.

is_month(january).
is_month(february).
is_month(march).
is_month(april).
is_month(may).
is_month(june).
is_month(july).
is_month(august).
is_month(september).
is_month(october).
is_month(november).
is_month(december).

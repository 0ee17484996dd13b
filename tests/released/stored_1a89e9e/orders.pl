% pygram: function(total/3)
order(Item, Cost) --> [Count], {integer(Count)}, item(Item), {price(Item, Each), total(Count, Each, Cost)}.
item(tea) --> [tea].
item(toast) --> [toast].
price(tea, 3).
price(toast, 4).
total(Count, Each, Cost) :- Cost is Count * Each.

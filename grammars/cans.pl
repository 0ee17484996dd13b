% The five rules of Shim, "Random Order Chart Parsing Algorithm".
% "can" is an auxiliary, a verb or a noun. Words may be plain, or tagged as in can/AUX|V|N.

s --> np, vp.
s --> aux, s.
np --> art, n.
vp --> aux, vp.
vp --> v, np.

art --> [a] | [_/'ART'].
aux --> [can] | [_/'AUX'].
v --> [can] | [_/'V'].
n --> [can] | [_/'N'].

:- module(spoken, [s//1]).
:- ensure_loaded(library(lists)).
:- language(de).
:- pronounce('Xiaomi', "schau mi").
:- range(stufe, 0, 3).

s(M) --> ['Xiaomi'], verb(V), stufe:N, {M =.. [V, xiaomi]} ==> [M, N].
verb(saugen) --> [saugt].

even(N) :- 0 =:= N mod 2, !.
show(S) :- phrase(s(M), S) -> format("~w~n", [M]) ; writeln(no).
?- show([xiaomi, saugt]).

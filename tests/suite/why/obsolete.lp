% Derives what an edit makes obsolete, for clingo, from the relations that `retyck facts --from` exports.
% It shares nothing with the Ascent rules, and is not told `obsolete`, `because`, or any `status` or `until`.
%
% An attempt at the constraint C is the pair (C, S), where S is its `since`. Moment 0 is before the first attempt
% that C's group made in this step, and moment M is just after attempt M.

attempt(C, S) :- tried(C, S, _, _).
moment(S) :- attempt(_, S).
moment(0).

stands(C, S, M) :- attempt(C, S), moment(M), S <= M, not gone(C, S, N) : moment(N), S <= N, N < M.
gone(C, S, M) :- goes(C, S, M, _).
bound(V, O, M) :- binds(O, V, S), stands(O, S, M).
within(H, V, M) :- mentions(O, H, V, S), stands(O, S, M).

% Between definitions.

stays(D) :- was_member(D, _, _), not anew(D).
monomorphic(C) :- uses(C, N), definition(N, "inferred"), defines(E, N), member(E, G, _), of(C, D), member(D, G, _).
was_monomorphic(C) :- tried(C, 0, "true", _), of(C, D), stays(D).
respelled(D) :- named_type(D, P, Old), names_type(D, P, New), Old != New.
reordered(G) :- was_member(D, G, P), was_member(E, G, Q), P < Q, stays(D), stays(E), member(D, _, R), member(E, _, S), S < R.

seed(C, "redefined") :- retyped(N), uses(C, N), not monomorphic(C).
seed(C, "redefined") :- retargeted(C).
seed(C, "redefined") :- was_monomorphic(C), uses(C, N), defines(E, N), anew(E).
seed(C, "regrouped") :- monomorphic(C), of(C, D), stays(D), not was_monomorphic(C).
seed(C, "regrouped") :- was_monomorphic(C), uses(C, _), not monomorphic(C).
seed(C, "displaced") :- reordered(G), was_member(D, G, _), stays(D), of(C, D), tried(C, 0, _, "true").
whole(C, "type-redefined") :- respelled(D), constraint(C, D).
whole(C, "redefined") :- reshaped(D), not respelled(D), constraint(C, D).

gone(C, 0, 0) :- seed(C, _), attempt(C, 0).
gone(C, 0, 0) :- attempt(C, 0), of(C, D), anew(D).

% Within a group: what rested on a binding that has gone.

goes(C, S, M, "read") :- gone(O, T, M), binds(O, V, T), read(C, V, S), stands(C, S, M).
goes(C, S, M, "released") :- gone(O, _, M), shared(C, _, O, S), stands(C, S, M).

% What a new binding does to the uses of local definitions.

goes(C, S, M, "refined") :- binds(_, V, M), M > 0, copied(C, V, S), stands(C, S, M).

exposed(V, M) :- mentions(_, _, V, M), M > 0.
exposed(V, M) :- exposed(H, M), within(H, V, M).
non_generic(V, Depth, M) :- anchor(V, A), uses_local(_, Depth), A <= Depth, moment(M).
non_generic(V, Depth, M) :- non_generic(H, Depth, M), within(H, V, M).
goes(C, S, M, "captured") :-
    exposed(V, M), copied(C, V, S), stands(C, S, M), uses_local(C, Depth), non_generic(V, Depth, M).

% What a contested attempt rests on, although a fresh check would not have met it yet.

supports(C, C, M) :- tried(C, M, _, "true"), M > 0.
supports(O, C, M) :- supports(P, C, M), read(P, V, S), stands(P, S, M), bound(V, O, M).
supports(O, C, M) :- supports(P, C, M), shared(P, _, O, S), stands(P, S, M).
goes(P, S, M, "displaced") :- supports(P, C, M), placed(P, I), placed(C, J), I > J, stands(P, S, M).

% The constraints of an edited definition are new, so they are not obsolete. Only a constraint's first going counts.

is_new(C) :- of(C, D), anew(D).
obsolete(C, Rule) :- whole(C, Rule).
obsolete(C, Rule) :- seed(C, Rule), not is_new(C).
obsolete(C, Rule) :- goes(C, _, M, Rule), not is_new(C), not seed(C, _) : M > 0; not gone(C, _, N) : moment(N), N < M.

#show obsolete/2.
#show gone/3.

% ---------------------------------------------------------------------------------------------
% Beyond the paper: backlogs
% ---------------------------------------------------------------------------------------------

% No pair of an arrival and a later slot is listed. Work that waits joins a pile, and the oldest is
% done first. That is enough, as later work never has an earlier deadline.

function int: earlier(int: t, int: slots) = (t + card(T) - slots) mod card(T);

% The slots whose work may still be waiting at the end of slot t.
array[Q] of int: longest_wait = [max(t in T)(waits[q, t]) | q in Q];
array[Q, T] of set of T: not_due = array2d(Q, T, [
  {earlier(t, age) | age in 0..longest_wait[q] - 1 where age < waits[q, earlier(t, age)]}
  | q in Q, t in T
]);
array[W, Q, T] of int: most_pile = array3d(W, Q, T, [
  sum(i in not_due[q, t])(r[w, backlog_skill[q], i]) | w in W, q in Q, t in T
]);

% A slot's own work that waits, the earlier work that it does, and the pile at its end.
array[W, Q, T] of var int: deferred = array3d(W, Q, T, [
  if waits[q, t] > 0 then let { var 0..r[w, backlog_skill[q], t]: n } in n else 0 endif
  | w in W, q in Q, t in T
]);
array[W, Q, T] of var int: resumed = array3d(W, Q, T, [
  let { var 0..most_pile[w, q, earlier(t, 1)]: n } in n | w in W, q in Q, t in T
]);
array[W, Q, T] of var int: pile = array3d(W, Q, T, [
  let { var 0..most: n } in n | most in most_pile
]);

constraint forall(w in W, q in Q, t in T)(
  pile[w, q, t] = pile[w, q, earlier(t, 1)] - resumed[w, q, t] + deferred[w, q, t]
);

% Work is resumed only after it has arrived, and none is left past its deadline.
constraint forall(w in W, q in Q, t in T)(
  resumed[w, q, t] <= pile[w, q, earlier(t, 1)]
  /\ pile[w, q, t] <= sum(i in not_due[q, t])(deferred[w, q, i])
);

% Only a slot's own work can be short there, so work that has waited gets done.
constraint forall(w in W, q in Q, t in T)(
  u[w, backlog_skill[q], t] + deferred[w, q, t] <= r[w, backlog_skill[q], t]
);

% What waiting adds to a slot's demand in (2), and the most that this can be.
function var int: carried(int: w, int: k, int: t) =
  sum(q in Q where backlog_skill[q] = k)(resumed[w, q, t] - deferred[w, q, t]);
function int: most_carried(int: w, int: k, int: t) =
  sum(q in Q where backlog_skill[q] = k)(most_pile[w, q, earlier(t, 1)]);

% ---------------------------------------------------------------------------------------------
% Beyond the paper: roles
% ---------------------------------------------------------------------------------------------

% (2) counts a skill's own people as covering it. A role lends people to the skills of others.

array[R] of set of K: others_of = [skills_of[k] diff {k} | k in R];
set of R: LENDER = {k | k in R where card(others_of[k]) > 0};

% The people of role q who cover skill k in slot t. More would pass the greatest surplus.
array[W, R, K, T] of var int: lent = array4d(W, R, K, T, [
  if k in others_of[q] then let { var 0..highest[w, k, t] + most_over: n } in n else 0 endif
  | w in W, q in R, k in K, t in T
]);

% Only those at work are lent, and all of them where the role is no skill itself.
constraint forall(w in W, q in LENDER, t in T)(
  if q in K then sum(k in others_of[q])(lent[w, q, k, t]) <= at_work(q, t)
  else sum(k in others_of[q])(lent[w, q, k, t]) = at_work(q, t) endif
);

% The people that a skill borrows, minus those that it lends.
function var int: borrowed(int: w, int: k, int: t) =
  sum(q in LENDER where k in others_of[q])(lent[w, q, k, t])
  - sum(i in others_of[k])(lent[w, k, i, t]);

% ---------------------------------------------------------------------------------------------
% A round
% ---------------------------------------------------------------------------------------------

% The data of a round has few shifts, and a narrow M. For the whole problem this adds nothing.

constraint forall(s in kept_shifts)(y[s] = 1);

% A place holds one of its shifts, unless its people may all go.
function int: least(int: s, int: d, int: k) = least_people[((s - 1) * n_days + d) * n_roles + k];
constraint forall(shifts in near_shifts)(
  if exists(s in shifts, i in options_of[s], d in D, k in R)(least(i, d, k) > 0) then
    sum(s in shifts)(y[s]) = 1
  else
    sum(s in shifts)(y[s]) <= 1
  endif
);
constraint forall(s in O where not is_whole, d in D, k in R where least(s, d, k) > 0)(
  int_lin_le([-1, least(s, d, k)], [x[s, d, k], y[shift_of[s]]], 0)
);

% What a constraint solver decides first.
array[int] of var int: choices = [y[s] | shifts in near_shifts where card(shifts) > 1, s in shifts];

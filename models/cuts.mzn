% ---------------------------------------------------------------------------------------------
% Cuts
% ---------------------------------------------------------------------------------------------

% Every plan keeps these anyway. They are for a MIP solver, whose relaxation can use a little of
% every shift: under (3), a y of 1/M already buys a whole person.

% Staffing can rise only at a time of day when some used shift begins or resumes work, and fall
% only when one stops.
array[int] of var int: may_change = [
  if not is_mip \/ card(shifts) = 0 then 0
  else let { var 0..1: n; constraint n <= sum(s in shifts)(y[s]) } in n endif
  | shifts in changing
];

% Say demand is greater by δ in one slot than in its neighbour, however it is smoothed. If staffing
% cannot change between them, the jump is paid for, in surplus on one side or in shortfall on the
% other. Skills that share people have no jumps, as those can change over at any time.
constraint forall(i in 1..length(jumps) div 6 where is_mip)(
  let {
    int: w = jumps[6 * i - 5];
    int: k = jumps[6 * i - 4];
    int: lower = jumps[6 * i - 3];
    int: higher = jumps[6 * i - 2];
    int: edge = jumps[6 * i - 1];
    int: delta = jumps[6 * i];
  } in
  o[w, k, lower] + u[w, k, higher] >= delta * (1 - may_change[edge])
);

% Some used shift works at each time of day at which some demand must be covered.
constraint forall(shifts in needed_shifts where is_mip)(sum(s in shifts)(y[s]) >= 1);

% ---------------------------------------------------------------------------------------------
% Beyond the paper: limits on the change from today's plan
% ---------------------------------------------------------------------------------------------

% Each of today's crews is the least of a linear limit. Whoever it lacks is one change.
array[L] of var int: changes = [
  if l in baseline_crews then let { var 0..low[l]: n } in n else 0 endif | l in L
];
constraint sum(changes) <= most_changes;

constraint sum(s in new_shifts)(y[s]) <= most_new_shifts;

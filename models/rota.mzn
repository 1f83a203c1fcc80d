% A rota for given head counts.
%
% It has n_weeks weeks and as many people. Each begins on another week and moves down one each week,
% so row after row it is one cycle of days. It runs on MiniZinc 2.6 and later.

include "global_cardinality.mzn";
include "regular.mzn";

int: n_weeks;
int: n_shifts;
set of int: WEEK = 1..n_weeks;
set of int: DAY = 1..7;                         % from Monday
int: off = 1;
set of int: SHIFT = 2..n_shifts + 1;

array[DAY, SHIFT] of int: people;
array[1..n_shifts + 1] of int: paid_minutes;
int: longest_week;                              % in paid minutes
int: fewest_free_weekends;
int: most_free_weekends;

% The rules on rest, runs and sequences, as an automaton over days. It starts in state 1, knowing
% nothing of the days before, and a 0 forbids a day. No rule looks further back than `memory`.
int: n_states;
array[1..n_states, 1..n_shifts + 1] of int: next_state;
int: memory;

array[WEEK, DAY] of var 1..n_shifts + 1: rota;

% On each weekday, the weeks add up to the head counts.
constraint forall(d in DAY)(
  global_cardinality(
    col(rota, d),
    [off] ++ [s | s in SHIFT],
    [n_weeks - sum(s in SHIFT)(people[d, s])] ++ [people[d, s] | s in SHIFT]
  )
);

% The automaton reads the cycle, and then its first days again.
constraint regular(
  [array1d(rota)[i mod (7 * n_weeks) + 1] | i in 0..7 * n_weeks + memory - 1],
  n_states, n_shifts + 1, next_state, 1, 1..n_states
);

constraint forall(w in WEEK where longest_week < 7 * max(paid_minutes))(
  sum(d in DAY)(paid_minutes[rota[w, d]]) <= longest_week
);

var int: free_weekends = sum(w in WEEK)(rota[w, 6] = off /\ rota[w, 7] = off);
constraint fewest_free_weekends <= free_weekends /\ free_weekends <= most_free_weekends;

% A cycle may begin with any week, so it begins with one that has Monday's rarest shift.
constraint let { set of int: worked = {s | s in SHIFT where people[1, s] > 0} } in
  card(worked) = 0 \/ rota[1, 1] = [s | s in worked][arg_min([people[1, s] | s in worked])];

solve :: int_search(array1d(rota), first_fail, indomain_max) satisfy;

% Rows of week, day, shift and paid minutes.
array[int] of int: plan :: output_only :: add_to_output = [
  value | w in WEEK, d in DAY, s in [fix(rota[w, d])], value in [w, d, s, paid_minutes[s]]
];
int: objective :: output_only :: add_to_output = n_weeks;

% ---------------------------------------------------------------------------------------------
% Beyond the paper: tours
% ---------------------------------------------------------------------------------------------

% People are hired for the cycle, and work one option on n of its days. No set of days is listed.

% A team is the people of one such option and role.
array[int] of int: team_keys = [
  value | s in O where tour_days[contract_of[s]] > 0, k in R where exists(d in D)(M[s, d, k] > 0),
  value in [s, k]
];
set of int: TEAM = 1..length(team_keys) div 2;
array[TEAM] of int: team_option = [team_keys[2 * g - 1] | g in TEAM];
array[TEAM] of int: team_role = [team_keys[2 * g] | g in TEAM];
array[TEAM] of int: team_days = [tour_days[contract_of[s]] | s in team_option];
set of TEAM: IN_A_ROW = {g | g in TEAM where contract_of[team_option[g]] in in_a_row};

function var int: on_duty(int: g, int: d) = x[team_option[g], d mod n_days, team_role[g]];
function int: most_on_duty(int: g, int: d) = M[team_option[g], d mod n_days, team_role[g]];

% Any n days. No day has more people than are hired, and all days together have n times as many.
% Dealing the days out in turn then gives each person n different ones.
array[TEAM] of var int: hired = [
  if g in IN_A_ROW then 0 else
    let { var 0..sum(d in D)(most_on_duty(g, d)) div team_days[g]: n } in n
  endif
  | g in TEAM
];
constraint forall(g in TEAM diff IN_A_ROW)(
  forall(d in D)(on_duty(g, d) <= hired[g]) /\ sum(d in D)(on_duty(g, d)) = team_days[g] * hired[g]
);

% n days in a row. A day has those who began their run on it, or on the n - 1 days before.
array[TEAM, D] of var int: beginning = array2d(TEAM, D, [
  if not (g in IN_A_ROW) then 0 else
    let { var 0..min(i in 0..team_days[g] - 1)(most_on_duty(g, d + i)): n } in n
  endif
  | g in TEAM, d in D
]);
constraint forall(g in IN_A_ROW, d in D)(
  on_duty(g, d) = sum(i in 0..team_days[g] - 1)(beginning[g, (d + n_days - i) mod n_days])
);

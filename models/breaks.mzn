% ---------------------------------------------------------------------------------------------
% Beyond the paper: staggered breaks
% ---------------------------------------------------------------------------------------------

% No pattern of breaks is listed. The model counts how many have begun each break by each time.
% Whoever is nth to begin one break is nth to begin the next, which gives each person a legal day.

% A crew is the people of one staggered option, day and role.
array[int] of int: crew_keys = [
  value | s in STAGGERED, d in D, k in R where M[s, d, k] > 0, value in [s, d, k]
];
set of int: CREW = 1..length(crew_keys) div 3;
array[CREW] of int: crew_option = [crew_keys[3 * c - 2] | c in CREW];
array[CREW] of int: crew_day = [crew_keys[3 * c - 1] | c in CREW];
array[CREW] of int: crew_role = [crew_keys[3 * c] | c in CREW];
array[CREW] of set of B: crew_breaks = [breaks_of[contract_of[s]] | s in crew_option];
array[CREW] of int: crew_most = [M[crew_option[c], crew_day[c], crew_role[c]] | c in CREW];
array[CREW] of var int: crew_size = [x[crew_option[c], crew_day[c], crew_role[c]] | c in CREW];

% Slots from the start of a shift.
function int: first_slot(int: s) = start_slot[shift_of[s]];
set of int: OFFSET = 0..max([-1] ++ [max(works[s]) - first_slot(s) | s in STAGGERED]);
set of int: NTH = 1..max([0] ++ [card(own) | own in breaks_of]);

% Those who have begun their nth break by an offset at which it may begin. By the last, all have.
array[CREW, NTH, OFFSET] of var int: tally = array3d(CREW, NTH, OFFSET, [
  let { int: b = min(crew_breaks[c]) + n - 1 } in
  if not (b in crew_breaks[c]) then 0
  elseif not (j in break_offsets[b]) then 0
  elseif j = max(break_offsets[b]) then crew_size[c]
  else let { var 0..crew_most[c]: people } in people endif
  | c in CREW, n in NTH, j in OFFSET
]);

% Those who have begun break b by any offset.
function var int: begun(int: c, int: b, int: j) =
  if j < min(break_offsets[b]) then 0 else
    tally[c, b - min(crew_breaks[c]) + 1, max(break_offsets[b] intersect 0..j)]
  endif;

% A count never falls.
constraint forall(c in CREW, b in crew_breaks[c], j in break_offsets[b])(
  begun(c, b, j - 1) <= begun(c, b, j)
);

% The next break comes neither too soon nor too late.
constraint forall(c in CREW, b in crew_breaks[c] where b + 1 in crew_breaks[c])(
  forall(j in break_offsets[b + 1])(begun(c, b + 1, j) <= begun(c, b, j - least_lag[b]))
  /\ forall(j in break_offsets[b] where j + most_lag[b] < max(break_offsets[b + 1]))(
    begun(c, b, j) <= begun(c, b + 1, j + most_lag[b])
  )
);

% The people of a crew who are not on a break. As a variable of its own, a constraint solver
% knows that it is not negative.
function var int: working(int: c, int: j) =
  let {
    array[int] of var int: away = [
      begun(c, b, j) - begun(c, b, j - break_length[b]) | b in crew_breaks[c]
      where card(break_offsets[b] intersect j - break_length[b] + 1..j) > 0
    ];
  } in
  if is_mip \/ length(away) = 0 then crew_size[c] - sum(away) else
    let { var 0..crew_most[c]: people = crew_size[c] - sum(away) } in people
  endif;

array[D, R] of set of CREW: crews_on = array2d(D, R, [
  {c | c in CREW where crew_day[c] = d /\ crew_role[c] = k} | d in D, k in R
]);

function var int: staggered_at_work(int: k, int: t) = sum([
  working(c, j - first_slot(crew_option[c]))
  | j in [t mod slots_per_day, t mod slots_per_day + slots_per_day],
  c in crews_on[start_day(t, j), k] where j in works[crew_option[c]]
]);

% The premiums that unpaid breaks save.
function var int: break_savings() = sum(
  c in CREW where has_premiums, b in crew_breaks[c], j in break_offsets[b]
)(
  let { int: s = crew_option[c]; int: t = slot(crew_day[c], first_slot(s) + j) } in
  rate[contract_of[s], crew_role[c]] * break_premium[(b - 1) * card(T) + t + 1]
  * (begun(c, b, j) - begun(c, b, j - 1))
);

% Shift design with demand smoothing, stated for constraint solvers.
%
% The problem and the data are those of shift_design.mzn, whose numbers (1)-(12) mark the same
% rules here. That model has variables for each of thousands of shifts. This one has η places,
% and each place chooses a shift and its people. Everything else follows from those by
% propagation. The model runs on MiniZinc 2.6 and later.

include "problem.mzn";

constraint assert(
  n_breaks = 0 /\ card(guarded) = 0 /\ length(seats) = 0
  /\ sum(tour_days) = 0 /\ not has_roles /\ n_backlogs = 0 /\ n_scenarios = 1,
  "This model lacks staggered breaks, at_work, limits on shortfall, tours, roles, backlogs and "
  ++ "scenarios. Use shift_design.mzn."
);
int: ONLY = 1;  % scenario

% ---------------------------------------------------------------------------------------------
% Places
% ---------------------------------------------------------------------------------------------

% Under a loose limit it is cheaper to give every shift a place of its own.
bool: is_choosing = is_whole /\ max_shifts <= min(30, n_shifts div 2);
int: n_places =
  if not is_whole then length(near_shifts) elseif is_choosing then max_shifts else n_shifts endif;

set of int: PLACE = 1..n_places;
set of int: V = 1..if n_options = n_shifts then 1 else max(s in S)(card(options_of[s])) endif;
set of int: EDGE = 1..2 * n_runs;

array[PLACE] of set of S: shifts_at = [
  if not is_whole then near_shifts[p] elseif is_choosing then S else {p} endif | p in PLACE
];

% Option v of shift s, or 0 where it has fewer.
function int: option(int: s, int: v) =
  if v <= card(options_of[s]) then min(options_of[s]) + v - 1 else 0 endif;

% Which of its shifts a place holds.
array[PLACE] of var int: pick = [let { var 1..card(shifts_at[p]): n } in n | p in PLACE];

% A place's value, from one value for each of its shifts.
function var int: picked(int: p, array[int] of int: values) =
  if min(values) = max(values) then values[1] else values[pick[p]] endif;

% Places hold different shifts, and their order does not matter.
constraint forall(p in PLACE where is_choosing /\ p > 1)(pick[p - 1] < pick[p]);

% The start, the breaks and the end of each place's shift.
array[PLACE, EDGE] of var int: edge = array2d(PLACE, EDGE, [
  picked(p, [edges[s, e] | s in shifts_at[p]]) | p in PLACE, e in EDGE
]);
array[PLACE] of set of int: span = [lb(edge[p, 1])..ub(edge[p, max(EDGE)]) - 1 | p in PLACE];

% Whether a place is at work j slots after 00:00 of its day: past an odd number of edges.
array[PLACE, 0..2 * slots_per_day] of var int: works = array2d(PLACE, 0..2 * slots_per_day, [
  if not (j in span[p]) then 0
  elseif forall(e in EDGE)(ub(edge[p, e]) <= j \/ j < lb(edge[p, e])) then
    sum(e in EDGE)(bool2int(ub(edge[p, e]) <= j)) mod 2
  else
    let {
      var 0..1: n = sum(e in EDGE where lb(edge[p, e]) <= j)(
        (2 * (e mod 2) - 1) * if ub(edge[p, e]) <= j then 1 else bool2int(edge[p, e] <= j) endif
      )
    } in n
  endif
  | p in PLACE, j in 0..2 * slots_per_day
]);

% ---------------------------------------------------------------------------------------------
% People
% ---------------------------------------------------------------------------------------------

% The contract of option v of shift s, or 0 where it has fewer options.
function int: contract(int: s, int: v) =
  if option(s, v) > 0 then contract_of[option(s, v)] else 0 endif;

% Big M, as in shift_design.mzn, for whichever of some shifts a place holds.
function int: most(set of S: shifts, int: d, int: k) = max(
  [0] ++ [most_people[((i - 1) * n_days + d) * n_skills + k] | s in shifts, i in options_of[s]]
);
array[D, K] of int: most_of_any = array2d(D, K, [
  if is_choosing then most(S, d, k) else 0 endif | d in D, k in K
]);

array[PLACE, V, D, K] of set of int: counts = array4d(PLACE, V, D, K,
  if is_choosing then [0..most_of_any[d, k] | p in PLACE, v in V, d in D, k in K]
  elseif is_whole then [0..most({p}, d, k) | p in PLACE, v in V, d in D, k in K]
  else near_people endif
);

% (9) People at a place.
array[PLACE, V, D, K] of var int: x = array4d(PLACE, V, D, K, [
  if card(range) = 1 then min(range) else let { var range: n } in n endif | range in counts
]);

% Who may work a shift.
constraint forall(
  p in PLACE, v in V, d in D, k in K
  where ub(x[p, v, d, k]) > 0 /\ (card(V) > 1 \/ card(allowed[d, k]) < n_contracts)
)(
  x[p, v, d, k] <= ub(x[p, v, d, k])
    * picked(p, [bool2int(contract(s, v) in allowed[d, k]) | s in shifts_at[p]])
);

% (3), (8) A place is used when it has people.
array[PLACE] of var int: y = [
  bool2int(sum(v in V, d in D, k in K)(x[p, v, d, k]) > 0) | p in PLACE
];

% An empty place need not try each of its shifts.
constraint forall(p in PLACE where card(shifts_at[p]) > 1)(
  y[p] = 1 \/ pick[p] = if is_choosing /\ p > 1 then pick[p - 1] + 1 else 1 endif
);

% (4) At most η shifts.
var int: used = sum(y) + card(kept_shifts);
constraint used <= max_shifts;

% (5) At most a share φ of them are short.
constraint if phi_top < phi_bottom then
  phi_bottom * sum(p in PLACE)(y[p] * picked(p, [bool2int(s in short) | s in shifts_at[p]]))
  + phi_bottom * card(kept_shifts intersect short) <= phi_top * used
endif;

% ---------------------------------------------------------------------------------------------
% Smoothing
% ---------------------------------------------------------------------------------------------

array[P] of set of T: reach = [peak_slots[q] union peak_window[q] | q in P];

% A peak whose slots and window no other peak touches needs no variables: see `moved` below.
set of P: LONE = {
  q | q in P
  where forall(i in P where i != q /\ peak_skill[i] = peak_skill[q])(
    card(reach[i] intersect reach[q]) = 0
  )
};

% (11), (12) The moves of the other peaks, as the net change in each slot.
array[P, T] of var int: change = array2d(P, T, [
  if q in LONE \/ not (t in reach[q]) then 0 else
    let {
      int: most_given =
        bool2int(t in peak_slots[q]) * min(budget[ONLY, q], r[ONLY, peak_skill[q], t]);
      var -most_given..bool2int(t in peak_window[q]) * budget[ONLY, q]: n;
    } in n
  endif
  | q in P, t in T
]);

% (7) What a peak gives is received.
constraint forall(q in P diff LONE)(sum(t in reach[q])(change[q, t]) = 0);

% (2) People beyond the demand, before the lone peaks move any.
array[K, T] of var int: excess = array2d(K, T, [
  sum([
    works[p, j] * x[p, v, start_day(t, j), k]
    | j in [t mod slots_per_day, t mod slots_per_day + slots_per_day],
    p in PLACE where j in span[p], v in V
  ]) + kept_at_work[k, t] - r[ONLY, k, t]
  - sum(q in P diff LONE where peak_skill[q] = k)(change[q, t])
  | k in K, t in T
]);

% (10) People too many and too few.
array[K, T] of var int: o = array2d(K, T, [max(0, e) | e in excess]);
array[K, T] of var int: u = array2d(K, T, [
  let { var 0..max(0, -lb(excess[k, t])): n = o[k, t] - excess[k, t] } in n | k in K, t in T
]);

array[P] of var int: shortfall = [sum(t in peak_slots[q])(u[peak_skill[q], t]) | q in P];
array[P] of var int: surplus = [sum(t in peak_window[q])(o[peak_skill[q], t]) | q in P];

% (6) A lone peak moves all that it usefully can, from its shortfall to its window's surplus.
array[P] of var int: moved = [
  let {
    int: k = peak_skill[q];
    var 0..budget[ONLY, q]: n =
      if not (q in LONE) then sum(t in peak_slots[q])(max(0, -change[q, t]))
      elseif understaffing_allowed /\ move_weight >= over_weight[k] + under_weight[k] then 0
      else min([budget[ONLY, q], shortfall[q], surplus[q]]) endif;
  } in n
  | q in P
];

% What is left of a shortfall or surplus. That it is not negative gives the search its bounds.
function var int: left(var int: before, int: q) =
  let { var 0..max(0, ub(before)): n = before - moved[q] } in n;

array[K] of set of P: lone_of = [{q | q in LONE where peak_skill[q] = k} | k in K];

function array[int] of var int: under(int: k) =
  [u[k, t] | t in T diff array_union([peak_slots[q] | q in lone_of[k]])]
  ++ [left(shortfall[q], q) | q in lone_of[k]];

function array[int] of var int: over(int: k) =
  [o[k, t] | t in T diff array_union([peak_window[q] | q in lone_of[k]])]
  ++ [left(surplus[q], q) | q in lone_of[k]];

% (1) Weighted over- and understaffing. Once the shifts are chosen, the skills have little to do
% with each other. A variable for each lets a solver that learns find that out.
array[K] of var 0..ceiling: skill_cost;
constraint forall(k in K)(
  skill_cost[k] = over_weight[k] * sum(over(k)) + under_weight[k] * sum(under(k))
);
var 0..ceiling: objective;
constraint objective = sum(skill_cost) + further_costs();

% ---------------------------------------------------------------------------------------------
% Beyond the paper
% ---------------------------------------------------------------------------------------------

constraint forall(k in K where not understaffing_allowed, people in under(k))(people = 0);

% The wages of some people on option v of a place, who earn what skill k does on day d. A product is
% held to the ceiling before it is formed, as its range could be more than a solver's integers hold.
function var int: wages(int: p, int: v, int: d, int: k, var int: people) =
  let {
    array[int] of int: each = [
      if option(s, v) > 0 then pay(option(s, v), d, k) else 0 endif | s in shifts_at[p]
    ];
  } in
  if min(each) = max(each) then each[1] * people else
    let { var 0..ceiling: total; constraint int_times(picked(p, each), people, total) } in total
  endif;

bool: is_pay_even = not has_premiums /\ forall(c in C, k in K)(wage[c, k] = wage[c, 1]);

% Wages, a cost for each shift used, and a cost for each move.
function var int: further_costs() =
  kept_wages + shift_weight * used + move_weight * sum(moved) + sum(p in PLACE, v in V)(
    if is_pay_even then wages(p, v, 0, 1, sum(d in D, k in K)(x[p, v, d, k]))
    else sum(d in D, k in K where ub(x[p, v, d, k]) > 0)(wages(p, v, d, k, x[p, v, d, k])) endif
  );

% Linear limits.
constraint forall(l in L)(within_limit(l, sum(
  d in {term[i, DAY] | i in terms_of[l]}, k in {term[i, ROLE] | i in terms_of[l]}
)(
  let {
    array[0..n_contracts] of int: weight = array1d(0..n_contracts, [
      sum(i in terms_of[l] where term[i, CONTRACT] = c /\ term[i, DAY] = d /\ term[i, ROLE] = k)(
        term[i, WEIGHT]
      ) | c in 0..n_contracts
    ]);
  } in
  sum(p in PLACE, v in V)(picked(p, [weight[contract(s, v)] | s in shifts_at[p]]) * x[p, v, d, k])
)));

% ---------------------------------------------------------------------------------------------
% Search and output
% ---------------------------------------------------------------------------------------------

% Times and head counts are halved, and first those that have most often led to a dead end.
% Before that, a round may ask for the plan as it is, for a solver that searches around solutions.
array[int] of var int: open = [n | n in array1d(edge) ++ array1d(x) where not is_fixed(n)];
array[int] of var bool: unchanged = if length(present_picks) = 0 then [] else
  [pick[p] = present_picks[p] | p in PLACE]
  ++ [array1d(x)[i] = present_people[i] | i in index_set(present_people)]
endif;
solve :: search_in_turn(
  branch_on([bool2int(b) | b in unchanged where not is_fixed(b)], input_order, indomain_max)
  ++ branch_on(open, dom_w_deg, indomain_split)
  ++ branch_on(pick ++ array1d(change), input_order, indomain_min)
) minimize objective;

% Rows of option, day, skill and people, one after another.
array[int] of int: plan :: output_only :: add_to_output = [
  value | p in PLACE, v in V, d in D, k in K where fix(x[p, v, d, k]) > 0,
  value in [option([s | s in shifts_at[p]][fix(pick[p])], v), d, k, fix(x[p, v, d, k])]
];
array[int] of int: breaks :: output_only = [];  % none are staggered

include "names.mzn";
include "plan_table.mzn";

% This model takes no jobs.
array[int] of int: moves_made = [];

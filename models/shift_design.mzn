% Shift design with demand smoothing.
%
% Choose shifts, and the people on each, so that staffing follows demand over a cycle of slots.
% A peak may give part of its demand to the slots around it.
%
% (1)-(12) are those of P. Smet, A. Lejon and G. Vanden Berghe, "Demand smoothing in shift
% design". In the paper there is one day and each shift has one option, so that x[s, d, k] is
% its x[s, k]. What goes beyond the paper is at the end. The model runs on MiniZinc 2.6 and later.

include "problem.mzn";

% ---------------------------------------------------------------------------------------------
% Derived data
% ---------------------------------------------------------------------------------------------

% The slots that each option works, from 00:00 of its day.
set of int: SPAN = 0..max([1] ++ array1d(edges)) - 1;
array[O] of set of int: works = [
  array_union([edges[s, 2 * i - 1]..edges[s, 2 * i] - 1 | i in RUN]) | s in shift_of
];

% S_t: the options at work j slots after 00:00 of their day. Those with staggered breaks are
% counted apart, as only some of their people are at work.
set of O: STAGGERED = {s | s in O where card(breaks_of[contract_of[s]]) > 0};
array[SPAN] of set of O: covering = array1d(SPAN, [
  {s | s in O where j in works[s]} diff STAGGERED | j in SPAN
]);

% Big M. The paper's is the largest demand that the shift covers, but smoothing and limits can
% call for more people than that. The data has it for each option, day and skill: some best plan
% keeps within it. It is 0 where nobody may work.
array[O, D, K] of int: M = array3d(O, D, K, most_people);

% ---------------------------------------------------------------------------------------------
% Variables
% ---------------------------------------------------------------------------------------------

% (8) Whether a shift is used.
array[S] of var 0..1: y;

% (9) People on a shift.
array[O, D, K] of var int: x = array3d(O, D, K, [let { var 0..most: n } in n | most in M]);

% (10) People too few and too many.
array[K, T] of var int: u = array2d(K, T, [
  if understaffing_allowed then let { var 0..highest[k, t]: n } in n else 0 endif
  | k in K, t in T
]);
array[K, T] of var 0..most_over: o;

% (11) Demand that a peak gives from its own slots. A slot cannot give more than it has.
array[P, T] of var int: m_down = array2d(P, T, [
  if t in peak_slots[p] then
    let { var 0..min(budget[p], r[peak_skill[p], t]): n } in n
  else 0 endif
  | p in P, t in T
]);

% (12) Demand that the slots of its window receive.
array[P, T] of var int: m_up = array2d(P, T, [
  if t in peak_window[p] then let { var 0..budget[p]: n } in n else 0 endif | p in P, t in T
]);

% ---------------------------------------------------------------------------------------------
% The paper's model
% ---------------------------------------------------------------------------------------------

% (1) Weighted over- and understaffing.
var 0..ceiling: objective;
constraint objective =
  sum(k in K, t in T)(over_weight[k] * o[k, t] + under_weight[k] * u[k, t]) + other_costs();

% (2) Staffing meets the smoothed demand, but for u and o. Yesterday's shifts count too.
constraint forall(k in K, t in T)(
  sum([
    x[s, start_day(t, j), k] | j in SPAN where j mod slots_per_day = t mod slots_per_day,
    s in covering[j]
  ]) + staggered_at_work(k, t) + u[k, t] - o[k, t]
  = r[k, t] + sum(p in P where peak_skill[p] = k)(m_up[p, t] - m_down[p, t])
);

% (3) Only a used shift has people.
constraint forall(s in O, d in D, k in K where M[s, d, k] > 0)(
  int_lin_le([1, -M[s, d, k]], [x[s, d, k], y[shift_of[s]]], 0)
);

% Not in the paper: a used shift has people. Otherwise empty long shifts would loosen (5).
% An empty shift gains nothing elsewhere, and is no part of the plan.
constraint forall(s in S where short_numerator < short_denominator /\ not (s in short))(
  y[s] <= sum(i in options_of[s], d in D, k in K)(x[i, d, k])
);

% (4) At most η shifts.
constraint sum(y) <= max_shifts;

% (5) At most a share φ of them are short.
constraint short_denominator * sum(s in short)(y[s]) <= short_numerator * sum(y);

% (6) A peak moves no more than its budget.
constraint forall(p in P)(sum(t in T)(m_down[p, t] + m_up[p, t]) <= 2 * budget[p]);

% (7) What a peak gives is received.
constraint forall(p in P)(sum(t in T)(m_down[p, t]) = sum(t in T)(m_up[p, t]));

% ---------------------------------------------------------------------------------------------
% Beyond the paper: costs
% ---------------------------------------------------------------------------------------------

% Wages, a cost for each shift used, and a cost for each move.
function var int: other_costs() =
  sum(s in O where wage[contract_of[s]] > 0, d in D, k in K)(wage[contract_of[s]] * x[s, d, k])
  + sum(s in S where shift_weight > 0)(shift_weight * y[s])
  + sum(p in P where move_weight > 0, t in peak_slots[p])(move_weight * m_down[p, t]);

% ---------------------------------------------------------------------------------------------
% Beyond the paper: limits on totals. Who may work a shift is in M.
% ---------------------------------------------------------------------------------------------

array[C] of set of O: options_on = [{s | s in O where contract_of[s] = c} | c in C];
constraint forall(l in L)(within_limit(l, sum(i in terms_of[l], s in options_on[term[i, CONTRACT]])(
  term[i, WEIGHT] * x[s, term[i, DAY], term[i, SKILL]]
)));

% ---------------------------------------------------------------------------------------------
% Beyond the paper: limits in each slot. Forbidden understaffing is in (10).
% ---------------------------------------------------------------------------------------------

% A shortfall keeps within its limit.
constraint forall(n in 1..card(guarded), t in T)(
  u[set2array(guarded)[n], t] <= most_short[(n - 1) * card(T) + t + 1]
);

% No more people are at work than there are seats. By (2), they are demand plus surplus minus
% shortfall, which takes far fewer terms than the shifts do.
constraint forall(n in index_set(seats), t in T)(
  sum(k in seated[n])(
    r[k, t] + sum(p in P where peak_skill[p] = k)(m_up[p, t] - m_down[p, t]) + o[k, t] - u[k, t]
  ) <= seats[n]
);

% ---------------------------------------------------------------------------------------------
% Beyond the paper: staggered breaks
% ---------------------------------------------------------------------------------------------

% No pattern of breaks is listed. The model counts how many have begun each break by each time.
% Whoever is nth to begin one break is nth to begin the next, which gives each person a legal day.

% A crew is the people of one staggered option, day and skill.
array[int] of int: crew_cells = [
  cell | s in STAGGERED, d in D, k in K where M[s, d, k] > 0, cell in [s, d, k]
];
set of int: CREW = 1..length(crew_cells) div 3;
array[CREW] of int: crew_option = [crew_cells[3 * c - 2] | c in CREW];
array[CREW] of int: crew_day = [crew_cells[3 * c - 1] | c in CREW];
array[CREW] of int: crew_skill = [crew_cells[3 * c] | c in CREW];
array[CREW] of set of B: crew_breaks = [breaks_of[contract_of[s]] | s in crew_option];
array[CREW] of int: crew_most = [M[crew_option[c], crew_day[c], crew_skill[c]] | c in CREW];
array[CREW] of var int: crew_size = [x[crew_option[c], crew_day[c], crew_skill[c]] | c in CREW];

% Slots from the start of a shift.
set of int: OFFSET = 0..max([0] ++ [card(works[s]) | s in STAGGERED]) - 1;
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

array[D, K] of set of CREW: crews_on = array2d(D, K, [
  {c | c in CREW where crew_day[c] = d /\ crew_skill[c] = k} | d in D, k in K
]);

function var int: staggered_at_work(int: k, int: t) = sum([
  working(c, j - min(works[crew_option[c]]))
  | j in [t mod slots_per_day, t mod slots_per_day + slots_per_day],
  c in crews_on[start_day(t, j), k] where j in works[crew_option[c]]
]);

% ---------------------------------------------------------------------------------------------
% Search and output
% ---------------------------------------------------------------------------------------------

% The longest shifts first, each with its head counts and then its breaks.
array[int] of var int: crew_by_crew = if card(CREW) = 0 then [] else
  let { array[int] of int: longest = sort_by([s | s in O], [-card(works[s]) | s in O]) } in [
    people | s in longest, d in D, k in K where M[s, d, k] > 0,
    people in [x[s, d, k]] ++ [
      tally[c, n, j] | c in crews_on[d, k] where crew_option[c] = s, n in NTH, j in OFFSET
    ]
  ]
endif;

% Staggered crews that cause no surplus at all are far too small. A slot may have this many
% people to spare: the mean demand, times a shortfall's share of the two weights.
array[K] of int: tolerated = [
  let { array[int] of int: busy = [r[k, t] | t in T where r[k, t] > 0] } in
  sum(busy) * under_weight[k] div max(1, length(busy) * (over_weight[k] + under_weight[k]))
  | k in K
];

% A MIP solver searches in its own way. The others fill each shift in turn, with as many people as
% cause no surplus, or a tolerated one. Where slots must be covered, they add only whom that takes.
solve
  :: if is_mip then
    seq_search([])
  elseif understaffing_allowed /\ card(guarded) = 0 then
    seq_search([
      int_search(array1d(m_up), input_order, indomain_min),
      if card(CREW) = 0 then int_search(array1d(o), input_order, indomain_min) else
        int_search([bool2int(o[k, t] <= tolerated[k]) | k in K, t in T], input_order, indomain_max)
      endif,
      int_search(crew_by_crew, input_order, indomain_max),
      int_search(array1d(x), first_fail, indomain_max),
      int_search(y, input_order, indomain_min)
    ])
  else
    int_search(
      array1d(x) ++ y ++ array1d(tally) ++ array1d(m_up) ++ array1d(m_down),
      input_order, indomain_min
    )
  endif
  minimize objective;

% Rows of option, day, skill and people, one after another.
array[int] of int: plan :: output_only :: add_to_output = [
  cell | s in O where fix(y[shift_of[s]]) = 1, d in D, k in K where fix(x[s, d, k]) > 0,
  cell in [s, d, k, fix(x[s, d, k])]
];

% Rows of option, day, skill, which break, its offset, and the people who begin it then.
array[int] of int: breaks :: output_only :: add_to_output = [
  cell | c in CREW where fix(x[crew_option[c], crew_day[c], crew_skill[c]]) > 0,
  n in NTH, j in OFFSET,
  people in [fix(tally[c, n, j]) - max([0] ++ [fix(tally[c, n, i]) | i in 0..j - 1])]
  where people > 0,
  cell in [crew_option[c], crew_day[c], crew_skill[c], n, j, people]
];

output [staffing_text(plan)] ++ [
  "option \(breaks[i - 5]), day \(breaks[i - 4]), skill \(breaks[i - 3]): \(breaks[i]) begin "
  ++ "break \(breaks[i - 2]) after \(breaks[i - 1]) slots\n"
  | i in index_set(breaks) where i mod 6 = 0
] ++ [objective_text(fix(objective))];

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

% S_t: the options at work j slots after 00:00 of their day.
array[SPAN] of set of O: covering = array1d(SPAN, [{s | s in O where j in works[s]} | j in SPAN]);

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
  ]) + u[k, t] - o[k, t]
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
% Beyond the paper. Who may work a shift is in M, and forbidden understaffing is in (10).
% ---------------------------------------------------------------------------------------------

% Wages, a cost for each shift used, and a cost for each move.
function var int: other_costs() =
  sum(s in O where wage[contract_of[s]] > 0, d in D, k in K)(wage[contract_of[s]] * x[s, d, k])
  + sum(s in S where shift_weight > 0)(shift_weight * y[s])
  + sum(p in P where move_weight > 0, t in peak_slots[p])(move_weight * m_down[p, t]);

% Linear limits.
array[C] of set of O: options_on = [{s | s in O where contract_of[s] = c} | c in C];
constraint forall(l in L)(within_limit(l, sum(i in terms_of[l], s in options_on[term[i, CONTRACT]])(
  term[i, WEIGHT] * x[s, term[i, DAY], term[i, SKILL]]
)));

% ---------------------------------------------------------------------------------------------
% Search and output
% ---------------------------------------------------------------------------------------------

% A MIP solver searches in its own way. The others fill each shift in turn, with as many people as
% cause no overstaffing; places.mzn suits them better.
solve
  :: if is_mip then
    seq_search([])
  elseif understaffing_allowed then
    seq_search([
      int_search(array1d(m_up) ++ array1d(o), input_order, indomain_min),
      int_search(array1d(x), first_fail, indomain_max),
      int_search(y, input_order, indomain_min)
    ])
  else
    int_search(array1d(x) ++ y ++ array1d(m_up) ++ array1d(m_down), input_order, indomain_min)
  endif
  minimize objective;

% Rows of option, day, skill and people, one after another.
array[int] of int: plan :: output_only :: add_to_output = [
  cell | s in O where fix(y[shift_of[s]]) = 1, d in D, k in K where fix(x[s, d, k]) > 0,
  cell in [s, d, k, fix(x[s, d, k])]
];

output [plan_text(plan, fix(objective))];

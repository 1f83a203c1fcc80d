% Shift design with demand smoothing.
%
% Choose shifts, and the people on each, so that staffing follows demand over a cycle of slots.
% A peak may give part of its demand to the slots around it.
%
% (1)-(12) are those of P. Smet, A. Lejon and G. Vanden Berghe, "Demand smoothing in shift
% design". In the paper there is one day and each shift has one option, so that x[s, d, k] is
% its x[s, k]. It has one scenario w of demand, so that o[w, k, t] is its o[t, k]. What goes beyond
% the paper is at the end. The model runs on MiniZinc 2.6 and later.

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

% The most that a slot can need: its demand, and all that can move there.
array[W, K, T] of int: highest = array3d(W, K, T, [
  r[w, k, t] + most_carried(w, k, t)
  + sum(p in P where peak_skill[p] = k /\ t in peak_window[p])(budget[w, p])
  | w in W, k in K, t in T
]);

% Big M. The paper's is the largest demand that the shift covers, but smoothing and limits can
% call for more people than that. The data has it for each option, day and role: some best plan
% keeps within it. It is 0 where nobody may work.
array[O, D, R] of int: M = array3d(O, D, R, most_people);
array[D, R] of set of O: staffable = array2d(D, R, [
  {s | s in O where M[s, d, k] > 0} | d in D, k in R
]);

% ---------------------------------------------------------------------------------------------
% Variables
% ---------------------------------------------------------------------------------------------

% (8) Whether a shift is used.
array[S] of var 0..1: y;

% (9) People on a shift. Without roles, R is K.
array[O, D, R] of var int: x = array3d(O, D, R, [
  if most = 0 then 0 else let { var 0..most: n } in n endif | most in M
]);

% (10) People too few and too many.
array[W, K, T] of var int: u = array3d(W, K, T, [
  if understaffing_allowed then let { var 0..highest[w, k, t]: n } in n else 0 endif
  | w in W, k in K, t in T
]);
array[W, K, T] of var 0..most_over: o;

% (11) Demand that a peak gives from its own slots. A slot cannot give more than it has.
array[W, P, T] of var int: m_down = array3d(W, P, T, [
  if t in peak_slots[p] then
    let { var 0..min(budget[w, p], r[w, peak_skill[p], t]): n } in n
  else 0 endif
  | w in W, p in P, t in T
]);

% (12) Demand that the slots of its window receive.
array[W, P, T] of var int: m_up = array3d(W, P, T, [
  if t in peak_window[p] then let { var 0..budget[w, p]: n } in n else 0 endif
  | w in W, p in P, t in T
]);

% ---------------------------------------------------------------------------------------------
% The paper's model
% ---------------------------------------------------------------------------------------------

% (1) Weighted over- and understaffing.
var 0..ceiling: objective;
constraint objective =
  sum(w in W, k in K, t in T)(over_weight[k] * o[w, k, t] + under_weight[k] * u[w, k, t])
  + other_costs();

% (2) Staffing meets the smoothed demand, but for u and o. Yesterday's shifts count too.
function var int: on_shifts(int: k, int: t) = kept_at_work[k, t] + staggered_at_work(k, t) + sum([
  x[s, d, k] | j in [t mod slots_per_day, t mod slots_per_day + slots_per_day] where j in SPAN,
  d in [start_day(t, j)], s in covering[j] intersect staffable[d, k]
]);
constraint forall(w in W, k in K, t in T)(
  at_work(k, t) + borrowed(w, k, t) + u[w, k, t] - o[w, k, t]
  = r[w, k, t] + sum(p in P where peak_skill[p] = k)(m_up[w, p, t] - m_down[w, p, t])
  + carried(w, k, t)
);

% (3) Only a used shift has people.
constraint forall(s in O, d in D, k in R where M[s, d, k] > 0)(
  int_lin_le([1, -M[s, d, k]], [x[s, d, k], y[shift_of[s]]], 0)
);

% Not in the paper: a used shift has people. Otherwise empty long shifts would loosen (5).
% An empty shift gains nothing elsewhere, and is no part of the plan.
constraint forall(s in S diff short diff kept_shifts where short_numerator < short_denominator)(
  y[s] <= sum(i in options_of[s], d in D, k in R)(x[i, d, k])
);

% (4) At most η shifts.
constraint sum(y) <= max_shifts;

% (5) At most a share φ of them are short.
constraint short_denominator * sum(s in short)(y[s]) <= short_numerator * sum(y);

% (6) A peak moves no more than its budget.
constraint forall(w in W, p in P)(
  sum(t in T)(m_down[w, p, t] + m_up[w, p, t]) <= 2 * budget[w, p]
);

% (7) What a peak gives is received.
constraint forall(w in W, p in P)(sum(t in T)(m_down[w, p, t]) = sum(t in T)(m_up[w, p, t]));

% ---------------------------------------------------------------------------------------------
% Beyond the paper: costs
% ---------------------------------------------------------------------------------------------

% Wages with their premiums, a cost for each shift used, and a cost for each move or wait.
function var int: other_costs() =
  sum(s in O, k in R where wage[contract_of[s], k] > 0, d in D)(pay(s, d, k) * x[s, d, k])
  + kept_wages - break_savings()
  + sum(s in S where shift_weight > 0)(shift_weight * y[s])
  + sum(w in W where move_weight > 0, p in P, t in peak_slots[p])(move_weight * m_down[w, p, t])
  + sum(w in W where move_weight > 0, q in Q, t in T)(move_weight * deferred[w, q, t]);

% ---------------------------------------------------------------------------------------------
% Beyond the paper: limits on totals, shares and means. Who may work a shift is in M.
% ---------------------------------------------------------------------------------------------

array[C] of set of O: options_on = [{s | s in O where contract_of[s] = c} | c in C];
constraint forall(l in L)(within_limit(l, sum(i in terms_of[l], s in options_on[term[i, CONTRACT]])(
  term[i, WEIGHT] * x[s, term[i, DAY], term[i, ROLE]]
)));

% ---------------------------------------------------------------------------------------------
% Beyond the paper: limits in each slot. Forbidden understaffing is in (10).
% ---------------------------------------------------------------------------------------------

% A shortfall keeps within its limit.
constraint forall(w in W, n in 1..card(guarded), t in T)(
  u[w, set2array(guarded)[n], t] <= most_short[((w - 1) * card(guarded) + n - 1) * card(T) + t + 1]
);

% No more people are at work than there are seats. By (2), they are demand plus surplus minus
% shortfall in any one scenario, which takes far fewer terms than the shifts do. That fails for one
% role among others.
constraint forall(n in index_set(seats), t in T)(
  if has_roles /\ seated[n] != R then sum(k in seated[n])(at_work(k, t)) else
    sum(k in seated[n] intersect K)(
      r[1, k, t] + sum(p in P where peak_skill[p] = k)(m_up[1, p, t] - m_down[1, p, t])
      + carried(1, k, t) + o[1, k, t] - u[1, k, t]
    )
  endif <= seats[n]
);

% ---------------------------------------------------------------------------------------------
% Beyond the paper: scenarios
% ---------------------------------------------------------------------------------------------

% One plan serves them all. Its people at work are added up once, and not again for each scenario.
array[R, T] of var int: shared = array2d(R, T, [
  if n_scenarios = 1 then 0 else
    let {
      var 0..sum(i in skills_of[k])(highest[1, i, t] + most_over): n;
      constraint n = on_shifts(k, t);
    } in n
  endif
  | k in R, t in T
]);
function var int: at_work(int: k, int: t) =
  if n_scenarios = 1 then on_shifts(k, t) else shared[k, t] endif;

% ---------------------------------------------------------------------------------------------
% Beyond the paper: staggered breaks, tours, roles and backlogs
% ---------------------------------------------------------------------------------------------

include "breaks.mzn";

include "tours.mzn";

include "roles.mzn";

include "backlogs.mzn";

% ---------------------------------------------------------------------------------------------
% No part of the problem: cuts, and the places of a round
% ---------------------------------------------------------------------------------------------

include "cuts.mzn";

include "round.mzn";

% ---------------------------------------------------------------------------------------------
% Search and output
% ---------------------------------------------------------------------------------------------

% The longest shifts first, each with its head counts and then its breaks.
array[int] of var int: crew_by_crew = if card(CREW) = 0 then [] else
  let { array[int] of int: longest = sort_by([s | s in O], [-card(works[s]) | s in O]) } in [
    people | s in longest, d in D, k in R where M[s, d, k] > 0,
    people in [x[s, d, k]] ++ [
      tally[c, n, j] | c in crews_on[d, k] where crew_option[c] = s, n in NTH, j in OFFSET
    ]
  ]
endif;

array[int] of var int: tours = hired ++ array1d(beginning);
array[int] of var int: loans = [lent[w, q, k, t] | w in W, t in T, q in LENDER, k in others_of[q]];
array[int] of var int: misfits = if n_scenarios = 1 then [] else array1d(u) endif;

% With staggered breaks or scenarios, crews that cause no surplus at all are far too small. A slot
% may have this many people to spare: the mean demand, times a shortfall's share of the two weights.
array[K] of int: tolerated = [
  let { array[int] of int: busy = [r[w, k, t] | w in W, t in T where r[w, k, t] > 0] } in
  sum(busy) * under_weight[k] div max(1, length(busy) * (over_weight[k] + under_weight[k]))
  | k in K
];

% A MIP solver searches in its own way. The others fill each shift in turn, with as many people as
% cause no surplus, or a tolerated one. Where slots must be covered, they add only whom that takes.
solve
  :: if is_mip then
    seq_search([])
  elseif not is_whole then
    seq_search([
      int_search(choices ++ tours ++ array1d(x), dom_w_deg, indomain_reverse_split),
      int_search(array1d(tally), dom_w_deg, indomain_median),
      int_search(array1d(o) ++ array1d(u) ++ loans ++ y, input_order, indomain_min)
    ])
  elseif understaffing_allowed /\ card(guarded) = 0 then
    seq_search([
      int_search(array1d(m_up) ++ array1d(deferred), input_order, indomain_min),
      if card(CREW) = 0 /\ n_scenarios = 1 then
        int_search(array1d(o), input_order, indomain_min)
      else
        int_search(
          [bool2int(o[w, k, t] <= tolerated[k]) | w in W, k in K, t in T], input_order, indomain_max
        )
      endif,
      int_search(tours, input_order, indomain_max),
      int_search(crew_by_crew, input_order, indomain_max),
      int_search(array1d(x), first_fail, indomain_max),
      int_search(y ++ loans ++ misfits, input_order, indomain_min)
    ])
  else
    int_search(
      tours ++ array1d(x) ++ y ++ array1d(tally) ++ array1d(m_up) ++ array1d(m_down)
      ++ array1d(deferred) ++ array1d(resumed) ++ loans ++ misfits,
      input_order, indomain_min
    )
  endif
  minimize objective;

% Rows of option, day, role and people, one after another.
array[int] of int: plan :: output_only :: add_to_output = [
  cell | s in O where fix(y[shift_of[s]]) = 1, d in D, k in R where fix(x[s, d, k]) > 0,
  cell in [s, d, k, fix(x[s, d, k])]
];

% Rows of option, day, role, which break, its offset, and the people who begin it then.
array[int] of int: breaks :: output_only :: add_to_output = [
  cell | c in CREW where fix(x[crew_option[c], crew_day[c], crew_role[c]]) > 0,
  n in NTH, j in OFFSET,
  people in [fix(tally[c, n, j]) - max([0] ++ [fix(tally[c, n, i]) | i in 0..j - 1])]
  where people > 0,
  cell in [crew_option[c], crew_day[c], crew_role[c], n, j, people]
];

output [staffing_text(plan)] ++ [
  crew_text(breaks[i - 5], breaks[i - 4], breaks[i - 3]) ++ ": \(breaks[i]) begin "
  ++ "break \(breaks[i - 2]) after \(breaks[i - 1]) slots\n"
  | i in index_set(breaks) where i mod 6 = 0
] ++ [objective_text(fix(objective))];

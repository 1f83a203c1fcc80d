% ---------------------------------------------------------------------------------------------
% Beyond the paper: terms of (1) and (2)
% ---------------------------------------------------------------------------------------------

% Wages with their premiums, a cost for each shift used, and a cost for each move or wait.
function var int: further_costs() =
  sum(s in O, k in R where wage[contract_of[s], k] > 0, d in D)(pay(s, d, k) * x[s, d, k])
  + kept_wages - break_savings()
  + sum(s in S where shift_weight > 0)(shift_weight * y[s])
  + sum(w in W where move_weight > 0, p in P, t in peak_slots[p])(move_weight * m_down[w, p, t])
  + sum(w in W where move_weight > 0, q in Q, t in T)(move_weight * deferred[w, q, t])
  + job_weight * sum(z);

% What (2) adds to a slot's demand: work that has waited, jobs that have moved, less the people
% whom S_t leaves out.
function var int: further_work(int: w, int: k, int: t) =
  carried(w, k, t) + job_work(k, t) - borrowed(w, k, t)
  - if n_scenarios = 1 then counted_apart(k, t) else shared[k, t] endif;

% The people at work who have staggered breaks, or whom a round leaves as they are.
function var int: counted_apart(int: k, int: t) = staggered_at_work(k, t) + kept_at_work[k, t];

function var int: on_shifts(int: k, int: t) =
  sum(d in D, s in options_at(d, k, t))(x[s, d, k]) + counted_apart(k, t);

% ---------------------------------------------------------------------------------------------
% Beyond the paper: a used shift has people
% ---------------------------------------------------------------------------------------------

% Otherwise empty long shifts would loosen (5). An empty shift gains nothing elsewhere.
constraint forall(s in S diff short diff kept_shifts where phi_top < phi_bottom)(
  y[s] <= sum(i in options_of[s], d in D, k in R)(x[i, d, k])
);

% ---------------------------------------------------------------------------------------------
% Beyond the paper: limits on totals, shares and means. Who may work a shift is in M.
% ---------------------------------------------------------------------------------------------

array[C] of set of O: options_on = [{s | s in O where contract_of[s] = c} | c in C];
constraint forall(l in L)(within_limit(l, changes[l] + sum(
  i in terms_of[l], s in options_on[term[i, CONTRACT]]
)(term[i, WEIGHT] * x[s, term[i, DAY], term[i, ROLE]])));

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
      + carried(1, k, t) + job_work(k, t) + o[1, k, t] - u[1, k, t]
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

include "breaks.mzn";
include "tours.mzn";
include "roles.mzn";
include "backlogs.mzn";
include "jobs.mzn";
include "baseline.mzn";

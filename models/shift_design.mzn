% Shift design with demand smoothing.
%
% Choose shifts, and the people on each, so that staffing follows demand over a cycle of slots.
% A peak may give part of its demand to the slots around it.
%
% (1)-(12) are those of P. Smet, A. Lejon and G. Vanden Berghe, "Demand smoothing in shift
% design". The paper has one day d, one scenario w of demand and one option for each shift, so
% x[s, d, k] is its x[s, k], and o[w, k, t] is its o[t, k]. It runs on MiniZinc 2.6 and later.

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

% (11) Demand that a peak gives from its own slots. A slot cannot give more than it has,
% nor the work of a job.
array[W, P, T] of var int: m_down = array3d(W, P, T, [
  if t in peak_slots[p] then
    let { var 0..min(budget[w, p], r[w, peak_skill[p], t] - planned_work[peak_skill[p], t]): n } in n
  else 0 endif
  | w in W, p in P, t in T
]);

% (12) Demand that the slots of its window receive.
array[W, P, T] of var int: m_up = array3d(W, P, T, [
  if t in peak_window[p] then let { var 0..budget[w, p]: n } in n else 0 endif
  | w in W, p in P, t in T
]);

% ---------------------------------------------------------------------------------------------
% Objective and constraints
% ---------------------------------------------------------------------------------------------

% (1) Weighted over- and understaffing.
var 0..ceiling: objective;
constraint objective =
  sum(w in W, k in K, t in T)(over_weight[k] * o[w, k, t] + under_weight[k] * u[w, k, t])
  + further_costs();
solve :: search minimize objective;

% (2) The people on the shifts S_t that cover a slot meet its smoothed demand, but for u and o.
constraint forall(w in W, k in K, t in T)(
  sum(d in D, s in S_t(d, k, t))(x[s, d, k]) + u[w, k, t] - o[w, k, t]
  = r[w, k, t] + sum(p in P where peak_skill[p] = k)(m_up[w, p, t] - m_down[w, p, t])
  + further_work(w, k, t)
);

% (3) Only a used shift has people: x <= M * y. This form flattens faster.
constraint forall(s in O, d in D, k in R where M[s, d, k] > 0)(
  int_lin_le([1, -M[s, d, k]], [x[s, d, k], y[shift_of[s]]], 0)
);

% (4) At most η shifts.
constraint sum(y) <= max_shifts;

% (5) At most a share φ of them are short.
constraint phi_bottom * sum(s in short)(y[s]) <= phi_top * sum(y);

% (6) A peak moves no more than its budget.
constraint forall(w in W, p in P)(
  sum(t in T)(m_down[w, p, t] + m_up[w, p, t]) <= 2 * budget[w, p]
);

% (7) What a peak gives is received.
constraint forall(w in W, p in P)(sum(t in T)(m_down[w, p, t]) = sum(t in T)(m_up[w, p, t]));

% ---------------------------------------------------------------------------------------------
% All else
% ---------------------------------------------------------------------------------------------

% The data, and what follows from it.
include "problem.mzn";
include "derived.mzn";

% Rules beyond the paper. Without them, `further_costs` and `further_work` are 0.
include "further_rules.mzn";

% No part of the problem: cuts, the places of a round, and how to search and print.
include "cuts.mzn";
include "round.mzn";
include "search.mzn";
include "names.mzn";
include "plan_table.mzn";

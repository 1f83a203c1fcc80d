% ---------------------------------------------------------------------------------------------
% For constraints of your own on how demand is met
% ---------------------------------------------------------------------------------------------

% A constraint that asks for surplus must not be met by as much shortfall.
constraint forall(w in W, k in K, t in T)(u[w, k, t] = 0 \/ o[w, k, t] = 0);

% Such constraints may forbid the best moves for a plan's shifts, so these are part of the plan.
% Rows of a kind, a scenario, a peak, role or backlog, a skill, a slot and an amount.
function array[int] of int: flow_row(int: kind, int: w, int: i, int: k, int: t, int: amount) =
  if amount = 0 then [] else [kind, w, i, k, t, amount] endif;

array[int] of int: flows :: output_only :: add_to_output = [
  value | w in W, p in P, t in T, k in [peak_skill[p]],
  value in flow_row(1, w, p, k, t, fix(m_down[w, p, t])) ++ flow_row(2, w, p, k, t, fix(m_up[w, p, t]))
] ++ [
  value | w in W, q in LENDER, k in others_of[q], t in T,
  value in flow_row(3, w, q, k, t, fix(lent[w, q, k, t]))
] ++ [
  value | w in W, q in Q, t in T, k in [backlog_skill[q]],
  value in flow_row(4, w, q, k, t, fix(deferred[w, q, t]))
  ++ flow_row(5, w, q, k, t, fix(resumed[w, q, t])) ++ flow_row(6, w, q, k, t, fix(pile[w, q, t]))
];

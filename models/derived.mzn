% ---------------------------------------------------------------------------------------------
% Derived data
% ---------------------------------------------------------------------------------------------

% The slots that each option works, from 00:00 of its day.
set of int: SPAN = 0..max([1] ++ array1d(edges)) - 1;
array[O] of set of int: works = [
  array_union([edges[s, 2 * i - 1]..edges[s, 2 * i] - 1 | i in RUN]) | s in shift_of
];

% The options at work j slots after 00:00 of their day. Those with staggered breaks are
% counted apart, as only some of their people are at work.
set of O: STAGGERED = {s | s in O where card(breaks_of[contract_of[s]]) > 0};
array[SPAN] of set of O: covering = array1d(SPAN, [
  {s | s in O where j in works[s]} diff STAGGERED | j in SPAN
]);

% The most that a slot can need: its demand, and all that can move there.
array[W, K, T] of int: highest = array3d(W, K, T, [
  r[w, k, t] + most_carried(w, k, t) + most_job_work(k, t)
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

% The options that start on day d, and on which all people of role k are at work in slot t.
% Yesterday's night shifts count too.
function set of O: options_at(int: d, int: k, int: t) = array_union([
  covering[j] intersect staffable[d, k]
  | j in [t mod slots_per_day, t mod slots_per_day + slots_per_day]
  where j in SPAN /\ start_day(t, j) = d
]);

% The paper's S_t. Several scenarios share one sum of these people, which is in `further_work`.
function set of O: S_t(int: d, int: k, int: t) =
  if n_scenarios = 1 then options_at(d, k, t) else {} endif;

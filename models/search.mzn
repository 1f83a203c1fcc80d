% ---------------------------------------------------------------------------------------------
% Search, and the plan as numbers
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
array[int] of var int: shortfalls = if n_scenarios = 1 then [] else array1d(u) endif;

% With staggered breaks or scenarios, crews that cause no surplus at all are far too small. A slot
% may have this many people to spare: the mean demand, times a shortfall's share of the two weights.
array[K] of int: tolerated = [
  let { array[int] of int: busy = [r[w, k, t] | w in W, t in T where r[w, k, t] > 0] } in
  sum(busy) * under_weight[k] div max(1, length(busy) * (over_weight[k] + under_weight[k]))
  | k in K
];

% A MIP solver searches in its own way. The others fill each shift in turn, with as many people as
% cause no surplus, or a tolerated one. Where constraints ask for people, they add only whom that takes.
ann: search = search_in_turn(
  if is_mip then
    []
  elseif not is_whole then
    branch_on(choices ++ tours ++ array1d(x) ++ z, dom_w_deg, indomain_reverse_split)
    ++ branch_on(array1d(tally), dom_w_deg, indomain_median)
    ++ branch_on(array1d(o) ++ array1d(u) ++ loans ++ y, input_order, indomain_min)
  elseif understaffing_allowed /\ card(guarded) = 0 /\ not has_own_constraints then
    branch_on(z ++ array1d(m_up) ++ array1d(deferred), input_order, indomain_min)
    ++ if card(CREW) = 0 /\ n_scenarios = 1 then
      branch_on(array1d(o), input_order, indomain_min)
    else
      branch_on(
        [bool2int(o[w, k, t] <= tolerated[k]) | w in W, k in K, t in T], input_order, indomain_max
      )
    endif
    ++ branch_on(tours, input_order, indomain_max)
    ++ branch_on(crew_by_crew, input_order, indomain_max)
    ++ branch_on(array1d(x), first_fail, indomain_max)
    ++ branch_on(y ++ loans ++ shortfalls, input_order, indomain_min)
  else
    branch_on(
      z ++ tours ++ array1d(x) ++ y ++ array1d(tally) ++ array1d(m_up) ++ array1d(m_down)
      ++ array1d(deferred) ++ array1d(resumed) ++ loans ++ shortfalls,
      input_order, indomain_min
    )
  endif
);

% Rows of option, day, role and people, one after another.
array[int] of int: plan :: output_only :: add_to_output = [
  value | s in O where fix(y[shift_of[s]]) = 1, d in D, k in R where fix(x[s, d, k]) > 0,
  value in [s, d, k, fix(x[s, d, k])]
];

% Rows of option, day, role, which break, its offset, and the people who begin it then.
array[int] of int: breaks :: output_only :: add_to_output = [
  value | c in CREW where fix(x[crew_option[c], crew_day[c], crew_role[c]]) > 0,
  n in NTH, j in OFFSET,
  people in [fix(tally[c, n, j]) - max([0] ++ [fix(tally[c, n, i]) | i in 0..j - 1])]
  where people > 0,
  value in [crew_option[c], crew_day[c], crew_role[c], n, j, people]
];

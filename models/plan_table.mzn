% ---------------------------------------------------------------------------------------------
% The plan, as a table that `shiftdsl score` reads
% ---------------------------------------------------------------------------------------------

array[S] of string: shift_breaks;               % the times of those that a crew takes together
array[B] of int: break_minutes;                 % of staggered ones
array[MOVE] of string: move_rows;               % each as a row of the table of moves

function string: two_digits(int: n) = if n < 10 then "0" else "" endif ++ show(n);
function string: clock(int: m) = two_digits(m div 60 mod 24) ++ ":" ++ two_digits(m mod 60);

function string: table_row(int: i, int: d, int: k, string: its_breaks, int: people) =
  let { int: s = shift_of[i] } in
  join(
    ",",
    [template_names[min(templates_of[contract_of[i]] intersect open_to[d, k])]]
    ++ [clock(start_of(s)), clock(end_of(s)), its_breaks]
    ++ [day_names[d] | _ in 1..bool2int(n_days > 1)] ++ [role_names[k], show(people)]
  ) ++ "\n";

% Whoever is nth to begin one staggered break is nth to begin the next. A row is the people between
% two of the `counts` at which some break's time changes.
function string: staggered_rows(int: i, int: d, int: k, array[int] of int: turns) =
  let {
    set of int: TURN = {j | j in index_set(turns) where j mod 6 = 0};
    array[int] of int: own = [j | j in TURN where [turns[j - 5], turns[j - 4], turns[j - 3]] = [i, d, k]];
    array[int] of int: gone = [sum(e in own where turns[e - 2] = turns[j - 2] /\ e <= j)(turns[e]) | j in own];
    array[int] of int: counts = [0] ++ [n | n in {n | n in gone}];
    set of B: its = breaks_of[contract_of[i]];
  } in
  concat(n in 2..length(counts))(table_row(i, d, k, join(" ", [
    let {
      int: offset = min(e in index_set(own) where turns[own[e] - 2] = b - min(its) + 1 /\ gone[e] >= counts[n])(
        turns[own[e] - 1]
      );
      int: begins = start_of(shift_of[i]) + offset * slot_minutes;
    } in clock(begins) ++ "-" ++ clock(begins + break_minutes[b])
    | b in its
  ]), counts[n] - counts[n - 1]));

output ["template,start,end,breaks," ++ if n_days > 1 then "day," else "" endif ++ "skill,people\n"]
++ [
  if card(breaks_of[contract_of[plan[n - 3]]]) > 0 then
    staggered_rows(plan[n - 3], plan[n - 2], plan[n - 1], breaks)
  else
    table_row(plan[n - 3], plan[n - 2], plan[n - 1], shift_breaks[shift_of[plan[n - 3]]], plan[n])
  endif
  | n in index_set(plan) where n mod 4 = 0
] ++ [
  if n = 0 then "\njob,new start,days later\n" else move_rows[moves_made[n]] ++ "\n" endif
  | n in 0..length(moves_made) where length(moves_made) > 0
] ++ ["% objective: \(fix(objective)), in units of " ++ cost_unit ++ "\n"];

% ---------------------------------------------------------------------------------------------
% The data, which both models share. Weights and costs are whole numbers of `cost_unit`.
% ---------------------------------------------------------------------------------------------

string: cost_unit;

int: slots_per_day;
int: n_days;
int: n_skills;
int: n_roles;
int: n_shifts;
int: n_options;
int: n_peaks;
int: n_backlogs;
int: n_scenarios;
int: n_contracts;
int: n_limits;
int: n_terms;
int: n_runs;
int: n_breaks;
int: n_jobs;
int: n_moves;

set of int: D = 0..n_days - 1;                  % days
set of int: T = 0..n_days * slots_per_day - 1;  % slots, from 00:00 of the first day
set of int: K = 1..n_skills;                    % skills
set of int: R = 1..n_roles;                     % roles: first each skill's own people, then others
set of int: S = 1..n_shifts;                    % distinct shifts
set of int: O = 1..n_options;                   % ways to staff a shift; one each in the paper
set of int: P = 1..n_peaks;                     % peaks, one for each day of a peak
set of int: Q = 1..n_backlogs;                  % skills whose work can wait
set of int: W = 1..n_scenarios;                 % scenarios of demand; one in the paper
set of int: C = 1..n_contracts;                 % terms of work: who may, and for what wage
set of int: L = 1..n_limits;                    % linear limits, such as on head counts
set of int: RUN = 1..n_runs;                    % stretches of work between breaks
set of int: B = 1..n_breaks;                    % staggered breaks, of all contracts
set of int: JOB = 1..n_jobs;
set of int: MOVE = 1..n_moves;                  % a job, and another start for it

% These two weights and that of a move are divided by the number of scenarios, to give the mean.
array[W, K, T] of int: r;                       % demand
array[K] of int: over_weight;                   % E_o
array[K] of int: under_weight;                  % E_u

% Run i of shift s is the slots from edges[s, 2 * i - 1] up to edges[s, 2 * i], counted from 00:00
% of the shift's day and on past midnight. A shift with fewer runs than others ends in empty ones.
array[S, 1..2 * n_runs] of int: edges;
array[S] of int: start_slot;                    % before any handover
set of S: short;
int: max_shifts;                                % η
int: short_numerator;                           % φ, as a fraction
int: short_denominator;

array[P] of int: peak_skill;                    % k_p
array[P] of set of T: peak_slots;               % T↓_p
array[P] of set of T: peak_window;              % T↑_p
array[W, P] of int: budget;                     % b_p, rounded down

% Beyond the paper.
bool: understaffing_allowed;
int: shift_weight;
int: move_weight;
array[O] of int: shift_of;
array[S] of set of O: options_of;
array[O] of int: contract_of;
array[D, R] of set of C: allowed;
array[R] of set of K: skills_of;                % what a role's people can cover

% Pay. Premiums count in units of paid time. Their two lists are empty where there are none.
array[C, R] of int: wage;                       % of one person on one day
array[C, R] of int: rate;                       % for one unit of premium
array[int] of int: shift_premium;               % earned, by option and day
array[int] of int: break_premium;               % lost, by staggered break and the slot it begins in

% Backlogs. A skill that has one has no peak.
array[Q] of K: backlog_skill;
array[Q, T] of int: waits;                      % in how many later slots a slot's work may be done

% Jobs.
int: job_weight;
int: most_jobs_moved;
array[JOB] of int: job_people;
array[JOB] of set of MOVE: moves_of;
array[MOVE] of JOB: job_of;
array[K, T] of int: planned_work;               % the jobs' part of the demand
array[K, T] of set of MOVE: bringing;           % the moves that bring a job into a slot
array[K, T] of set of MOVE: taking;             % and those that take it out

% Tours.
array[C] of int: tour_days;                     % 0 where people are not hired for the cycle
set of C: in_a_row;

% Linear limits: low <= the sum of weight * people <= high. A term gives the weight of the people
% of one contract, day and role. A share or a mean has negative weights.
array[L] of int: low;
array[L] of int: high;
set of L: with_low;                             % the others are open on that side
set of L: with_high;
array[L] of set of int: terms_of;
array[1..n_terms, 1..4] of int: term;
int: CONTRACT = 1;
int: DAY = 2;
int: ROLE = 3;
int: WEIGHT = 4;

% Today's plan.
set of L: baseline_crews;
int: most_changes;
set of S: new_shifts;                           % whose start and length it lacks, under a limit
int: most_new_shifts;

% Staggered breaks, in slots. The shift of such a contract has one run, from its start to its end.
array[C] of set of B: breaks_of;                % in the order in which they are taken
array[B] of int: break_length;                  % the slots that it touches
array[B] of set of int: break_offsets;          % when it may begin, from the start of the shift
array[B] of int: least_lag;                     % from its beginning to that of the next break
array[B] of int: most_lag;

% Limits that hold in each slot.
set of K: guarded;                              % the skills with a limit on shortfall
array[int] of int: most_short;                  % by scenario, guarded skill and slot
array[int] of set of R: seated;                 % for each limit on people at work, whom it counts
array[int] of int: seats;

% For the solver.
bool: is_mip;                                   % whether it works by linear programming
bool: has_own_constraints;                      % which may ask for people whom demand does not
array[int] of int: most_people;                 % big M, by option, day and role
int: most_over;                                 % some best plan has no greater surplus in a slot
int: ceiling;                                   % only plans with an objective up to this count

% For cuts.mzn. The lists are empty where it has nothing to add.
array[int] of set of S: changing;               % that begin work in each slot of a day, then stop
array[int] of int: jumps;                       % of demand, in rows of six
array[int] of set of S: needed_shifts;          % sets of shifts, of which a plan uses one each

% A round is about a part of a plan. Each of its places holds at most one of some shifts, of which
% no two places share any. For the whole problem, these lists are empty and nobody is kept.
array[int] of set of S: near_shifts;
array[int] of set of int: near_people;          % for places.mzn: by place, option, day and skill
array[int] of int: least_people;                % for shift_design.mzn: on a used shift, as big M
array[int] of int: present_picks;               % for places.mzn: where a search starts, if given
array[int] of int: present_people;
bool: is_whole = length(near_shifts) = 0;

% The people whom a round leaves as they are. They are no part of x.
set of S: kept_shifts;
array[R, T] of int: kept_at_work;
array[L] of int: kept_total;
int: kept_wages;

constraint assert(
  forall(k in K)(
    sum(p in P where peak_skill[p] = k)(card(peak_slots[p]))
    = card(array_union([peak_slots[p] | p in P where peak_skill[p] = k]))
  ),
  "Two peaks of one skill share a slot."
);

constraint assert(
  forall(q in Q, t in T)(waits[q, t] <= waits[q, (t + 1) mod card(T)] + 1),
  "Later work of a backlog has an earlier deadline."
);

% Only some shares can occur among at most η shifts. The greatest of them that is within φ allows
% the same plans as φ does, in numbers that any solver can hold.
int: phi_bottom =
  if max_shifts = 0 then 1
  elseif short_denominator <= max_shifts then short_denominator
  else arg_max([(short_numerator * n div short_denominator) / n | n in 1..max_shifts]) endif;
int: phi_top = short_numerator * phi_bottom div short_denominator;

% The slot that lies j slots after 00:00 of day d. The cycle wraps round.
function int: slot(int: d, int: j) = (d * slots_per_day + j) mod card(T);

% The day on which a shift started, if slot t is j slots after that day's 00:00.
function int: start_day(int: t, int: j) =
  (t div slots_per_day - j div slots_per_day + 2 * n_days) mod n_days;

predicate within_limit(int: l, var int: total) =
  (l in with_low -> total + kept_total[l] >= low[l])
  /\ (l in with_high -> total + kept_total[l] <= high[l]);

% What one person earns on an option, with premiums, also for the time of staggered breaks.
bool: has_premiums = length(shift_premium) > 0;
function int: pay(int: s, int: d, int: k) =
  wage[contract_of[s], k] + if not has_premiums then 0 else
    rate[contract_of[s], k] * shift_premium[(s - 1) * n_days + d + 1]
  endif;

% Whether anyone covers a skill that is not their own.
bool: has_roles = exists(k in R)(skills_of[k] != {k});

% A stage of a search, or none where it has no variables. Some solvers cannot parse an empty list.
function array[int] of ann: branch_on(array[int] of var int: variables, ann: which, ann: value) =
  if length(variables) = 0 then [] else [int_search(variables, which, value)] endif;

function ann: search_in_turn(array[int] of ann: stages) = seq_search(
  if is_mip \/ length(stages) > 0 then stages
  else [int_search([0], input_order, indomain_min)] endif
);

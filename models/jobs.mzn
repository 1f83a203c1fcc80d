% ---------------------------------------------------------------------------------------------
% Beyond the paper: jobs
% ---------------------------------------------------------------------------------------------

% The demand r has each job where it was first planned. A job makes one of its moves, or none.
array[MOVE] of var int: z = [let { var 0..1: is_made } in is_made | i in MOVE];
constraint forall(j in JOB where card(moves_of[j]) > 1)(sum(i in moves_of[j])(z[i]) <= 1);
constraint sum(z) <= most_jobs_moved;

% What the moves add to a slot's demand in (2), and the most that this can be.
function var int: job_work(int: k, int: t) =
  sum(i in bringing[k, t])(job_people[job_of[i]] * z[i])
  - sum(i in taking[k, t])(job_people[job_of[i]] * z[i]);
function int: most_job_work(int: k, int: t) =
  sum(j in {job_of[i] | i in bringing[k, t]})(job_people[j]);

array[int] of int: moves_made :: output_only :: add_to_output = [i | i in MOVE where fix(z[i]) = 1];

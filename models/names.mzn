% ---------------------------------------------------------------------------------------------
% Names and times, for constraints of your own
% ---------------------------------------------------------------------------------------------

int: n_templates;
set of int: TEMPLATE = 1..n_templates;

array[TEMPLATE] of string: template_names;
array[D] of string: day_names;
array[R] of string: role_names;
array[S] of int: shift_start;                   % in minutes from 00:00
array[S] of int: shift_minutes;
array[C] of set of TEMPLATE: templates_of;      % that give a shift on these terms
array[D, R] of set of TEMPLATE: open_to;        % that a role may work on a day

function int: index_of(string: name, array[int] of string: names, string: kind) =
  let { set of int: found = {i | i in index_set(names) where names[i] = name} } in
  assert(
    card(found) > 0,
    "there is no " ++ kind ++ " called \"" ++ name ++ "\": use " ++ join(", ", array1d(names)),
    min(found)
  );

function int: day(string: name) = index_of(name, day_names, "day");
function int: skill(string: name) = index_of(name, role_names, "skill or role");
function int: template(string: name) = index_of(name, template_names, "template");

% A time of day or a length, in minutes.
function int: minutes(int: h, int: m) = 60 * h + m;
int: slot_minutes = 24 * 60 div slots_per_day;
function int: slot_at(int: d, int: time_of_day) = slot(d, time_of_day div slot_minutes);

function int: start_of(int: s) = shift_start[s];
function int: length_of(int: s) = shift_minutes[s];
function int: end_of(int: s) = start_of(s) + length_of(s);

function set of O: options_of_template(string: name) =
  let { int: n = template(name) } in {i | i in O where n in templates_of[contract_of[i]]};
function set of S: shifts_of(string: name) = {shift_of[i] | i in options_of_template(name)};

% ---------------------------------------------------------------------------------------------
% For constraints of your own
% ---------------------------------------------------------------------------------------------

% The people who start a shift on a day, and those who start any shift of a template.
function var int: people(int: s, int: d, int: k) = sum(i in options_of[s])(x[i, d, k]);
function var int: people(int: s, int: d) = sum(k in R)(people(s, d, k));
function var int: people(string: name, int: d, int: k) =
  sum(i in options_of_template(name) where template(name) in open_to[d, k])(x[i, d, k]);
function var int: people(string: name, int: d) = sum(k in R)(people(name, d, k));

% A constraint that asks for a shift must not be met by an empty one.
constraint forall(s in S)(y[s] <= sum(d in D)(people(s, d)));

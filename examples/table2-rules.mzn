% Rules that a spec cannot state, for the paper's model:
%
%   shiftdsl run examples/table2.shift --solver highs --include examples/table2-rules.mzn

% Someone must be there to open up at 06:00.
constraint sum(s in S where start_of(s) = minutes(6, 0))(people(s, 0)) >= 2;

% A crew has at least two people, so that nobody works alone.
constraint forall(s in S)(people(s, 0) >= 2 * y[s]);

% The late shifts have no more people than the early ones.
constraint people("late", 0) <= people("early", 0);

% Nobody is missing at noon.
constraint u[1, skill("crew"), slot_at(0, minutes(12, 0))] = 0;

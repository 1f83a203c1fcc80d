"""Finds the optimum of a workplace in two ways, with nothing imported from the product.

`workplace` describes a case, the `drawing` modules make random ones, and `text` writes one as a
spec. `duties`, `peaks`, `backlogs` and `workforce` work out what the description allows, and
`brute_force` and `programme` solve it. Every pattern of staggered breaks is listed, as a duty of
its own, and so is every set of days of a tour. Pay is added up minute by minute. Only the programme
knows backlogs, jobs and scenarios, and `rotas` adds to it a choice for each day of each week.
`rules` finds a case for each rule, and `loading` is the tests' way from a workplace to the product.

A new rule needs a field whose default changes nothing, its line of text, a draw, an entry in
`rules`, and a place in each solver. Mostly that is one more function in the programme's `RULES` and
one more check in the brute force. A rule on which shifts exist or what they cost needs only
`duties`.
"""

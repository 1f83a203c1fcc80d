"""Every random choice goes through `pick(options)`, with the plainest option first."""


def sometimes(pick, one_in):
    return pick(range(one_in)) == one_in - 1


def rarely(pick, one_in, options, usual):
    return pick(options) if sometimes(pick, one_in) else usual

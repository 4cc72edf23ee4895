from pcycle_lab import Er


def design(problem, search):
    return Er()(problem, search)

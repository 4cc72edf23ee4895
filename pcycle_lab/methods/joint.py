class Joint:
    pass

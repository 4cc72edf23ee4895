class Colgen:
    pass

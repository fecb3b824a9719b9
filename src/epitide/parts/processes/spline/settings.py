from epitide.parts.priors import Gamma
from epitide.settings import Count, Strict


class Settings(Strict):
    first_knot: Count = 4  # weeks
    spacing: Count = 4
    coefficient: Gamma = Gamma(shape=2.5, rate=5)

from epitide.parts.priors import HalfNormal
from epitide.settings import Count, Positive, Strict


class Settings(Strict):
    basis: Count = 15
    boundary: Positive = 1.5
    sd: Positive = 0.5
    length_scale: HalfNormal = HalfNormal(sd=3)

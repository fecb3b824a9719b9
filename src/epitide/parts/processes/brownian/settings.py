from epitide.parts.priors import HalfNormal
from epitide.settings import Strict


class Settings(Strict):
    volatility: HalfNormal = HalfNormal(sd=0.1)

"""Counts of events, such as cases, admissions or deaths."""

from dataclasses import dataclass
from typing import Any

from epitide.arrays import Array
from epitide.parts.composition.component import require_kind
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.infections.process import Infections
from epitide.parts.observation.noise import NegativeBinomial, Noise, Poisson
from epitide.parts.observation.observations import Observations
from epitide.parts.observation.signal import Signal
from epitide.parts.simulation import count_law


@dataclass(frozen=True, eq=False, kw_only=True)
class Counts(Signal):
    """Counts whose mean is the delayed infections times the effects.

    Args:
        name: Of the observed variable. Its parameters' names begin with it.
        values: A Series indexed by date, or a DataFrame with a column for each region. A date that
            is absent or NaN is unknown, and is predicted.
        delay: From infection, as weights or a `Delay`. A list gives delays in turn, and may have
            effects between them.
        effects: Factors on the mean. With none, the model's infections are those that are counted.
        days: How many days each count adds up, ending on its date. Daily and weekly dates tell it.
            A forecast gives the total of so many days up to each day.
        noise: The distribution around the mean.
        local: Whether the values leave out imported cases. A forecast then adds those undelayed.
        keep_mean: Whether the fit keeps the mean, as `expected_<name>`.
    """

    noise: Noise = NegativeBinomial()
    local: bool = False
    keep_mean: bool = False

    def __post_init__(self) -> None:
        require_kind(self, "noise", Noise, "Poisson()")
        super().__post_init__()

    @property
    def usual_variance(self) -> float:
        return 0 if isinstance(self.noise, Poisson) else super().usual_variance

    def imported_among(self, epidemic: Infections[Any]) -> Array | None:
        return None if self.local else epidemic.imported

    def expected(self, run: Run, epidemic: Infections[Array], day: Array, covers: Array) -> Array:
        mean = super().expected(run, epidemic, day, covers)
        if self.local and run.ahead and epidemic.imported is not None:
            mean += covers[..., None] * epidemic.imported[day[:, 0] - run.day[0, 0]]
        if self.keep_mean:
            run.named("").record(f"expected_{self.name}", mean)
        return mean

    def observe(self, frame: Frame, mean: Tensor, seen: Observations) -> None:
        from epitide.parts.counts import observe_each

        dims = (
            seen.dim if seen.labels is None else frame.dim(seen.dim, seen.labels),
            frame.region_dim,
        )
        if self.keep_mean:
            frame.named("").record(f"expected_{self.name}", mean, dims)
        overdispersion = self.noise.build(frame, seen.lengths)
        observe_each(
            frame.named("").claim(self.name), seen.values, mean, overdispersion, dims, seen.bounds
        )

    def law(self, run: Run, mean: Array, covers: Array) -> Any:
        overdispersion = self.noise.simulate(run, covers)
        return count_law(
            mean, "poisson" if overdispersion is None else "negative_binomial", overdispersion
        )

    def log_density(self, law: Any, values: Array) -> Array:
        return law.logpmf(values)

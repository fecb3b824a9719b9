"""How long to sample, and what counts as converged."""

from typing import Annotated, Literal

from pydantic import Field

from epitide.settings import Count, Natural, Positive, Share, Strict


class Criteria(Strict):
    rhat: Annotated[float, Field(gt=1)] = 1.05
    ess_bulk: Natural = 100
    ess_tail: Natural = 0
    divergences: Annotated[float, Field(ge=0, le=1)] = 0.01  # as a share of the draws


class Sampler(Strict):
    chains: Count = 4
    warmup: Annotated[int, Field(ge=10)] = 300
    draws: Annotated[int, Field(ge=8)] = 500
    thin: Count = 1  # iterations for each stored draw
    target_accept: Annotated[Share, Field(lt=1)] = 0.97
    largest_step: Positive | None = None  # which `target_accept` hardly lowers beyond 0.99
    time_limit: Positive = 1800  # seconds, for both attempts together
    retry: bool = True
    dispersed_starts: Natural = 0  # short fits from far away, which look for a second mode
    criteria: Criteria = Criteria()
    compiler: Literal["cached", "nutpie"] = "cached"

    def with_more_effort(self) -> "Sampler":
        return self.updated(
            warmup=2 * self.warmup,
            thin=3 * self.thin,
            target_accept=1 - (1 - self.target_accept) / 3,
            retry=False,
        )

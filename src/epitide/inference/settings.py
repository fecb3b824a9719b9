"""How long to sample, and what counts as converged."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from epitide.settings import Count, Natural, Positive, Share, Strict

_MOST_CHAINS = 1_000
_MOST_DRAWS = 1_000_000  # stored, of all chains
_MOST_ITERATIONS = 100_000_000  # of all chains, in the longer attempt
_MORE_EFFORT = 3


class Criteria(Strict):
    rhat: Annotated[float, Field(gt=1)] = 1.05
    ess_bulk: Natural = 100
    ess_tail: Natural = 0
    divergences: Annotated[float, Field(ge=0, le=1)] = 0.01  # as a share of the draws


class Sampler(Strict):
    chains: Annotated[int, Field(gt=0, le=_MOST_CHAINS)] = 4
    warmup: Annotated[int, Field(ge=10)] = 300
    draws: Annotated[int, Field(ge=8)] = 500
    thin: Count = 1  # iterations for each stored draw
    target_accept: Annotated[Share, Field(lt=1)] = 0.97
    largest_step: Positive | None = None  # which `target_accept` hardly lowers beyond 0.99
    time_limit: Positive = 1800  # seconds, for both attempts together
    retry: bool = True
    # Short fits from far away, which look for a second mode.
    dispersed_starts: Annotated[int, Field(ge=0, le=_MOST_CHAINS)] = 0
    criteria: Criteria = Criteria()
    compiler: Literal["cached", "nutpie"] = "cached"

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        if (draws := self.chains * self.draws) > _MOST_DRAWS:
            raise ValueError(
                f"{self.chains} chains of {self.draws:,} draws are {draws:,} to store, and the "
                f"limit is {_MOST_DRAWS:,}. Lower `draws`: a few thousand in all are enough."
            )
        most = _MOST_ITERATIONS // (_MORE_EFFORT if self.retry else 1)
        if (iterations := self.chains * self.warmup + draws * self.thin) > most:
            raise ValueError(
                f"the chains would take {iterations:,} iterations, and the limit is {most:,}. "
                "Lower `warmup`, `draws` or `thin`."
            )
        return self

    def with_more_effort(self) -> "Sampler":
        return self.updated(
            warmup=2 * self.warmup,
            thin=_MORE_EFFORT * self.thin,
            target_accept=1 - (1 - self.target_accept) / 3,
            retry=False,
        )

"""The model families. Each has a module of its name in `models`, `data.views` and `simulation`."""

from typing import Annotated

from pydantic import Field

from epitide.config.compartmental import Seeiir, Seir
from epitide.config.interventions import Flaxman, Hierarchical, Nowcast
from epitide.config.renewal import Renewal

type Spec = Annotated[
    Seir | Seeiir | Renewal | Flaxman | Hierarchical | Nowcast, Field(discriminator="family")
]

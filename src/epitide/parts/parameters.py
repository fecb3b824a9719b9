"""A model's parameters: their priors, and where and in which coordinates sampling starts."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pymc as pm
import xarray as xr
from pymc.distributions.shape_utils import change_dist_size

from epitide.arrays import Array
from epitide.kernels.environment import standard_settings
from epitide.kernels.op import Tensor, as_data, data_are_replaceable, data_mode
from epitide.parts import priors
from epitide.parts.distributions import PositiveNormal
from epitide.parts.support_points import start_at

type Dims = str | tuple[str, ...]


@dataclass(frozen=True)
class Start:
    """Where the search for the posterior begins. It changes the cost of a fit, not its target."""

    value: Any = None
    coordinates: Any = None  # a transform, in place of PyMC's usual one
    guide: Any = None  # for a part that derives its coordinates from a guess


type Starts = dict[str, Start]  # by the parameter's name


@dataclass
class Notes:
    """What Epitide knows of a model beyond its graph. PyMC needs none of it."""

    starts: Starts = field(default_factory=dict)
    grids: dict[str, Any] = field(default_factory=dict)  # see `epitide.parts.counts.Grid`
    stated: dict[str, priors.Prior] = field(default_factory=dict)  # the config's priors
    built: int = 0  # how many variables a family's model had when it was finished
    straight: bool = (
        False  # whether its coordinates leave the posterior no curved ridge to look for
    )
    apart: str = ""  # a dimension whose labels meet only through the parameters that lack it
    rebuild: Callable[[], pm.Model] | None = None  # the same model, with replaceable data


def notes(model: pm.Model | None = None) -> Notes:
    return vars(pm.modelcontext(model).root).setdefault("_epitide", Notes())


def is_a_family(model: pm.Model) -> bool:
    """Whether a model is one of Epitide's own, with nothing added."""
    return notes(model).built == len(model.named_vars)


@contextmanager
def new_model(data: xr.Dataset, starts: Mapping[str, Start], **coords: Any) -> Iterator[pm.Model]:
    """An empty model on the data's coordinates. Validated priors need no checks of their bounds."""
    known = {str(name): index.to_numpy() for name, index in data.indexes.items()}
    with (
        standard_settings(),
        data_mode(replaceable=True),
        pm.Model(coords=known | coords, check_bounds=False) as model,
    ):
        notes().starts = dict(starts)
        yield model
        notes().built = len(model.named_vars)
        if not data_are_replaceable():  # our own fitting reads the notes instead
            for rv, value in starting_values(model).items():
                start_at(rv, value)


def for_any_sampler(build: Callable[[], pm.Model]) -> pm.Model:
    """With its data as constants. Our own fitting builds it again, with them replaceable."""
    with data_mode(replaceable=False):
        model = build()
    notes(model).rebuild = build
    return model


def starting_values(model: pm.Model) -> dict[Tensor, Array]:
    """Of the free variables that the notes have one for."""
    starts, found = notes(model).starts, {}
    for rv in model.free_RVs:
        if (value := starts.get(rv.name, Start()).value) is not None:
            shape = [len(model.coords[dim]) for dim in model.named_vars_to_dims.get(rv.name, ())]
            found[rv] = np.broadcast_to(np.asarray(value, float), shape).copy()
    return found


def start_of(name: str) -> Start:
    return notes().starts.get(name, Start())


def as_tuple(dims: Dims) -> tuple[str, ...]:
    return (dims,) if isinstance(dims, str) else tuple(dims)


def sizes(dims: Dims) -> tuple[int, ...]:
    model = pm.modelcontext(None)
    return tuple(len(model.coords[dim]) for dim in as_tuple(dims))


def parameter(name: str, prior: priors.Prior | Tensor, dims: Dims = ()) -> Tensor:
    """A free parameter. Its prior is one of the config's, or a PyMC distribution's `.dist()`."""
    if isinstance(prior, priors.Prior.__value__):
        notes().stated[name] = prior
    match prior:
        case priors.Normal(mean=mean, sd=sd):
            family, values = pm.Normal, {"mu": mean, "sigma": sd}
        case priors.HalfNormal(sd=sd):
            family, values = pm.HalfNormal, {"sigma": sd}
        case priors.Exponential(mean=mean):
            family, values = pm.Exponential, {"scale": mean}
        case priors.Gamma(shape=shape, rate=rate):
            family, values = pm.Gamma, {"alpha": shape, "beta": rate}
        case priors.InverseGamma(shape=shape, scale=scale):
            family, values = pm.InverseGamma, {"alpha": shape, "beta": scale}
        case priors.Beta(a=a, b=b):
            family, values = pm.Beta, {"alpha": a, "beta": b}
        case priors.LogNormal(median=median, sd=sd):
            family, values = pm.LogNormal, {"mu": np.log(median), "sigma": sd}
        case _:
            resized = change_dist_size(prior, sizes(dims))
            return pm.modelcontext(None).register_rv(resized, name, **_options(name, dims))
    return variable(family, name, dims, **{key: as_data(each) for key, each in values.items()})


def positive_parameter(name: str, prior: priors.Normal, dims: Dims = ()) -> Tensor:
    """A parameter whose normal prior is cut at zero."""
    return variable(PositiveNormal, name, dims, mu=as_data(prior.mean), sigma=as_data(prior.sd))


def variable(family: Any, name: str, dims: Dims = (), **arguments: Any) -> Tensor:
    """A free parameter whose prior may depend on others."""
    return family(name, **arguments, **_options(name, dims))


def _options(name: str, dims: Dims) -> dict[str, Any]:
    start, options = start_of(name), dict[str, Any](dims=as_tuple(dims) or None)
    if start.coordinates is not None:
        options["default_transform"] = start.coordinates
    return options

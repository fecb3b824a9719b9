"""The types in a component's two forms. Naming one imports nothing, and so no compiler."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pymc as pm

    from epitide.parts import parameters
    from epitide.parts.composition import factor, frame, run

type Model = pm.Model
type Starts = parameters.Starts
type Frame = frame.Frame
type Factor = factor.Factor
type Tensor = Any  # a PyTensor variable
type Run = run.Run

"""Bifurcation diagrams from Python. Every computation is a run of the `continuation` executable."""

from ._command import ContinuationWarning, InputError
from ._diagram import Branch, Diagram, SpecialPoint, load_diagram
from ._model import Model, load
from ._result import Result

__all__ = ["Branch", "ContinuationWarning", "Diagram", "InputError", "Model", "Result", "SpecialPoint", "load", "load_diagram"]

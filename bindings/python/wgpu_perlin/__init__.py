"""Exact, seamless Perlin noise on the GPU or a SIMD CPU, as NumPy arrays.

>>> import wgpu_perlin
>>> wgpu_perlin.render(size=(640, 480), octaves=6, seed=7).shape
(480, 640)
"""

from ._native import VERSION
from ._noise import noise
from ._recipe import Recipe, RecipeWarning, presets
from ._render import Report, Shader, compare, render, save, save_geometry, shader
from ._sampler import Mesh, Sampler

__version__ = VERSION
__all__ = [
    "Mesh",
    "Recipe",
    "RecipeWarning",
    "Report",
    "Sampler",
    "Shader",
    "compare",
    "noise",
    "presets",
    "render",
    "save",
    "save_geometry",
    "shader",
]

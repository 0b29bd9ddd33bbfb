"""The methods, one to a file."""

from types import MappingProxyType

from symbuckle.engine.method import Method
from symbuckle.methods.bessel import Bessel
from symbuckle.methods.bounds import Bounds
from symbuckle.methods.gvim import GeneralizedVIM
from symbuckle.methods.hpm import HPM
from symbuckle.methods.picard import Picard
from symbuckle.methods.vim import VIM

METHODS: MappingProxyType[str, type[Method]] = MappingProxyType(
    {method.name: method for method in (GeneralizedVIM, VIM, HPM, Picard, Bessel, Bounds)}
)

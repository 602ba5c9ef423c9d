from ._draw import draw as draw
from ._errors import LifetestError as LifetestError
from ._errors import LifetestWarning as LifetestWarning
from ._fit import Fit as Fit
from ._fit import fit as fit
from ._sample import Sample as Sample
from ._scheme import Scheme as Scheme

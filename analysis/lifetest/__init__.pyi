from ._errors import LifetestError as LifetestError
from ._errors import LifetestWarning as LifetestWarning
from ._sample import Sample as Sample
from ._scheme import Scheme as Scheme

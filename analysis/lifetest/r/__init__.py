"""Check a fit against R's ``survival`` and ``fitdistrplus``, live through rpy2.

This needs R with those two packages, and lifetest's ``r`` extra. R starts on first use.
"""

from lifetest.r._compare import compare
from lifetest.r._session import versions

__all__ = ["compare", "versions"]

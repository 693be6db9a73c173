"""The charts, each a function that draws on a matplotlib axis."""

from rcpsp.reports.charts import *  # noqa: F403
from rcpsp.reports.charts import __all__ as __all__

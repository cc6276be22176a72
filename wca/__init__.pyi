from .base.errors import InputError as InputError
from .closure.close import Interrupted as Interrupted, close as close
from .closure.progress import Progress as Progress
from .closure.result import Closure as Closure, Outcome as Outcome
from .graphs.convert import as_graph as as_graph
from .graphs.formats.reading import read as read
from .graphs.graph import Graph as Graph
from .model.claims import Exclusions as Exclusions
from .model.cover import Counts as Counts
from .model.states import State as State

__version__: str

from .cliques import ENUMERATION_ALGORITHMS as ENUMERATION_ALGORITHMS
from .cliques import MAXIMUM_ALGORITHMS as MAXIMUM_ALGORITHMS
from .cliques import MaximalCliques as MaximalCliques
from .cliques import MaximalCounts as MaximalCounts
from .cliques import MaximumClique as MaximumClique
from .cliques import MaximumCliques as MaximumCliques
from .cliques import RankedCliques as RankedCliques
from .cliques import colour_preprocessing as colour_preprocessing
from .cliques import count_maximal_cliques as count_maximal_cliques
from .cliques import essential_vertices as essential_vertices
from .cliques import maximal_cliques as maximal_cliques
from .cliques import maximum_clique as maximum_clique
from .cliques import maximum_clique_cover as maximum_clique_cover
from .cliques import maximum_cliques as maximum_cliques
from .cliques import rank_maximum_cliques as rank_maximum_cliques
from .errors import CliqueCoreError as CliqueCoreError
from .errors import DownloadError as DownloadError
from .errors import InputError as InputError
from .errors import LimitError as LimitError
from .errors import SettingsError as SettingsError
from .graph.graph import Graph as Graph

__version__: str

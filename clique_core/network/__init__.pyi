from .auto import choose_threshold as choose_threshold
from .correlator import Correlator as Correlator
from .correlator import correlation_graphs as correlation_graphs
from .options import Correlation as Correlation
from .options import ScanOptions as ScanOptions
from .significance import p_of_r as p_of_r
from .significance import r_of_p as r_of_p
from .thresholds import parse_threshold as parse_threshold

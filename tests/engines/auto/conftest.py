import pytest

from lazyseries.engines.cutoffs import CUTOFFS

SHRUNK = {
    "planning": 4,
    "composition": 4,
    "graeffe_rational": 12,
    "graeffe_modular": 12,
    "newton_closed": 8,
    "newton_recursive": 8,
    "newton_sparse": 30,
    "terms_per_node": 0,
    "effort_rational": 400,
    "effort_modular": 400,
    "far": 16,
    "splitting": 0,
    "radical_bits": 0,
}


@pytest.fixture
def shrunk(monkeypatch):
    """Cut-offs at which short series reach every engine."""
    for name, value in SHRUNK.items():
        monkeypatch.setattr(CUTOFFS, name, value)

import pytest
from hypothesis import HealthCheck, settings

from shiftdsl._solving import runner
from shiftdsl._solving.rota_run import RotaRun
from tests.support import FRESH_SEED, PATIENCE

settings.register_profile(
    "drawn",
    derandomize=not FRESH_SEED,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("drawn")


@pytest.fixture(autouse=True)
def no_hurried_solve(request, monkeypatch):
    """Fails a test whose solve a slow machine could cut short."""
    limits, with_rotas = [], []
    start, start_with_rotas = runner._Run.__init__, RotaRun.__init__

    def noted(run, problem, own, watcher, *rest):
        if watcher not in with_rotas:  # their passes are short, and more of them follow
            limits.append(own.seconds)
        start(run, problem, own, watcher, *rest)

    def noted_with_rotas(run, problem, own, *rest):
        limits.append(own.seconds)
        with_rotas.append(run)
        start_with_rotas(run, problem, own, *rest)

    monkeypatch.setattr(runner._Run, "__init__", noted)
    monkeypatch.setattr(RotaRun, "__init__", noted_with_rotas)
    yield
    if not request.node.get_closest_marker("any_speed"):
        assert min(limits, default=PATIENCE) >= PATIENCE / 2, "give it steps, or PATIENCE"

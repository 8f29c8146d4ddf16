"""Each test gets a fresh database with the extension, on each of its servers in turn.

Those are the machine's own, the oldest and the newest, unless a marker says otherwise."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path

import pytest

import real
from cluster import Cluster, Session, installations, major_version

NUMBERS = itertools.count()


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if "programs" in metafunc.fixturenames:
        servers = installations()
        if metafunc.definition.get_closest_marker("own_server"):
            servers = servers[:1]
        elif not metafunc.definition.get_closest_marker("every_server"):
            by_age = sorted(servers, key=major_version)
            servers = [s for s in servers if s in (servers[0], by_age[0], by_age[-1])]
        names = [f"pg{major_version(server)}" for server in servers]
        metafunc.parametrize("programs", servers, ids=names, scope="session")


@pytest.fixture(scope="session")
def cluster(programs: Path) -> Iterator[Cluster]:
    with Cluster(programs) as cluster:
        yield cluster.create().start(autovacuum="off")
        assert "terminated by signal" not in cluster.log()


@pytest.fixture
def empty_database(cluster: Cluster) -> Iterator[Callable[..., Session]]:
    """Makes databases without the extension, with any options of CREATE DATABASE."""
    with cluster.connect() as admin, ExitStack() as stack:

        def make(options: str = "") -> Session:
            name = f"test{next(NUMBERS)}"
            admin.run(f"CREATE DATABASE {name} TEMPLATE template0 {options}")
            stack.callback(admin.run, f"DROP DATABASE {name} (FORCE)")
            return stack.enter_context(cluster.connect(name))

        yield make


@pytest.fixture
def db(empty_database: Callable[..., Session]) -> Session:
    session = empty_database()
    session.run("CREATE EXTENSION hotspot")
    return session


@pytest.fixture
def owned(empty_database: Callable[..., Session]) -> Iterator[tuple[Session, str, Session]]:
    """An empty database: a superuser's session, its owner, who is none, and the owner's session."""
    admin = empty_database()
    owner = f"{admin.database}_owner"
    admin.run(f"CREATE ROLE {owner} LOGIN; ALTER DATABASE {admin.database} OWNER TO {owner}")
    with admin.cluster.connect(admin.database, owner) as db:
        yield admin, owner, db


@pytest.fixture
def load_real(db: Session) -> Callable[[str], None]:
    if not real.DATA.is_dir():
        pytest.skip("there are no real tracks; see docs/contributing.md")
    return lambda name: real.load(db, name)

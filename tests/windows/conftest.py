import subprocess
from collections.abc import Iterator

import pytest

from wine import ENVIRONMENT, PRELOADER, SERVER, WINE


@pytest.fixture(scope="session", autouse=True)
def prefix(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    """Starts Wine once, and keeps it from offering to download its own .NET."""
    # Without it, Linux now and then puts the heap on a page that Windows reserves, and the process never starts.
    assert PRELOADER.exists(), "Install the package wine64-preloader."
    # A prefix holds a link to the root folder, so it stays out of the checkout.
    ENVIRONMENT["WINEPREFIX"] = str(tmp_path_factory.mktemp("prefix"))
    subprocess.run([SERVER, "--persistent=30"], env=ENVIRONMENT, check=True)
    try:
        subprocess.run([WINE, "wineboot", "--init"], env={**ENVIRONMENT, "WINEDLLOVERRIDES": "mscoree,mshtml="}, check=True)
        yield
    finally:
        subprocess.run([SERVER, "--kill"], env=ENVIRONMENT, check=True)

"""Runs what `./build.sh --target=test-windows` built, under Wine and with no display."""

import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILT = ROOT / "artifacts" / "windows"
WINE = "/usr/lib/wine/wine64"
SERVER = "/usr/lib/wine/wineserver"
PRELOADER = Path("/usr/lib/wine/wine64-preloader")
WINE_COMPLAINT = re.compile(r"(?:[0-9a-f]{4}:)?err:\w+:.*\n")

# Nothing is inherited: not a display, not CI (which forbids skips), and not the paths of this system's .NET.
ENVIRONMENT = {
    "PATH": os.environ["PATH"],
    "LANG": "C.UTF-8",
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mshtml=;winemenubuilder.exe=",
    # Wine 8 now and then fails to suspend a thread, which ends the runtime. These make suspensions rare.
    "DOTNET_GCgen0size": "10000000",
    "DOTNET_TC_DeleteCallCountingStubsAfter": "0",
}


def wine(program: Path, *arguments: str, folder: Path = ROOT) -> "subprocess.CompletedProcess[str]":
    """Wine kills a process that is slow to leave after it has exited, so the exit code comes from Windows' side."""
    command = [WINE, "cmd", "/v:on", "/c", "Z:" + str(program).replace("/", "\\"), *arguments, "&", "echo", "!errorlevel!"]
    done = subprocess.run(
        command, env={**ENVIRONMENT, "WINEDEBUG": "-all,err+all"}, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
        encoding="utf-8", errors="replace", timeout=180)
    # Wine's own errors are not the program's output. Printed, they show beside a test that fails.
    print(*WINE_COMPLAINT.findall(done.stderr), sep="", end="")
    output, _, code = done.stdout.rstrip().rpartition("\n")
    return subprocess.CompletedProcess(command, int(code), output, WINE_COMPLAINT.sub("", done.stderr))

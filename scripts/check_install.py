"""Check that the dependencies in pyproject.toml are true. Needs uv and a package index.

python -m scripts.check_install wheels   # every platform and Python gets wheels only
python -m scripts.check_install lowest   # the whole job runs on the lowest versions allowed
"""

import argparse
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parent.parent
UV = [sys.executable, "-m", "uv", "--quiet", "--system-certs"]
COMPILE = ["pip", "compile", "pyproject.toml", "--extra=gazetteer", "--only-binary=:all:"]
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
HAS_LADYBUG = {
    "x86_64-pc-windows-msvc": True,
    "aarch64-apple-darwin": False,
    "x86_64-apple-darwin": False,
    "x86_64-manylinux_2_28": True,
}
"""The platforms, as uv names them. macOS is version 14, for which Ladybug has no wheel."""
TEST_TOOLS = ("pytest>=9", "hypothesis", "playwright", "psutil", "xlsxwriter")
TESTS = (
    "tests/project/test_released.py",
    "tests/project/test_portability.py",
    "tests/review/test_pages.py",
    "tests/web/test_pages.py",
    "tests/readers/test_tables.py",
    "tests/readers/test_gedcom.py",
    "tests/titles/test_formats.py",
    "tests/titles/test_references.py",
    "tests/places/test_files.py",
    "tests/places/test_services.py",
    "tests/values/test_names.py",
)


def wheels() -> None:
    targets = list(product(HAS_LADYBUG, PYTHONS))
    with ThreadPoolExecutor(4) as pool:
        for (platform, python), resolved in zip(targets, pool.map(_resolve, targets), strict=True):
            if ("ladybug==" in resolved) != HAS_LADYBUG[platform]:
                sys.exit(f"The marker of ladybug is wrong for {platform} and Python {python}.")
            print(f"Wheels for all dependencies: {platform}, Python {python}")


def _resolve(target: tuple[str, str]) -> str:
    platform, python = target
    command = [*UV, *COMPILE, f"--python-platform={platform}", f"--python-version={python}"]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"}
    return subprocess.check_output(command, cwd=ROOT, env=environment, text=True)


def lowest() -> None:
    """Run this with the oldest supported Python, since old releases have no wheels for new ones."""
    with TemporaryDirectory() as folder:
        pins, environment = Path(folder, "lowest.txt"), Path(folder, "venv")
        python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        for command in (
            [*UV, "venv", f"--python={sys.executable}", environment],
            [*UV, *COMPILE, f"--python={python}", "--resolution=lowest-direct", "-o", pins],
            [*UV, "pip", "install", f"--python={python}", "-r", pins, *TEST_TOOLS],
            [python, "-m", "pytest", "--quiet", "-p", "no:cacheprovider", *TESTS],
        ):
            subprocess.run(command, cwd=ROOT, check=True)


if __name__ == "__main__":
    checks = {"wheels": wheels, "lowest": lowest}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("check", choices=checks)
    checks[parser.parse_args().check]()

"""One addition to the build that pyproject.toml describes, and only for editable installs.

An earlier release kept compiled kernels inside its installed packages, so pip leaves those folders
behind. Python takes them for empty packages, which hide the ones that setuptools maps to this
checkout. A real package on the search path wins over them, so the checkout is put there too.
"""

from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithSearchPath(build_py):
    def run(self) -> None:
        super().run()
        if self.editable_mode:
            site = Path(self.get_finalized_command("install").install_lib)
            checkout = Path(__file__).resolve().parent
            (site / "wca_certify_checkout.pth").write_text(f"{checkout}\n", encoding="utf-8")


setup(cmdclass={"build_py": BuildWithSearchPath})

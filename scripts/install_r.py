"""Find R with the packages that lifetest calls, and install them where that is possible."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys

DEBIAN_PACKAGES = ["r-base-core", "r-cran-survival", "r-cran-fitdistrplus"]
APT_INSTALL = ["apt-get", "install", "-y", "--no-install-recommends", *DEBIAN_PACKAGES]
FROM_CRAN = """Rscript -e 'chooseCRANmirror(ind = 1); install.packages("fitdistrplus")'"""
INSTALL_R = {
    "brew": "brew install r",
    "dnf": "sudo dnf install R-core R-core-devel",
    "pacman": "sudo pacman -S r",
    "zypper": "sudo zypper install R-base",
    "conda": "conda install -c conda-forge r-base",
}
PROBE = """
stopifnot(nzchar(system.file(package = "survival")), nzchar(system.file(package = "fitdistrplus")))
cat(format(getRversion()))
"""


def ensure_r() -> tuple[int, ...] | None:
    """R's version, or None once the user has been told how to install it."""
    if version := r_version():
        return version
    if apt_can_help() and (as_root := root_prefix()) is not None:
        print(f"R or its packages are missing. Installing: {' '.join(DEBIAN_PACKAGES)}", flush=True)
        quiet = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive"]
        # One unreachable source fails the update, though the others may still have R.
        subprocess.run([*quiet, "apt-get", "update", "-qq"])
        subprocess.run([*quiet, *APT_INSTALL, "-qq"])
        if version := r_version():
            return version
    print(f"R with survival and fitdistrplus is missing. To install:\n    {advice()}", flush=True)
    return None


def r_version() -> tuple[int, ...] | None:
    if not shutil.which("Rscript"):
        return None
    probe = subprocess.run(["Rscript", "-e", PROBE], capture_output=True, text=True)
    # A profile may print before the version does.
    return None if probe.returncode else tuple(map(int, probe.stdout.split()[-1].split(".")))


def apt_can_help() -> bool:
    """Debian's packages are of no use to an R that was installed in some other way."""
    debians = shutil.which("Rscript") in (None, "/usr/bin/Rscript", "/bin/Rscript")
    return debians and bool(shutil.which("apt-get"))


def root_prefix() -> list[str] | None:
    """What to put before a command to run it as root; None without the rights."""
    if os.geteuid() == 0:
        return []
    if not shutil.which("sudo"):
        return None
    print("R or its packages are missing; installing them needs sudo.", flush=True)
    check = ["sudo", "true"] if sys.stdin.isatty() else ["sudo", "-n", "true"]
    return None if subprocess.run(check).returncode else ["sudo"]


def advice() -> str:
    if apt_can_help():
        return f"sudo apt-get update && sudo {' '.join(APT_INSTALL)}"
    if shutil.which("Rscript"):
        return FROM_CRAN
    for manager, command in INSTALL_R.items():
        if shutil.which(manager):
            return f"{command} && {FROM_CRAN}"
    return f"install R from the R Project, then run: {FROM_CRAN}"

"""What to install, on this system, when gmsh or VTK cannot load what it needs."""

import platform
from contextlib import suppress
from dataclasses import dataclass


@dataclass(frozen=True)
class _Installer:
    systems: tuple[str, ...]  # as /etc/os-release names them
    command: str
    meshing: str
    rendering: str


_INSTALLERS = (
    _Installer(
        ("debian", "ubuntu"),
        "apt-get install",
        "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1",
        "libegl1 libgl1-mesa-dri",
    ),
    _Installer(
        ("fedora", "rhel", "centos"),
        "dnf install",
        "mesa-libGLU libXrender libXcursor libXft libXinerama libgomp",
        "mesa-libEGL mesa-dri-drivers",
    ),
    _Installer(("arch",), "pacman -S", "glu libxrender libxcursor libxft libxinerama", "mesa"),
)


def for_meshing() -> str:
    if installer := _installer():
        return f"Install its system libraries: sudo {installer.command} {installer.meshing}"
    if platform.system() == "Linux":
        return "Install libGLU, libGL, libXrender, libXcursor, libXft, libXinerama and libgomp."
    return "Reinstall it, with a Python of 64 bits: pip install --force-reinstall gmsh"


def for_rendering() -> str:
    if installer := _installer():
        return f"Install its system libraries: sudo {installer.command} {installer.rendering}"
    if platform.system() == "Linux":
        return "Install libEGL and Mesa's drivers."
    if platform.system() == "Windows":
        return (
            "It needs OpenGL 3.2, which a remote desktop or a virtual machine may lack. Update the "
            "graphics driver, or run it at the machine itself."
        )
    return "It needs a session with a display."


def _installer() -> _Installer | None:
    names: list[str] = []
    with suppress(OSError):
        release = platform.freedesktop_os_release() if platform.system() == "Linux" else {}
        names = f"{release.get('ID', '')} {release.get('ID_LIKE', '')}".split()
    return next((each for each in _INSTALLERS if set(each.systems) & set(names)), None)

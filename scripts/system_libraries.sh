#!/bin/sh
# Install the system libraries that gmsh and VTK load, or print the one command that does.
# Usage: system_libraries.sh PYTHON
set -u
python=$1
[ "$(uname)" = Linux ] || exit 0

can_mesh() { "$python" -c 'import gmsh' 2>/dev/null; }
can_render() {
    "$python" -c 'import ctypes; ctypes.CDLL("libEGL.so.1")' 2>/dev/null
}
can_mesh && can_render && exit 0

if command -v apt-get >/dev/null; then
    install="apt-get update -qq && apt-get install -y -qq --no-install-recommends libglu1-mesa \
libgl1 libegl1 libgl1-mesa-dri libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"
elif command -v dnf >/dev/null; then
    install="dnf install -y mesa-libGLU mesa-libEGL mesa-dri-drivers libXrender libXcursor libXft \
libXinerama libgomp"
elif command -v pacman >/dev/null; then
    install="pacman -S --needed --noconfirm glu mesa libxrender libxcursor libxft libxinerama"
else
    install=""
fi

export DEBIAN_FRONTEND=noninteractive
if [ -n "$install" ] && [ "$(id -u)" = 0 ]; then
    echo "Installing the system libraries of gmsh and VTK"
    sh -c "$install" >/dev/null
elif [ -n "$install" ] && sudo -n true 2>/dev/null; then
    echo "Installing the system libraries of gmsh and VTK, with sudo"
    sudo -n sh -c "$install" >/dev/null
fi
can_mesh && can_render && exit 0

if can_mesh; then
    echo "libEGL is missing, so reports may lack their 3D pictures." >&2
else
    echo "gmsh cannot be loaded: $("$python" -c 'import gmsh' 2>&1 | tail -n 1)" >&2
fi
if [ -n "$install" ]; then
    echo "Run this, then try again:  sudo sh -c '$install'" >&2
else
    echo "Install libGLU, libEGL, libXrender, libXcursor, libXft and libXinerama." >&2
fi
can_mesh

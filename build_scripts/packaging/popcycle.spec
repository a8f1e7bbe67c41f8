# PyInstaller's recipe: the windowed program and the command line, sharing one folder.
import re
import sys
from pathlib import Path

from build_scripts.packaging.licenses import gather_licenses
from build_scripts.packaging.windows import version_resource
from popcycle_app.common.version import __version__

ROOT = Path(SPECPATH).parent.parent
UNUSED_MODULES = [
    "pandas", "tkinter", "matplotlib", "pytest", "_pytest", "hypothesis", "mypy", "setuptools",
    "pygments", "rich", "PIL", "yaml", "ssl", "_ssl", "_hashlib", "sqlite3", "readline", "curses",
    "PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtDBus",
    "numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool",
]
UNUSED_FILES = re.compile(
    r"PySide6/(Qt/)?translations|opengl32sw|Qt6(Quick|Qml|Pdf|EglFS|EglFs|VirtualKeyboard)"
    r"|plugins/(egldeviceintegrations|generic|networkinformation|tls)/|qgtk3"
    r"|platforms/libq(eglfs|linuxfb|minimal|vkkhrdisplay|vnc)"
    r"|imageformats/(lib)?q(gif|jpeg|pdf|tga|tiff|wbmp|webp)|pyqtgraph/icons/peegee"
    # Only the GTK theme needs these.
    r"|^lib(gtk-|gdk|atk|atspi|cairo|pango|epoxy|pixman|thai|datrie|fribidi)"
)

datas = [(ROOT / name, f"popcycle_app/bundled/{name}") for name in ("docs", "resources", "scenarios")]
datas += [(ROOT / "build" / "kernels", "popcycle_app/bundled/kernels")]
found = Analysis(
    [ROOT / "popcycle_app" / "__main__.py"], pathex=[ROOT], datas=datas, excludes=UNUSED_MODULES
)
binaries, files = (
    [entry for entry in entries if not any(UNUSED_FILES.search(Path(p).as_posix()) for p in entry[:2])]
    for entries in (found.binaries, found.datas)
)
licenses = gather_licenses(Path(workpath) / "licenses", [Path(entry[1]) for entry in binaries])
modules = PYZ(found.pure)
icon = {"win32": "popcycle.ico", "darwin": "popcycle.icns"}.get(sys.platform)
icon = icon and str(ROOT / "resources" / icon)
# The two names must differ by more than case, for Windows and macOS.
programs = [
    EXE(
        modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False,
        version=version_resource(name) if sys.platform == "win32" else None,
    )
    for name, console in (("PopCycle-Desktop", False), ("popcycle", True))
]
if sys.platform == "darwin":
    files += [(f"licenses/{path.name}", str(path), "DATA") for path in licenses.iterdir()]
folder = COLLECT(*programs, binaries, files, name="PopCycle", upx=False)

if sys.platform == "darwin":
    kinds = {"scenario": "PopCycle scenario", "popdata": "PopCycle data"}
    BUNDLE(
        folder,
        name="PopCycle.app",
        icon=icon,
        bundle_identifier="org.popcycle.PopCycle",
        version=__version__,
        info_plist={
            "CFBundleExecutable": "PopCycle-Desktop",
            "LSBackgroundOnly": False,  # the command line beside it would make this true
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": name,
                    "CFBundleTypeExtensions": [suffix],
                    "CFBundleTypeIconFile": "popcycle.icns",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                }
                for suffix, name in kinds.items()
            ],
        },
    )
else:
    import shutil

    shutil.copytree(licenses, Path(folder.name) / "licenses")
    shutil.copytree(ROOT / "scenarios", Path(folder.name) / "examples")

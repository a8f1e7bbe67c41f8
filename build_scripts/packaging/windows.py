"""The name and version that Windows shows for a program in Properties and in Task Manager."""

import re
from typing import Any

from popcycle_app.common.version import __version__


def version_resource(name: str) -> Any:
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = tuple(map(int, [*re.findall(r"\d+", __version__)[:3], 0]))
    texts = {
        "CompanyName": "The PopCycle project",
        "FileDescription": "PopCycle" if name.endswith("Desktop") else "PopCycle commands",
        "FileVersion": __version__,
        "InternalName": name,
        "LegalCopyright": "Free software under the MIT license",
        "OriginalFilename": f"{name}.exe",
        "ProductName": "PopCycle",
        "ProductVersion": __version__,
    }
    english = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    translation = info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])
    return info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([english]), translation]
    )

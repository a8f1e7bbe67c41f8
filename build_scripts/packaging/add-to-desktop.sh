#!/bin/sh
# Adds PopCycle to your applications menu, and makes it open .scenario and .popdata files.
# Needs no root. Run it again if you move this folder, or with --remove to undo it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/popcycle.desktop
types=$data/mime/packages/popcycle.xml
icon=$data/icons/hicolor/256x256/apps/popcycle.png

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$types" "$icon"
else
    mkdir -p "$(dirname "$entry")" "$(dirname "$types")" "$(dirname "$icon")"
    cp -f "$here/_internal/popcycle_app/bundled/resources/popcycle.png" "$icon"
    # Quoted as the Desktop Entry Specification asks.
    program=$(printf %s "$here/PopCycle-Desktop" | sed 's/[\\"`$]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    cat >"$entry" <<END
[Desktop Entry]
Type=Application
Name=PopCycle
Comment=Salmon population models
Exec="$program" %f
Icon=popcycle
Terminal=false
Categories=Education;Science;Biology;
MimeType=application/x-popcycle;
StartupWMClass=PopCycle
END
    cat >"$types" <<END
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-popcycle">
    <comment>PopCycle file</comment>
    <sub-class-of type="text/plain"/>
    <icon name="popcycle"/>
    <glob pattern="*.scenario"/>
    <glob pattern="*.popdata"/>
  </mime-type>
</mime-info>
END
    xdg-mime default popcycle.desktop application/x-popcycle 2>/dev/null || true
fi
update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
echo Done.

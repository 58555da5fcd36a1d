#!/bin/sh
# Adds PSCA Planner to this user's menu, and makes it open .psca files. Run it again if you move the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages" "$data/icons/hicolor/scalable/apps"
cp -f "$here/share/psca-planner.svg" "$data/icons/hicolor/scalable/apps/"
cp -f "$here/share/psca-planner.xml" "$data/mime/packages/"

# A desktop entry escapes a path twice: once as a quoted argument, and once as a string.
program=$(printf '%s' "$here/psca-planner" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
    grep -v '^Exec=' "$here/share/psca-planner.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} > "$data/applications/psca-planner.desktop"

if command -v update-mime-database > /dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database > /dev/null; then update-desktop-database "$data/applications"; fi
echo "PSCA Planner is in your applications menu."

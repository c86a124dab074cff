#!/usr/bin/env bash
# scripts/tools/node, on a system with another Node and with an npm that runs only the install scripts it is told to.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"

mkdir system
printf '#!/bin/sh\necho v24.0.0\n' >system/node
cat >system/npm <<'END'
#!/bin/sh
mkdir -p node_modules/.bin
if [ -z "$IGNORE_SCRIPTS" ] && grep -q '"allowScripts": {"node": true}' package.json; then
    install /dev/null node_modules/.bin/node
fi
END
chmod +x system/*
export PATH=$work/system:$PATH XDG_CACHE_HOME=$work/cache

if message=$(IGNORE_SCRIPTS=1 "$root/scripts/tools/node" 2>&1); then fail "it succeeded with no Node: $message"; fi
expect_within "the reason" "$message" "did not run the install script"
[ -x "$("$root/scripts/tools/node")/node" ] || fail "a second try did not install Node"

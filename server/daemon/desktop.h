// desktop.h: the debug adapter's host on a real system: the disk, the clocks and a window.
#pragma once

#include "server/dap/host.h"
#include "vm/window/window.h"

// `*window` must start as NULL and outlive the host, which keeps its open window there.
DapHost desktop_host(Window **window);

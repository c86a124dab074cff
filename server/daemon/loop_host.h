// loop_host.h: the language server's host on a real system: a libuv loop, its pool of threads, and the disk.
#pragma once

#include <uv.h>

#include "server/lsp/host.h"

LspHost loop_host(uv_loop_t *loop);

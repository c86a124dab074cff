// launch.h: turns the arguments of `launch` into a program that is ready to start.
#pragma once

#include "server/dap/messages.h"

// Of a program's input, which is held in memory.
enum { MAX_INPUT_BYTES = 64 * 1024 * 1024 };

// Shows the program's problems in the console. If it cannot run, fails the request and leaves `launch`
// zeroed.
bool launch_load(Adapter *adapter, DapRequest *request, const cJSON *arguments, DapLaunch *launch);
void launch_free(DapLaunch *launch);

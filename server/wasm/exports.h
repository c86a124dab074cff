// exports.h: all that the worker may call in the WebAssembly module, beside malloc and free.
// Invariant: an instance of the module runs one server or one command, and its memory is dropped when that
// has ended. So nothing here is freed.
// Invariant: any function that reaches a file may be suspended there. Until it returns, only driver_run_job
// may be called, and the two that convert names.
#pragma once

#include "server/wasm/boundary.h"
#include "server/wasm/task_queue.h"

// ---- The servers (driver.c)

typedef struct ServerDriver ServerDriver;

ServerDriver *EXPORTED(driver_start_lsp)(void);
ServerDriver *EXPORTED(driver_start_dap)(void);

// Takes input, which may be cut anywhere, and frees it.
void EXPORTED(driver_feed)(ServerDriver *driver, char *bytes, size_t size);
void EXPORTED(driver_end_input)(ServerDriver *driver);
// The owner has taken some of the output.
void EXPORTED(driver_report_written)(ServerDriver *driver);

enum { DRIVER_IDLE = -1, DRIVER_ENDED = -2 };

// Works for a few milliseconds. Returns how many to wait before the next call, or one of the two above.
int EXPORTED(driver_work)(ServerDriver *driver);
int EXPORTED(driver_exit_status)(const ServerDriver *driver);

// As in task_queue.h.
QueuedTask *EXPORTED(driver_take_job)(ServerDriver *driver);
void EXPORTED(driver_run_job)(QueuedTask *job);
void EXPORTED(driver_finish_job)(QueuedTask *job);

// ---- The commands, and names (commands.c)

// Runs luxc or nux, and gives its exit status. `words` holds its name and its arguments, each ended by a NUL.
int EXPORTED(command_run)(const char *words, int count);
// Sets where relative paths start. False if there is no such folder.
bool EXPORTED(command_enter_folder)(const char *uri);

// As in server/rpc/uri.h, so that the worker needs no rules of its own.
char *EXPORTED(name_to_path)(const char *uri);
char *EXPORTED(name_to_uri)(const char *path);

// boundary.h: marks the functions that cross between the WebAssembly module and the worker that runs it.
// editors/shared/worker/instance.ts declares the same functions from the other side.
#pragma once

#ifdef __wasm__
#define EXPORTED(name) __attribute__((export_name(#name))) name
#define IMPORTED(name) __attribute__((import_module("lux"), import_name(#name))) name
#else // for editors and linters
#define EXPORTED(name) name
#define IMPORTED(name) name
#endif

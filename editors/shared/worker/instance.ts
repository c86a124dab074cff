// One instance of lux.wasm: its memory, and calls into it that may have to wait.
//
// The C code reads a file with a plain call, but the owner answers later, and a worker cannot block without shared
// memory. So the module is built with Binaryen's Asyncify. When an import gives a promise, the C functions that are
// under way save their locals and return, which is called unwinding. Once the promise has settled, the same export is
// called again. The functions restore themselves, which is rewinding, and the import gives its answer.

/** The functions of server/wasm/exports.h, and those that the linker and Asyncify add. A pointer is a number. */
interface Exports {
  driver_start_lsp(): number;
  driver_start_dap(): number;
  driver_feed(driver: number, bytes: number, size: number): void;
  driver_end_input(driver: number): void;
  driver_report_written(driver: number): void;
  driver_work(driver: number): number;
  driver_exit_status(driver: number): number;
  driver_take_job(driver: number): number;
  driver_run_job(job: number): void;
  driver_finish_job(job: number): void;
  command_run(words: number, count: number): number;
  command_enter_folder(uri: number): number;
  name_to_path(uri: number): number;
  name_to_uri(path: number): number;

  memory: WebAssembly.Memory;
  __stack_pointer: { value: number };
  _initialize(): void;
  malloc(size: number): number;
  free(pointer: number): void;
  asyncify_start_unwind(savedLocals: number): void;
  asyncify_stop_unwind(): void;
  asyncify_start_rewind(savedLocals: number): void;
  asyncify_stop_rewind(): void;
}

/** Only those that server/wasm/CMakeLists.txt lists as waiting may give a promise. */
export type Import = (...args: never[]) => number | undefined | Promise<number>;

/** Two calls can be under way at once, each with a C stack of its own, as if they were threads. */
export type Task = "main" | "job";

const SAVED_LOCALS_BYTES = 1024 * 1024;

export class Instance {
  exports!: Exports;

  private tasks!: Record<Task, { stackTop: number; savedLocals: number }>;
  private running: Task = "main";
  /** While unwinding: what the import is waiting for. */
  private awaited: Promise<number> | undefined;
  /** While rewinding: what the import is to give. */
  private answer: number | undefined;

  /** `findImport` is asked for each function that the module imports. */
  async load(module: WebAssembly.Module, findImport: (name: string) => Import): Promise<void> {
    const imports: WebAssembly.Imports = {};
    for (const { module: group, name } of WebAssembly.Module.imports(module)) {
      (imports[group] ??= {})[name] = this.allowWaiting(findImport(name));
    }
    this.exports = (await WebAssembly.instantiate(module, imports)).exports as unknown as Exports;
    this.exports._initialize();
    const stackTop = this.exports.__stack_pointer.value;
    this.tasks = {
      main: { stackTop, savedLocals: this.allocateSavedLocals() },
      job: { stackTop: stackTop / 2, savedLocals: this.allocateSavedLocals() },
    };
  }

  /** `callExport` is repeated after each wait, so it must do nothing but call one export. */
  async call<T>(callExport: (exports: Exports) => T, task: Task = "main"): Promise<T> {
    const { exports } = this;
    for (let stackPointer = this.tasks[task].stackTop; ;) {
      this.running = task;
      exports.__stack_pointer.value = stackPointer;
      const result = callExport(exports);
      const awaited = this.awaited;
      if (!awaited) {
        return result;
      }
      this.awaited = undefined;
      exports.asyncify_stop_unwind();
      stackPointer = exports.__stack_pointer.value;
      this.answer = await awaited;
      exports.asyncify_start_rewind(this.tasks[task].savedLocals);
    }
  }

  // Memory may grow during any call, which empties every view of it. So none of these may be kept across one.

  get view(): DataView {
    return new DataView(this.exports.memory.buffer);
  }

  bytesAt(pointer: number, size?: number): Uint8Array {
    // A pointer above 2 GiB arrives as a negative number.
    return new Uint8Array(this.exports.memory.buffer, pointer >>> 0, size);
  }

  /** With no size, the text ends at a NUL. */
  textAt(pointer: number, size = this.bytesAt(pointer).indexOf(0)): string {
    return new TextDecoder().decode(this.bytesAt(pointer, size));
  }

  /** Copies the parts, one after the other, into memory that the C code must free. */
  copyIn(parts: Uint8Array[]): { pointer: number; size: number } {
    const size = parts.reduce((sum, part) => sum + part.length, 0);
    const pointer = this.allocate(size);
    let offset = 0;
    for (const part of parts) {
      this.bytesAt(pointer + offset).set(part);
      offset += part.length;
    }
    return { pointer, size };
  }

  copyTextIn(text: string): number {
    return this.copyIn([new TextEncoder().encode(`${text}\0`)]).pointer;
  }

  /** Between a URI and the path by which the C code knows it. */
  convertName(conversion: "name_to_path" | "name_to_uri", name: string): string {
    const given = this.copyTextIn(name);
    const converted = this.exports[conversion](given);
    const text = this.textAt(converted);
    this.exports.free(given);
    this.exports.free(converted);
    return text;
  }

  private allocate(size: number): number {
    const pointer = this.exports.malloc(size) >>> 0;
    if (!pointer) {
      throw new RangeError("out of memory");
    }
    return pointer;
  }

  /** Asyncify's record starts with where the free room begins and ends. */
  private allocateSavedLocals(): number {
    const record = this.allocate(SAVED_LOCALS_BYTES);
    this.view.setUint32(record, record + 8, true);
    this.view.setUint32(record + 4, record + SAVED_LOCALS_BYTES, true);
    return record;
  }

  private allowWaiting(imported: Import): Import {
    return (...args) => {
      const { answer } = this;
      if (answer !== undefined) {
        this.answer = undefined;
        this.exports.asyncify_stop_rewind();
        return answer;
      }
      // No import takes a negative 32-bit number, so one is a pointer above 2 GiB.
      const unsigned = args.map((value: number | bigint) => (typeof value === "number" ? value >>> 0 : value));
      const result = imported(...(unsigned as never[]));
      if (!(result instanceof Promise)) {
        return result;
      }
      this.awaited = result;
      this.exports.asyncify_start_unwind(this.tasks[this.running].savedLocals);
      return 0;
    };
  }
}

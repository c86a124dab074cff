// All that the module imports: the part of WASI that our programs use, and a few functions of our own. The libraries
// for WASI need files that can be read without waiting, which an editor's cannot.
//
// A call reads its arguments from memory before it first waits, since the C library reuses its buffers for paths.

import { FileError } from "../files";
import { CONGESTED_BYTES } from "../messages";
import { resolve, type Disk } from "./disk";
import type { Import, Instance } from "./instance";
import { OpenFile } from "./open-file";
import type { Owner } from "./owner";
import * as wasi from "./wasi";
import { DESCRIPTOR, ERRNO, FILE_TYPE, OPEN_FLAG, SUCCESS } from "./wasi";

/** Thrown through the C code when it calls `exit`. */
export class Exit extends Error {
  constructor(readonly status: number) {
    super("the program has exited");
  }
}

/** Makes an import of a function that fails by throwing. */
function systemCall<Args extends unknown[]>(call: (...args: Args) => void | Promise<void>) {
  return (...args: Args): number | Promise<number> => {
    try {
      return call(...args)?.then(() => SUCCESS, wasi.errnoOf) ?? SUCCESS;
    } catch (error) {
      return wasi.errnoOf(error);
    }
  };
}

export class System {
  private readonly openFiles = new Map<number, OpenFile>();
  private readonly imports: Partial<Record<string, Import>>;

  constructor(
    private readonly instance: Instance,
    private readonly owner: Owner,
    private readonly disk: Disk,
    private readonly isTerminal: boolean,
  ) {
    this.openFiles.set(DESCRIPTOR.root, new OpenFile(disk, "/", { kind: "folder", size: 0, modified: 0 }));
    this.imports = { ...this.ownCalls(), ...this.processCalls(), ...this.pathCalls(), ...this.descriptorCalls() };
  }

  findImport(name: string): Import {
    return this.imports[name] ?? (() => ERRNO.ENOSYS);
  }

  /** Those of base/os/wasi.h and server/wasm/driver.c. */
  private ownCalls(): Record<string, Import> {
    const { instance, owner, disk } = this;
    return {
      send_frame: (frame: number, size: number): undefined => {
        owner.write("stdout", instance.bytesAt(frame, size).slice());
      },
      untaken_bytes: () => owner.untakenBytes,
      minutes_east: () => -new Date().getTimezoneOffset(),
      real_path: (path: number) =>
        disk.realPath(instance.textAt(path)).then(
          (real) => instance.copyTextIn(real),
          () => 0,
        ),
    };
  }

  private processCalls(): Record<string, Import> {
    const { instance } = this;
    return {
      proc_exit: (status: number) => {
        throw new Exit(status);
      },
      clock_time_get: systemCall((clock: number, _precision: bigint, time: number) => {
        const milliseconds = clock === wasi.CLOCK_OF_DAY ? Date.now() : performance.now();
        instance.view.setBigUint64(time, wasi.nanosecondsOf(milliseconds), true);
      }),
      // There are no environment variables.
      environ_sizes_get: systemCall((count: number, size: number) => {
        this.putSize(count, 0);
        this.putSize(size, 0);
      }),
      // The C library asks which folders are open from the start. There is one, and its name is `/`.
      fd_prestat_get: (descriptor: number, record: number) => {
        this.putSize(record, 0);
        this.putSize(record + 4, 1);
        return descriptor === DESCRIPTOR.root ? SUCCESS : ERRNO.EBADF;
      },
      fd_prestat_dir_name: systemCall((_descriptor: number, name: number) => {
        instance.view.setUint8(name, "/".charCodeAt(0));
      }),
    };
  }

  private pathCalls(): Record<string, Import> {
    const { instance, disk } = this;
    const pathAt = (folder: number, name: number, size: number): string =>
      resolve(this.fileOf(folder).path, instance.textAt(name, size));
    return {
      path_filestat_get: systemCall(async (folder: number, lookup: number, name: number, size: number, at: number) => {
        const path = pathAt(folder, name, size);
        const followsLink = (lookup & wasi.LOOKUP_FOLLOWS_LINK) !== 0;
        const info = await disk.stat(path, { followsLink });
        const inode = info.kind === "folder" ? wasi.inodeOf(await disk.identityOfFolder(path, info)) : 1n;
        wasi.putFileStat(instance.view, at, info, FILE_TYPE[info.isLink && !followsLink ? "link" : info.kind], inode);
      }),
      path_open: systemCall(
        async (...args: [number, number, number, number, number, bigint, bigint, number, number]) => {
          const [folder, lookup, name, size, flags, rights, , descriptorFlags, opened] = args;
          const file = await OpenFile.open(disk, pathAt(folder, name, size), {
            followsLink: (lookup & wasi.LOOKUP_FOLLOWS_LINK) !== 0,
            needsFolder: (flags & OPEN_FLAG.folder) !== 0,
            writes: (rights & wasi.RIGHT.write) !== 0n,
            creates: (flags & OPEN_FLAG.create) !== 0,
            mustBeNew: (flags & OPEN_FLAG.exclusive) !== 0,
            truncates: (flags & OPEN_FLAG.truncate) !== 0,
            appends: (descriptorFlags & wasi.DESCRIPTOR_APPENDS) !== 0,
          });
          let descriptor = DESCRIPTOR.root;
          while (this.openFiles.has(descriptor)) {
            descriptor++;
          }
          this.openFiles.set(descriptor, file);
          this.putSize(opened, descriptor);
        },
      ),
      path_rename: systemCall((...args: [number, number, number, number, number, number]) =>
        disk.rename(pathAt(args[0], args[1], args[2]), pathAt(args[3], args[4], args[5])),
      ),
      path_unlink_file: systemCall((folder: number, name: number, size: number) =>
        disk.remove(pathAt(folder, name, size)),
      ),
    };
  }

  private descriptorCalls(): Record<string, Import> {
    const { instance } = this;
    return {
      fd_close: systemCall((descriptor: number) => {
        const file = this.openFiles.get(descriptor);
        this.openFiles.delete(descriptor);
        return file?.close();
      }),
      fd_fdstat_get: systemCall((descriptor: number, at: number) => {
        const streamKind = this.isTerminal ? "other" : "unknown";
        const kind = descriptor < DESCRIPTOR.root ? streamKind : this.fileOf(descriptor).info.kind;
        wasi.putDescriptorStat(instance.view, at, FILE_TYPE[kind]);
      }),
      fd_filestat_get: systemCall((descriptor: number, at: number) => {
        const { info } = this.fileOf(descriptor);
        wasi.putFileStat(instance.view, at, info, FILE_TYPE[info.kind], 1n);
      }),
      // Our programs cut a file only to empty it.
      fd_filestat_set_size: systemCall((descriptor: number, size: bigint) => {
        if (size !== 0n) {
          throw new FileError("ENOSYS");
        }
        this.fileOf(descriptor).empty();
      }),
      fd_seek: systemCall((descriptor: number, offset: bigint, whence: number, at: number) => {
        const file = this.fileOf(descriptor);
        file.position = Number(offset) + ([0, file.position, file.info.size][whence] ?? 0);
        instance.view.setBigUint64(at, BigInt(file.position), true);
      }),
      fd_read: systemCall(async (descriptor: number, buffers: number, count: number, done: number) => {
        const file = descriptor === DESCRIPTOR.stdin ? undefined : this.fileOf(descriptor);
        await this.fill(buffers, count, done, async (size) => {
          if (!file) {
            return this.readInput(size);
          }
          const bytes = await file.readAt(file.position, size);
          file.position += bytes.length;
          return bytes;
        });
      }),
      fd_pread: systemCall((descriptor: number, buffers: number, count: number, offset: bigint, done: number) =>
        this.fill(buffers, count, done, (size) => this.fileOf(descriptor).readAt(Number(offset), size)),
      ),
      fd_write: systemCall((descriptor: number, buffers: number, count: number, done: number) => {
        const bytes = this.gather(buffers, count);
        this.putSize(done, bytes.length);
        if (descriptor >= DESCRIPTOR.root) {
          return this.fileOf(descriptor).write(bytes);
        }
        this.owner.write(descriptor === DESCRIPTOR.stdout ? "stdout" : "stderr", bytes);
        // Code that cannot wait writes to stderr as it fails: see server/wasm/CMakeLists.txt.
        return descriptor === DESCRIPTOR.stdout && this.isCongested() ? this.waitUntilTaken() : undefined;
      }),
      // The last entry may be cut short. The C library then asks for it again.
      fd_readdir: systemCall(async (descriptor: number, buffer: number, size: number, first: bigint, done: number) => {
        const entries = await this.fileOf(descriptor).list();
        let used = 0;
        for (let index = Number(first), entry; used < size && (entry = entries[index]); index++) {
          const encoded = wasi.encodeEntry(entry, index).subarray(0, size - used);
          instance.bytesAt(buffer + used).set(encoded);
          used += encoded.length;
        }
        this.putSize(done, used);
      }),
    };
  }

  private fileOf(descriptor: number): OpenFile {
    const file = this.openFiles.get(descriptor);
    if (!file) {
      throw new FileError("EBADF");
    }
    return file;
  }

  private putSize(at: number, size: number): void {
    this.instance.view.setUint32(at, size, true);
  }

  /** A read may give less than was asked for, so only the first buffer that has room is filled. */
  private async fill(buffers: number, count: number, done: number, read: (size: number) => Promise<Uint8Array>) {
    const { pointer = 0, size = 0 } =
      wasi.getBuffers(this.instance.view, buffers, count).find((each) => each.size) ?? {};
    const bytes = await read(size);
    this.instance.bytesAt(pointer).set(bytes);
    this.putSize(done, bytes.length);
  }

  private gather(buffers: number, count: number): Uint8Array {
    const parts = wasi.getBuffers(this.instance.view, buffers, count);
    const bytes = new Uint8Array(parts.reduce((sum, { size }) => sum + size, 0));
    let offset = 0;
    for (const { pointer, size } of parts) {
      bytes.set(this.instance.bytesAt(pointer, size), offset);
      offset += size;
    }
    return bytes;
  }

  /** Gives nothing once the input has ended. */
  private async readInput(size: number): Promise<Uint8Array> {
    const { owner } = this;
    while (owner.input.length === 0 && !owner.hasEndedInput) {
      await owner.waitForNews();
    }
    const oldest = owner.input.shift() ?? new Uint8Array();
    if (oldest.length > size) {
      owner.input.unshift(oldest.subarray(size));
    }
    return oldest.subarray(0, size);
  }

  private isCongested(): boolean {
    return this.owner.untakenBytes > CONGESTED_BYTES;
  }

  private async waitUntilTaken(): Promise<void> {
    while (this.isCongested()) {
      await this.owner.waitForNews();
    }
  }
}

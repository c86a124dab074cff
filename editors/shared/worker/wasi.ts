// The numbers and records of WASI preview 1, the system interface that the module's C library calls.

import { codeOf, type FileInfo, type FileKind } from "../files";

export const SUCCESS = 0;

export const ERRNO = {
  EACCES: 2,
  EBADF: 8,
  EBUSY: 10,
  EDQUOT: 19,
  EEXIST: 20,
  EFBIG: 22,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  ENAMETOOLONG: 37,
  ENOENT: 44,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTDIR: 54,
  EPERM: 63,
  EROFS: 69,
};

const ERRNO_OF_CODE: Partial<Record<string, number>> = {
  ...ERRNO,
  // VS Code's.
  FileExists: ERRNO.EEXIST,
  FileIsADirectory: ERRNO.EISDIR,
  FileNotADirectory: ERRNO.ENOTDIR,
  FileNotFound: ERRNO.ENOENT,
  NoPermissions: ERRNO.EACCES,
};

export function errnoOf(error: unknown): number {
  return ERRNO_OF_CODE[codeOf(error)] ?? ERRNO.EIO;
}

export const DESCRIPTOR = { stdin: 0, stdout: 1, stderr: 2, root: 3 };
export const FILE_TYPE = { unknown: 0, other: 2, folder: 3, file: 4, link: 7 };
export const OPEN_FLAG = { create: 1, folder: 2, exclusive: 4, truncate: 8 };
export const RIGHT = { seek: 1n << 2n, tell: 1n << 5n, write: 1n << 6n, all: (1n << 30n) - 1n };
export const LOOKUP_FOLLOWS_LINK = 1;
export const DESCRIPTOR_APPENDS = 1;
export const CLOCK_OF_DAY = 0;

export function nanosecondsOf(milliseconds: number): bigint {
  return BigInt(Math.round(milliseconds * 1e6));
}

/** FNV-1a, with 64 bits so that no two folders of a workspace are likely to share a number. */
export function inodeOf(identity: string): bigint {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(identity)) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return hash;
}

/** Fills in a `filestat`. */
export function putFileStat(view: DataView, at: number, info: FileInfo, type: number, inode: bigint): void {
  const time = nanosecondsOf(info.modified);
  const fields = [0n, inode, BigInt(type), BigInt(info.hardLinks ?? 1), BigInt(info.size), time, time, time];
  fields.forEach((field, index) => {
    view.setBigUint64(at + 8 * index, field, true);
  });
}

/** Fills in an `fdstat`. The C library takes a device in which it may not seek for a terminal. */
export function putDescriptorStat(view: DataView, at: number, type: number): void {
  view.setBigUint64(at, BigInt(type), true);
  view.setBigUint64(at + 8, RIGHT.all & ~(RIGHT.seek | RIGHT.tell), true);
  view.setBigUint64(at + 16, RIGHT.all, true);
}

/** A `dirent` and the name after it. `index` is the entry's place in its folder. */
export function encodeEntry([name, kind]: [string, FileKind], index: number): Uint8Array {
  const encoded = new TextEncoder().encode(name);
  const entry = new Uint8Array(24 + encoded.length);
  const view = new DataView(entry.buffer);
  view.setBigUint64(0, BigInt(index + 1), true);
  view.setBigUint64(8, 1n, true); // with 0, the C library would ask for the real inode
  view.setUint32(16, encoded.length, true);
  view.setUint8(20, kind === "other" ? FILE_TYPE.unknown : FILE_TYPE[kind]);
  entry.set(encoded, 24);
  return entry;
}

/** Reads a list of `iovec`. */
export function getBuffers(view: DataView, at: number, count: number): { pointer: number; size: number }[] {
  return Array.from({ length: count }, (_, index) => ({
    pointer: view.getUint32(at + 8 * index, true),
    size: view.getUint32(at + 8 * index + 4, true),
  }));
}

// A file or folder that the C code has open. The owner deals only in whole files, so one is read when it is first
// needed, and written when it is closed.

import { codeOf, FileError, type FileInfo, type FileKind } from "../files";
import { folderOf, type Disk } from "./disk";

export interface OpenOptions {
  followsLink: boolean;
  needsFolder: boolean;
  writes: boolean;
  creates: boolean;
  mustBeNew: boolean;
  truncates: boolean;
  appends: boolean;
}

export class OpenFile {
  position = 0;
  /** It may be longer than the file, to leave room for more. */
  private bytes: Uint8Array | undefined;
  private entries: [string, FileKind][] | undefined;
  private isChanged = false;

  constructor(
    private readonly disk: Disk,
    readonly path: string,
    readonly info: FileInfo,
  ) {}

  static async open(disk: Disk, path: string, options: OpenOptions): Promise<OpenFile> {
    const found = await disk.stat(path, options).catch(async (error: unknown) => {
      if (!options.creates || !["ENOENT", "FileNotFound"].includes(codeOf(error))) {
        throw error;
      }
      // An editor would create a missing folder, where a system refuses.
      await disk.stat(folderOf(path), { followsLink: true });
      return undefined;
    });
    const refusal = found && refusalToOpen(found, options);
    if (refusal) {
      throw new FileError(refusal);
    }
    const file = new OpenFile(disk, path, found ?? { kind: "file", size: 0, modified: 0 });
    if (!found || options.truncates) {
      file.empty();
    }
    file.position = options.appends ? file.info.size : 0;
    return file;
  }

  async readAt(offset: number, size: number): Promise<Uint8Array> {
    const bytes = await this.load();
    return bytes.subarray(offset, Math.min(offset + size, this.info.size));
  }

  async write(added: Uint8Array): Promise<void> {
    let bytes = await this.load();
    const end = this.position + added.length;
    if (end > bytes.length) {
      this.bytes = new Uint8Array(Math.max(end, 2 * bytes.length));
      this.bytes.set(bytes);
      bytes = this.bytes;
    }
    bytes.set(added, this.position);
    this.position = end;
    this.info.size = Math.max(this.info.size, end);
    this.isChanged = true;
  }

  empty(): void {
    this.bytes = new Uint8Array();
    this.info.size = 0;
    this.isChanged = true;
  }

  async list(): Promise<[string, FileKind][]> {
    return (this.entries ??= await this.disk.list(this.path));
  }

  close(): Promise<void> | undefined {
    return this.isChanged && this.bytes ? this.disk.write(this.path, this.bytes.slice(0, this.info.size)) : undefined;
  }

  private async load(): Promise<Uint8Array> {
    if (!this.bytes) {
      this.bytes = await this.disk.read(this.path);
      this.info.size = this.bytes.length;
    }
    return this.bytes;
  }
}

function refusalToOpen(info: FileInfo, options: OpenOptions): string | undefined {
  if (options.mustBeNew) {
    return "EEXIST";
  }
  if (info.isLink && !options.followsLink) {
    return "ELOOP";
  }
  if (info.kind === "folder") {
    return options.writes ? "EISDIR" : undefined;
  }
  if (options.needsFolder) {
    return "ENOTDIR";
  }
  return options.writes && info.isReadOnly ? "EACCES" : undefined;
}

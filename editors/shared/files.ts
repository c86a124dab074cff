// How the WebAssembly programs reach files. Their owner supplies this, from an editor, a disk or memory.

export type FileKind = "file" | "folder" | "other";

export interface FileInfo {
  /** Of what a symbolic link leads to. One that leads nowhere is "other". */
  kind: FileKind;
  size: number;
  /** A time in milliseconds, or any other number that changes when the file does. */
  modified: number;
  isLink?: boolean;
  isReadOnly?: boolean;
  hardLinks?: number;
}

/**
 * Every name is a URI. A failure is an error whose `code` is one of Node's, such as `ENOENT`, or one of VS Code's,
 * such as `FileNotFound`. Nothing is cached from one message to the next, so the programs see what is there now.
 */
export interface Files {
  stat(uri: string): Promise<FileInfo>;
  read(uri: string): Promise<Uint8Array>;
  /** A symbolic link may have the kind of what it leads to, or "other". */
  list(uri: string): Promise<[name: string, kind: FileKind][]>;
  write(uri: string, bytes: Uint8Array): Promise<void>;
  /** Replaces any file at `to`. */
  rename(from: string, to: string): Promise<void>;
  remove(uri: string): Promise<void>;
  /**
   * The one name of a file, with its links followed and in the case that the disk has. Where this is absent or gives
   * nothing, the case is learnt by listing folders, and a link counts as a file of its own.
   */
  realUri?(uri: string): Promise<string | undefined>;
}

export class FileError extends Error {
  constructor(readonly code: string) {
    super(code);
  }
}

/** The `code` of whatever was thrown. */
export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === "string" ? code : "EIO";
}

// Files that exist only in memory. A folder exists for as long as a file is in it.

import { FileError, type FileInfo, type FileKind, type Files } from "./files";

/** The same for every spelling of a URI. */
function keyOf(uri: string): string {
  return decodeURIComponent(uri).replace(/\/$/, "");
}

/** Turns what `action` throws into a rejection. */
function settle<T>(action: () => T): Promise<T> {
  return new Promise((resolve) => {
    resolve(action());
  });
}

export class MemoryFiles implements Files {
  private readonly files = new Map<string, { bytes: Uint8Array; modified: number }>();
  private changes = 0;

  set(uri: string, content: string | Uint8Array): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    this.files.set(keyOf(uri), { bytes, modified: ++this.changes });
  }

  stat(uri: string): Promise<FileInfo> {
    return settle(() => {
      const file = this.files.get(keyOf(uri));
      if (file) {
        return { kind: "file", size: file.bytes.length, modified: file.modified };
      }
      this.entriesOf(uri);
      return { kind: "folder", size: 0, modified: this.changes };
    });
  }

  read(uri: string): Promise<Uint8Array> {
    return settle(() => this.bytesOf(uri));
  }

  list(uri: string): Promise<[string, FileKind][]> {
    return settle(() => this.entriesOf(uri));
  }

  write(uri: string, bytes: Uint8Array): Promise<void> {
    return settle(() => {
      this.set(uri, bytes);
    });
  }

  rename(from: string, to: string): Promise<void> {
    return settle(() => {
      this.set(to, this.take(from));
    });
  }

  remove(uri: string): Promise<void> {
    return settle(() => {
      this.take(uri);
    });
  }

  private bytesOf(uri: string): Uint8Array {
    const file = this.files.get(keyOf(uri));
    if (!file) {
      throw new FileError("ENOENT");
    }
    return file.bytes;
  }

  private take(uri: string): Uint8Array {
    const bytes = this.bytesOf(uri);
    this.files.delete(keyOf(uri));
    this.changes++;
    return bytes;
  }

  /** Throws if there is no such folder. */
  private entriesOf(uri: string): [string, FileKind][] {
    const prefix = `${keyOf(uri)}/`;
    const entries = new Map<string, FileKind>();
    for (const key of this.files.keys()) {
      if (key.startsWith(prefix)) {
        const [name = "", ...below] = key.slice(prefix.length).split("/");
        entries.set(name, below.length > 0 ? "folder" : "file");
      }
    }
    if (entries.size === 0) {
      throw new FileError("ENOENT");
    }
    return [...entries];
  }
}

// The owner's files and the bundled modules as one tree, by the absolute paths that the C code has for them. The first
// name in a path may be a drive, as in `/c:/work`, or a scheme and a host: see server/rpc/uri.h.

import { BUNDLED_SCHEME } from "../bundled";
import { FileError, type FileInfo, type FileKind, type Files } from "../files";
import type { Instance } from "./instance";

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/")) || "/";
}

/** The path of `name`, seen from `folder`, with no `.` or `..` in it. */
export function resolve(folder: string, name: string): string {
  const parts: string[] = [];
  for (const part of `${folder}/${name}`.split("/")) {
    if (part === "..") {
      parts.pop();
    } else if (part && part !== ".") {
      parts.push(part);
    }
  }
  return `/${parts.join("/")}`;
}

const TOP_OF_A_TREE = /^\/([^/]*:[^/]*)?$/;

/**
 * On Windows, `..\secret` and `a:stream` are not the single names that the C code takes them for, and would lead a
 * program out of the folder that it was allowed. Another scheme may have Windows behind it.
 */
const MISREAD_BY_WINDOWS = /^\/[^/]*:[^/]*\/.*\\|^\/([a-z]:|file:[^/]*)\/.*:/s;

export class Disk {
  /** The names in the folders that `realPath` has listed. */
  private readonly listings = new Map<string, string[]>();
  /** What was asked in this turn of a server. A command has no turns, and may run for long, so it has none of this. */
  private stats: Map<string, Promise<FileInfo>> | undefined;

  constructor(
    private readonly instance: Instance,
    private readonly owners: Files,
    private readonly bundled: Files,
  ) {}

  /** For when files may have come, gone or been renamed. */
  forgetListings(): void {
    this.listings.clear();
  }

  /** In one turn of a few milliseconds' work, a server asks about the same few files and folders many times. */
  startTurn(): void {
    this.stats = new Map();
  }

  /** Does not follow a link unless asked to. */
  async stat(path: string, { followsLink }: { followsLink: boolean }): Promise<FileInfo> {
    const asked = this.stats?.get(path) ?? this.filesOf(path).stat(this.uriOf(path));
    this.stats?.set(path, asked);
    const info = await asked;
    if (followsLink && info.isLink && info.kind === "other") {
      throw new FileError("ENOENT");
    }
    return { ...info };
  }

  async read(path: string): Promise<Uint8Array> {
    return this.filesOf(path).read(this.uriOf(path));
  }

  async list(path: string): Promise<[string, FileKind][]> {
    return this.filesOf(path).list(this.uriOf(path));
  }

  async write(path: string, bytes: Uint8Array): Promise<void> {
    await this.change(path, () => this.owners.write(this.uriOf(path), bytes));
  }

  async rename(from: string, to: string): Promise<void> {
    // The C code replaces a file by renaming another over it, and cannot ask beforehand whether it may.
    const replaced = await this.stat(to, { followsLink: false }).catch(() => undefined);
    if (replaced?.isReadOnly) {
      throw new FileError("EACCES");
    }
    await this.change(to, () => this.owners.rename(this.uriOf(from), this.uriOf(to)));
  }

  async remove(path: string): Promise<void> {
    await this.change(path, () => this.owners.remove(this.uriOf(path)));
  }

  /** As `realpath` in C, and in the case that the disk has. */
  async realPath(path: string): Promise<string> {
    const real = await this.pathWithoutLinks(path);
    if (real) {
      return real;
    }
    await this.stat(path, { followsLink: true });
    return this.spellAsListed(path);
  }

  /**
   * What stands for a folder's inode, by which a walk knows that it has been there. Where links cannot be followed, a
   * linked folder counts as the one that holds the link. So it is not walked, and a circle of links does no harm.
   */
  async identityOfFolder(path: string, { isLink }: FileInfo): Promise<string> {
    return (await this.pathWithoutLinks(path)) ?? (isLink ? folderOf(path) : path);
  }

  private async pathWithoutLinks(path: string): Promise<string | undefined> {
    const uri = await this.filesOf(path).realUri?.(this.uriOf(path));
    return uri && this.instance.convertName("name_to_path", uri);
  }

  /** The path exists. So if a folder does not list one of its names, the disk ignores case. */
  private async spellAsListed(path: string): Promise<string> {
    if (TOP_OF_A_TREE.test(path)) {
      return path;
    }
    const folder = await this.spellAsListed(folderOf(path));
    const name = path.slice(path.lastIndexOf("/") + 1);
    const names = this.listings.get(folder) ?? (await this.list(folder).catch(() => [])).map(([each]) => each);
    this.listings.set(folder, names);
    const folded = name.toLowerCase();
    return resolve(folder, names.includes(name) ? name : (names.find((each) => each.toLowerCase() === folded) ?? name));
  }

  private filesOf(path: string): Files {
    return path.startsWith(`/${BUNDLED_SCHEME}:`) ? this.bundled : this.owners;
  }

  private async change(path: string, action: () => Promise<void>): Promise<void> {
    if (this.filesOf(path) === this.bundled) {
      throw new FileError("EROFS");
    }
    this.forgetListings();
    this.stats?.clear();
    await action();
  }

  private uriOf(path: string): string {
    if (MISREAD_BY_WINDOWS.test(path)) {
      throw new FileError("EINVAL");
    }
    return this.instance.convertName("name_to_uri", path);
  }
}

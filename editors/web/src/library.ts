// The programs in the menu, with the user's edits, which the browser's local storage keeps.
// Invariant: each program has its own entry in storage, so opening or editing one never costs the text of another.

import { parseFiles, type Program, type ProgramFiles } from "./programs";

/** tools/build.mjs gathers these from the folder `examples`. */
declare const EXAMPLES: Program[];

const PROGRAM_KEY = "lux-playground/program/";
const LAST_OPENED_KEY = "lux-playground/last-opened";
/** The id of an edited copy of a link is this, and the time at which it was made. */
const COPY_ID = "copy-";

const FIRST_TEXT = `// Press Run, then Back to step through the run in reverse.
// Point at any word to see the stack around it.

@square ( n -- n*n ) dup * ;

@norm ( x y -- n )
    square
    swap square
    +
;

"3 squared plus 4 squared is "
3 4 norm .
`;

const OWN_PROGRAM: Program = {
  id: "own",
  title: "My program",
  group: "Yours",
  files: [{ path: "main.lux", text: FIRST_TEXT }],
};

export const isCopy = (id: string): boolean => id.startsWith(COPY_ID);

export const newCopyId = (): string => COPY_ID + String(Date.now());

export class Library {
  /** What storage has refused. It lasts for as long as the page does. */
  private readonly unsaved = new Map<string, string>();

  /** `onChangeElsewhere` gets the id of each program that another tab saves. */
  constructor(onChangeElsewhere: (id: string) => void) {
    addEventListener("storage", ({ key }) => {
      if (key?.startsWith(PROGRAM_KEY)) {
        onChangeElsewhere(key.slice(PROGRAM_KEY.length));
      }
    });
  }

  /** Every program, as it was last edited. */
  list(): Program[] {
    const withEdits = (program: Program): Program => ({ ...program, files: this.edited(program.id) ?? program.files });
    return [withEdits(OWN_PROGRAM), ...this.copies(), ...EXAMPLES.map(withEdits)];
  }

  /** The user's own program stands in for one that is not there. */
  find(id: string | undefined): Program {
    const programs = this.list();
    return programs.find((program) => program.id === id) ?? programs[0] ?? OWN_PROGRAM;
  }

  /** The files before any edit. A copy of a link has none. */
  original(id: string): ProgramFiles | undefined {
    return [OWN_PROGRAM, ...EXAMPLES].find((program) => program.id === id)?.files;
  }

  lastOpened(): Program {
    return this.find(this.read(LAST_OPENED_KEY));
  }

  noteOpened(id: string): void {
    this.write(LAST_OPENED_KEY, id);
  }

  /** False if the text will not outlast the page. */
  save(id: string, files: ProgramFiles): boolean {
    const json = JSON.stringify(files);
    // An example that is back to its first text follows later versions of that example again.
    return this.write(PROGRAM_KEY + id, json === JSON.stringify(this.original(id)) ? "" : json);
  }

  forget(id: string): void {
    this.write(PROGRAM_KEY + id, "");
  }

  private edited(id: string): ProgramFiles | undefined {
    return parseFiles(this.read(PROGRAM_KEY + id) ?? "");
  }

  private copies(): Program[] {
    const keys = this.keys().filter((key) => key.startsWith(PROGRAM_KEY + COPY_ID));
    return keys.sort().flatMap((key) => {
      const id = key.slice(PROGRAM_KEY.length);
      const files = this.edited(id);
      const made = new Date(Number(id.slice(COPY_ID.length)));
      const title = `From a link, ${made.toLocaleString(undefined, { dateStyle: "short", timeStyle: "short" })}`;
      return files ? [{ id, title, group: OWN_PROGRAM.group, files }] : [];
    });
  }

  // Where the user has turned storage off, even naming `localStorage` throws.

  private keys(): string[] {
    try {
      return [...new Set([...Object.keys(localStorage), ...this.unsaved.keys()])];
    } catch {
      return [...this.unsaved.keys()];
    }
  }

  private read(key: string): string | undefined {
    try {
      return this.unsaved.get(key) ?? localStorage.getItem(key) ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** An empty value removes the entry. */
  private write(key: string, value: string): boolean {
    try {
      if (value) {
        localStorage.setItem(key, value);
      } else {
        localStorage.removeItem(key);
      }
      this.unsaved.delete(key);
      return true;
    } catch {
      this.unsaved.set(key, value);
      return false;
    }
  }
}

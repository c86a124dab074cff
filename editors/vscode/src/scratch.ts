// A private folder for what the tools can only read from disk, such as the text of an untitled buffer.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import type * as vscode from "vscode";
import { LANGUAGES } from "./languages";

export class Scratch {
  private folder: string | undefined;

  /** Gives the path of the file that it wrote. */
  write(name: string, text: string): string {
    this.folder ??= fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "lux-")));
    const file = path.join(this.folder, name);
    fs.writeFileSync(file, text);
    return file;
  }

  copyOf(document: vscode.TextDocument): string {
    const extension = LANGUAGES.get(document.languageId)?.extension ?? "";
    return this.write(path.basename(document.uri.path, extension) + extension, document.getText());
  }

  /** The folder means nothing to the user, so a text that names a copy is clearer without it. */
  withoutFolder(text: string): string {
    return this.folder ? text.replaceAll(this.folder + path.sep, "") : text;
  }

  dispose(): void {
    if (this.folder) {
      fs.rmSync(this.folder, { recursive: true, force: true });
    }
  }
}
